% The sum of 1..N, in N steps.
%
%   gochr -e 'sum(1000, Sum)' examples/sum.pl

:- use_module(library(chr)).
:- chr_constraint sum/2.

sum(1, Sum) <=> Sum = 1.
sum(N, Sum) <=> N > 1 | M is N-1, sum(M, Rest), Sum is N+Rest.
