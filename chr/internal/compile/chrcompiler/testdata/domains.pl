% A finite-domain solver on logic variables, with first-fail labelling by rules.
:- use_module(library(chr)).
:- op(700, xfx, [in, ne, lt]).
:- op(600, xfx, ..).
:- chr_constraint (in)/2, (ne)/2, (lt)/2, sum/3, label/0, pick/2, choose/0.

X in L..H <=> numlist(L, H, D), X in D.
_ in [] <=> fail.
X in D <=> nonvar(X) | memberchk(X, D).
X in [V] <=> X = V.
X in D, X in E <=> intersection(D, E, F), X in F.

X ne X <=> fail.
X ne Y <=> ground(X-Y) | true.
X ne Y, Y in D <=> integer(X) | delete(D, X, E), Y in E.
X ne Y, X in D <=> integer(Y) | delete(D, Y, E), X in E.

X lt Y <=> integer(X), integer(Y) | X < Y.
X lt Y, Y in D <=> integer(X) | include(<(X), D, E), Y in E.
X lt Y, X in D <=> integer(Y) | include(>(Y), D, E), X in E.
X lt Y, Y in E \ X in D <=> last(E, Max), include(>(Max), D, F), F \== D | X in F.

sum(X, Y, Z) <=> integer(X), integer(Y) | Z is X+Y.
sum(X, Y, Z) <=> integer(X), integer(Z) | Y is Z-X.
sum(X, Y, Z) <=> integer(Y), integer(Z) | X is Z-Y.

label, (X in D) # passive ==> pick(X, D).
pick(_, D) \ pick(_, E) <=> length(D, N), length(E, M), N =< M | true.
label <=> choose.
choose, pick(X, D) <=> member(X, D), label.
choose <=> true.

different([]).
different([X|Xs]) :- maplist(ne(X), Xs), different(Xs).
sum(A, B, C, S) :- sum(A, B, T), sum(T, C, S).

magic([A,B,C,D,E,F,G,H,I]) :-
    Vs = [A,B,C,D,E,F,G,H,I], maplist(digit, Vs), different(Vs),
    sum(A,B,C,15), sum(D,E,F,15), sum(G,H,I,15), sum(A,D,G,15), sum(B,E,H,15), sum(C,F,I,15),
    sum(A,E,I,15), sum(C,E,G,15), A lt C, label.

digit(X) :- X in 1..9.

main :- setof(S, magic(S), Squares), forall(member(S, Squares), writeln(S)).
