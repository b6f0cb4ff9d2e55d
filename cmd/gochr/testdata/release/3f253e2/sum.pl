sum(0, 0).
sum(N, Sum) :- N > 0, M is N-1, sum(M, Rest), Sum is Rest+N.

tower(0, 2).
tower(N, T) :- N > 0, M is N-1, tower(M, S), T is S*S.
