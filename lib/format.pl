:- module(prolog_format_directives, [format_predicate/2, current_format_predicate/2]).

/** Directives of a program's own for format/2

    :- format_predicate('U', shout(_, _)).
    shout(_, Text) :- upcase_atom(Text, Upper), write(Upper).

    ?- format("~U!", [stop]).
    STOP!
*/

:- meta_predicate format_predicate(+, :), current_format_predicate(?, :).

%!  format_predicate(+Letter, :Head)
%
%   The directive calls the predicate of Head with its number, or `default`, and
%   then with as many arguments of the format as it has room for.

format_predicate(Letter, Module:Head) :-
    (   integer(Letter)
    ->  char_code(_, Letter),
        Code = Letter
    ;   char_code(Letter, Code)
    ),
    must_be(callable, Head),
    functor(Head, Name, Arity),
    ( Arity > 0 -> true ; domain_error(format_predicate, Head) ),
    functor(General, Name, Arity),
    retractall(system:'$format_predicate'(Code, _, _)),
    assertz(system:'$format_predicate'(Code, Module, General)).

%!  current_format_predicate(?Code, :Head)

current_format_predicate(Code, Context:Head) :-
    '$format_predicate'(Code, Module, General),
    (   Module = Context
    ->  Head = General
    ;   Head = Module:General
    ).
