% With debug off, a declaration answers the tests that repeat it.
:- use_module(library(chr)).
:- chr_option(debug, off).

w(X) :- copy_term_nat(X, Y), numbervars(Y, 0, _), print(Y), write(' ').
main :- forall(case(N), \+ \+ (w(N), run(N), nl)).
case(N) :- between(1, 7, N).
:- discontiguous run/1.

:- chr_constraint c1(+).
c1(X) <=> nonvar(X) | w(1).
run(1) :- c1(A),w(posted),A=1,w(bound).

:- chr_constraint c2(+).
c2(X) <=> var(X) | w(1).
run(2) :- c2(A),w(A).

:- chr_constraint c3(+).
c3(X) <=> ground(X) | w(1).
run(3) :- c3(f(A)),w(posted),A=1,w(bound).

:- chr_constraint c4(+).
c4(f(X)) <=> var(X) | w(1).
run(4) :- c4(f(A)),w(A).

:- chr_constraint c5(+).
c5(X) <=> \+ var(X) | w(1).
run(5) :- c5(A),w(A).

:- chr_constraint c6(+),d6(+).
c6(X) \ d6(Y) <=> nonvar(X), ground(Y) | w(1).
run(6) :- c6(A),d6(B),w(A).

:- chr_constraint c7(+int).
c7(X) <=> integer(X) | w(1).
run(7) :- c7(A),w(A).
