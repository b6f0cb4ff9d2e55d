:- module(record, [(record)/1, current_record/2, op(1150, fx, record)]).

/** Named fields

    :- use_module(library(record)).
    :- record point(x:integer=0, y:integer=0).

    ?- make_point([y(2)], Point), point_x(Point, X).
    Point = point(0, 2), X = 0.
*/

:- meta_predicate current_record(?, :).
:- dynamic declared/3.

%!  record(+Declarations)
%
%   A directive. For point(x, ...) it defines default_point/1, make_point/2,3,
%   is_point/1, point_data/3, set_point_field/3 and set_point_fields/3,4, and for
%   each field point_x/2, set_x_of_point/2,3 and nb_set_x_of_point/2.

record(Declarations) :-
    comma_list(Declarations, List),
    forall(member(Declaration, List), define(Declaration)).

define(Declaration) :-
    must_be(compound, Declaration),
    Declaration =.. [Name|Specs],
    maplist(field, Specs, Declared),
    prolog_load_context(module, Module),
    maplist(local_type(Module), Declared, Fields),
    retractall(declared(Module, Name, _)),
    assertz(declared(Module, Name, Declaration)),
    findall(Clause, ( record_clause(Name, Fields, Clause) ; field_clause(Name, Fields, Clause) ), Clauses),
    compile_aux_clauses(Clauses).

% A record that was declared earlier is a type.
local_type(Module, field(Name, Type, Default), field(Name, Checked, Default)) :-
    (   nonvar(Type), Type = list(Element)
    ->  local_type(Module, field(Name, Element, _), field(_, Inner, _)),
        Checked = list(Inner)
    ;   atom(Type), atom_concat(is_, Type, Test), \+ clause(error:has_type(Type, _), _),
        ( declared(Module, Type, _) ; current_predicate(Module:Test/1) )
    ->  Checked = record(Type, Module:Test)
    ;   Checked = Type
    ).

:- multifile error:has_type/2.

error:has_type(record(_, Test), Value) :-
    call(Test, Value).

check(Type, Value) :-
    (   Type = record(Name, Test), nonvar(Value)
    ->  ( call(Test, Value) -> true ; type_error(Name, Value) )
    ;   must_be(Type, Value)
    ).

%!  current_record(?Name, :Declaration)

current_record(Name, Module:Declaration) :-
    declared(Module, Name, Declaration).

field(Spec, field(Name, Type, Default)) :-
    must_be(nonvar, Spec),
    ( Spec = (Typed = Default) -> true ; Typed = Spec ),
    ( Typed = Name:Type -> true ; Name-Type = Typed-any ),
    must_be(atom, Name).

goal(Parts, Arguments, Goal) :-
    atomic_list_concat(Parts, '_', Name),
    Goal =.. [Name|Arguments].

blank(Name, Fields, Values, Record) :-
    same_length(Fields, Values),
    Record =.. [Name|Values].

record_clause(Name, Fields, Head) :-
    blank(Name, Fields, Defaults, Record),
    maplist(arg(3), Fields, Defaults),
    goal([default, Name], [Record], Head).
record_clause(Name, Fields, (Head :- nonvar(Term), Term = Record, Tests)) :-
    blank(Name, Fields, Values, Record),
    maplist(type_test, Fields, Values, List),
    comma_list(Tests, List),
    goal([is, Name], [Term], Head).
record_clause(Name, _, (Head :- Default, Set)) :-
    member(Extra, [[], [_Unused]]),
    goal([make, Name], [Settings, Record|Extra], Head),
    goal([default, Name], [Initial], Default),
    goal([set, Name, fields], [Settings, Initial, Record|Extra], Set).
record_clause(Name, _, (Head :- Set)) :-
    goal([set, Name, fields], [Settings, Old, New], Head),
    goal([set, Name, fields], [Settings, Old, New, []], Set).
record_clause(Name, _, Head) :-
    goal([set, Name, fields], [[], Record, Record, []], Head).
record_clause(Name, _, (Head :- ( Set -> Unused = Rest ; Next = Old, Unused = [Setting|Rest] ), More)) :-
    goal([set, Name, fields], [[Setting|Settings], Old, New, Unused], Head),
    goal([set, Name, field], [Setting, Old, Next], Set),
    goal([set, Name, fields], [Settings, Next, New, Rest], More).

type_test(field(_, Type, _), Value, ( var(Value) -> true ; is_of_type(Type, Value) )).

% The kind of clause is chosen first, to keep those of one predicate together.
field_clause(Name, Fields, Clause) :-
    member(Kind, [get, data, copy, setting, setarg, nb_setarg]),
    nth1(Position, Fields, field(Field, Type, _)),
    blank(Name, Fields, Values, Record),
    nth1(Position, Values, Value, Others),
    nth1(Position, Changed, NewValue, Others),
    NewRecord =.. [Name|Changed],
    accessor(Kind, Name, Field, Position, Record-Value, NewRecord-NewValue, record:check(Type, NewValue), Clause).

accessor(get, Name, Field, _, Record-Value, _, _, Head) :-
    goal([Name, Field], [Record, Value], Head).
accessor(data, Name, Field, _, Record-Value, _, _, Head) :-
    goal([Name, data], [Field, Record, Value], Head).
accessor(copy, Name, Field, _, Old-_, New-Value, Check, (Head :- Check)) :-
    goal([set, Field, of, Name], [Value, Old, New], Head).
accessor(setting, Name, Field, _, Old-_, New-Value, Check, (Head :- Check)) :-
    Setting =.. [Field, Value],
    goal([set, Name, field], [Setting, Old, New], Head).
accessor(setarg, Name, Field, Position, _, _-Value, Check, (Head :- Check, setarg(Position, Record, Value))) :-
    goal([set, Field, of, Name], [Value, Record], Head).
accessor(nb_setarg, Name, Field, Position, _, _-Value, Check, (Head :- Check, nb_setarg(Position, Record, Value))) :-
    goal([nb_set, Field, of, Name], [Value, Record], Head).
