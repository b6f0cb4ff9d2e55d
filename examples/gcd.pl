% Euclid's algorithm. Of any number of gcd/1 constraints, one remains.
%
%   gochr -e 'gcd(1071), gcd(462), gcd(84)' examples/gcd.pl

:- use_module(library(chr)).
:- chr_constraint gcd/1.

zero   @ gcd(0) <=> true.
reduce @ gcd(N) \ gcd(M) <=> 0 < N, N =< M | R is M mod N, gcd(R).
