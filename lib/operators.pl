:- module(operators, [push_operators/1, push_operators/2, push_op/3, pop_operators/0, pop_operators/1]).

/** Operators for a part of a file

    :- push_operators([op(700, xfx, likes)]).
    ann likes bob.
    :- pop_operators.
*/

:- dynamic pushed/1.

%!  push_operators(+Ops)
%!  push_op(+Priority, +Kind, +Name)
%!  pop_operators
%
%   pop_operators/0 undoes the last push_operators/1, and each push_op/3 since.

push_operators(Ops) :-
    push_operators(Ops, Undo),
    asserta(pushed(Undo)).

push_op(Priority, Kind, Name) :-
    push_operators([op(Priority, Kind, Name)], Undo),
    ( retract(pushed(Earlier)) -> true ; Earlier = [] ),
    append(Undo, Earlier, All),
    asserta(pushed(All)).

pop_operators :-
    once(retract(pushed(Undo))),
    pop_operators(Undo).

%!  push_operators(+Ops, -Undo)
%!  pop_operators(+Undo)

push_operators(Ops, Undo) :-
    findall(Old, ( member(op(_, Kind, Names), Ops), replaced(Kind, Names, Old) ), Undo),
    pop_operators(Ops).

pop_operators(Ops) :-
    forall(member(op(Priority, Kind, Name), Ops), op(Priority, Kind, Name)).

replaced(Kind, Names, Old) :-
    ( is_list(Names) -> member(Name, Names) ; Name = Names ),
    (   member(Kinds, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]),
        memberchk(Kind, Kinds),
        member(OldKind, Kinds),
        current_op(Priority, OldKind, Name)
    ->  Old = op(Priority, OldKind, Name)
    ;   Old = op(0, Kind, Name)
    ).
