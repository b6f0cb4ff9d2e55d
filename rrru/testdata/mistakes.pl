% A scheme with a wrong constant, and an operation that is not associative.
:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint count/2, difference/2.

:- rrru(count/2, [scheme(twice/2)]).
count(0, C) <=> C = 0.
count(N, C) <=> N >= 1 | M is N-1, count(M, D), C is D+1.

twice((count(N, C) <=> N >= V | M is N-V, count(M, D), C is D+K),
      (count(N, C) <=> N >= W | M is N-W, count(M, D), C is D+L)) :-
    W is 2*V, L is K+2.

:- rrru(difference/2, [associative(minus/3)]).
difference([], D) <=> D = 0.
difference([X|Xs], D) <=> difference(Xs, E), minus(X, E, D).

minus(A, B, C) :- C is A-B.
