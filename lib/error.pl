:- module(error,
          [ must_be/2, is_of_type/2,
            instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
            existence_error/2, existence_error/3, permission_error/3,
            representation_error/1, resource_error/1, syntax_error/1
          ]).

/** Checking arguments and raising ISO errors

    ?- catch(must_be(list(integer), [1, a]), error(E, _), true).
    E = type_error(integer, a).

A program adds a type with a clause for error:has_type(Type, Term).
*/

:- multifile has_type/2.
:- dynamic has_type/2.

instantiation_error(_) :- raise(instantiation_error).
uninstantiation_error(Culprit) :- raise(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- raise(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- raise(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- raise(existence_error(Kind, Culprit)).
existence_error(Kind, Culprit, Within) :- raise(existence_error(Kind, Culprit, Within)).
permission_error(Action, Kind, Culprit) :- raise(permission_error(Action, Kind, Culprit)).
representation_error(What) :- raise(representation_error(What)).
resource_error(What) :- raise(resource_error(What)).
syntax_error(What) :- raise(syntax_error(What)).

raise(Formal) :-
    throw(error(Formal, _)).

%!  is_of_type(+Type, @Term)

is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   has_type(Type, Term)
    ->  true
    ).

%!  must_be(+Type, @Term)

must_be(Type, Term) :-
    (   is_of_type(Type, Term)
    ->  true
    ;   \+ clause(has_type(Type, _), _)
    ->  existence_error(type, Type)
    ;   reject(Type, Term)
    ).

reject(var, Term) :-
    !,
    uninstantiation_error(Term).
reject(Type, Term) :-
    (   var(Term)
    ;   Type == ground
    ),
    !,
    instantiation_error(Term).
reject(Type, Term) :-
    element_type(Type, ElementType),
    !,
    '$skip_list'(_, Term, Tail),
    (   Tail == []
    ->  forall(member(Element, Term), must_be(ElementType, Element))
    ;   var(Tail)
    ->  instantiation_error(Tail)
    ;   type_error(Type, Term)
    ).
reject(list_or_partial_list, Term) :-
    !,
    type_error(list, Term).
reject(cyclic, Term) :-
    !,
    domain_error(cyclic_term, Term).
reject(acyclic, Term) :-
    !,
    domain_error(acyclic_term, Term).
reject(Type, Term) :-
    type_error(Type, Term).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

has_type(any, _).
has_type(var, X) :- var(X).
has_type(nonvar, X) :- nonvar(X).
has_type(ground, X) :- ground(X).
has_type(cyclic, X) :- cyclic_term(X).
has_type(acyclic, X) :- acyclic_term(X).
has_type(atom, X) :- atom(X).
has_type(symbol, X) :- atom(X).
has_type(atomic, X) :- atomic(X).
has_type(constant, X) :- atomic(X).
has_type(callable, X) :- callable(X).
has_type(compound, X) :- compound(X).
has_type(dict, X) :- is_dict(X).
has_type(string, X) :- string(X).
has_type(number, X) :- number(X).
has_type(float, X) :- float(X).
has_type(integer, X) :- integer(X).
has_type(rational, X) :- rational(X).
has_type(nonneg, X) :- integer(X), X >= 0.
has_type(positive_integer, X) :- integer(X), X > 0.
has_type(negative_integer, X) :- integer(X), X < 0.
has_type(between(Low, High), X) :- within(Low, High, X).
has_type(boolean, X) :- has_type(oneof([true, false]), X).
has_type(bool, X) :- has_type(boolean, X).
has_type(oneof(Values), X) :- nonvar(X), \+ \+ memberchk(X, Values).
has_type(pair, X) :- nonvar(X), X = _-_.
has_type(char, X) :- atom(X), atom_length(X, 1).
has_type(code, X) :- within(0, 0x10ffff, X).
has_type(chars, X) :- has_type(list(char), X).
has_type(codes, X) :- has_type(list(code), X).
has_type(text, X) :- ( atom(X) ; string(X) ; has_type(chars, X) ; has_type(codes, X) ).
has_type(list, X) :- is_list(X).
has_type(proper_list, X) :- is_list(X).
has_type(list(Type), X) :- is_list(X), forall(member(Element, X), is_of_type(Type, Element)).
has_type(list_or_partial_list, X) :- '$skip_list'(_, X, Tail), ( var(Tail) ; Tail == [] ).

within(Low, High, X) :-
    (   ( float(Low) ; float(High) )
    ->  number(X)
    ;   integer(X)
    ),
    X >= Low,
    (   High == infinite
    ->  true
    ;   X =< High
    ).
