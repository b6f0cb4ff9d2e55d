% Gaussian elimination on polynomials kept as sorted lists of Variable*Coefficient.
:- module(gauss, [main/0, (eq)/2, op(700, xfx, eq)]).
:- use_module(library(chr)).
:- use_module(library(lists)).
:- chr_constraint (eq)/2, value/2.

empty     @ [] eq K <=> abs(K) < 1.0e-9.
solved    @ [X*A] eq K <=> V is K / A, value(X, V).
known     @ value(X, V) \ P eq K <=> select(X*A, P, Q) | K1 is K - A*V, Q eq K1.
eliminate @ [X*A|P] eq K \ Q eq L <=> select(X*B, Q, Q1) |
    F is -B / A, add_multiple(F, P, Q1, R), M is L + F*K, R eq M.

add_multiple(_, [], Q, Q).
add_multiple(F, [X*A|P], Q, R) :-
    ( select(X*B, Q, Q1) -> true ; B = 0, Q1 = Q ),
    C is B + F*A,
    ( abs(C) < 1.0e-9 -> Q2 = Q1 ; msort([X*C|Q1], Q2) ),
    add_multiple(F, P, Q2, R).

solve(Equations) :-
    (   maplist(call, Equations)
    ->  forall(member(X, [x,y,z]), ( find_chr_constraint(value(X, V)) -> format("~w = ~3f~n", [X, V]) ; format("~w is free~n", [X]) ))
    ;   writeln(inconsistent)
    ).

main :-
    \+ \+ solve([[x*2,y*1,z* -1] eq 8, [x* -3,y* -1,z*2] eq -11, [x* -2,y*1,z*2] eq -3]),
    \+ \+ solve([[x*1,y*1] eq 2, [x*2,y*2] eq 5]),
    \+ \+ solve([[x*1,y*1] eq 2, [z*4] eq 1]).
