% A sieve: every number is a candidate, and each removes its multiples.
%
%   gochr -e 'primes(30, Ps)' examples/primes.pl

:- use_module(library(chr)).
:- chr_constraint upto/1, prime/1.

done     @ upto(N) <=> N < 2 | true.
generate @ upto(N) <=> M is N - 1, upto(M), prime(N).
sift     @ prime(I) \ prime(J) <=> J mod I =:= 0 | true.

%!  primes(+Limit, -Primes) is det.
%   findall/3 backtracks, so it leaves the store as it was.
primes(Limit, Primes) :-
    findall(P, (upto(Limit), find_chr_constraint(prime(P))), Found),
    sort(Found, Primes).
