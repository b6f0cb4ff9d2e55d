:- use_module(library(rrru)).
:- rrru(tower/2).

tower(0, 2).
tower(N, T) :- N > 0, M is N-1, tower(M, S), T is S*S.
