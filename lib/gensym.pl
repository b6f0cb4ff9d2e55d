:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

/** Fresh atoms

    ?- gensym(node, A), gensym(node, B).
    A = node1, B = node2.
*/

:- dynamic issued/2.

%!  gensym(+Base, -Atom)

gensym(Base, Atom) :-
    must_be(atomic, Base),
    (   retract(issued(Base, Last))
    ->  Next is Last + 1
    ;   Next = 1
    ),
    assertz(issued(Base, Next)),
    atom_concat(Base, Next, Atom).

%!  reset_gensym
%!  reset_gensym(+Base)

reset_gensym :-
    retractall(issued(_, _)).

reset_gensym(Base) :-
    must_be(atomic, Base),
    retractall(issued(Base, _)).
