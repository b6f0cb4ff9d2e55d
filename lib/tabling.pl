:- module(tabling,
          [ tnot/1, not_exists/1, tabled_call/1, current_table/2, abolish_table_subgoals/1, abolish_table_pred/1,
            abolish_module_tables/1, abolish_private_tables/0, abolish_shared_tables/0,
            abolish_nonincremental_tables/0, abolish_nonincremental_tables/1
          ]).

/** Negation of tabled goals, and access to the tables

    :- table reach/1, cut_off/1.
    cut_off(X) :- node(X), tnot(reach(X)).

table/1, untable/1 and abolish_all_tables/0 are built in.
*/

:- meta_predicate
    tnot(0),
    not_exists(0),
    tabled_call(0),
    current_table(:, -),
    abolish_table_subgoals(:),
    abolish_table_pred(:).

%!  tnot(:Goal)
%
%   The tabled Goal has no answer. It is an error if that depends on this very call.

tnot(Goal) :-
    (   '$table_status'(Goal, _)
    ->  \+ Goal,
        (   '$table_status'(Goal, incomplete)
        ->  indicator(Goal, Culprit),
            throw(error(unsupported('well-founded tabling, which recursion through negation needs', Culprit), _))
        ;   true
        )
    ;   indicator(Goal, Culprit),
        throw(error(permission_error(tnot, non_tabled_procedure, Culprit), _))
    ).

indicator(Qualified, Name/Arity) :-
    strip_module(Qualified, _, Goal),
    functor(Goal, Name, Arity).

%!  not_exists(:Goal)
%
%   As tnot/1, for any goal.

not_exists(Goal) :-
    (   '$table_status'(Goal, _)
    ->  tnot(Goal)
    ;   tnot(tabled_call(Goal))
    ).

%!  tabled_call(:Goal)
%
%   Calls Goal, and keeps its answers in a table.

:- table tabled_call/1.

tabled_call(Goal) :-
    call(Goal).

%!  current_table(:Variant, -Table)
%
%   There is a table for Variant. If that is unbound, each call that has a table is a solution.

current_table(Qualified, '$table'(Copy)) :-
    Qualified = Module:Goal,
    (   atom(Module),
        nonvar(Goal)
    ->  '$table_status'(Qualified, Status),
        Status \== none
    ;   '$table_calls'(Calls),
        member(Qualified, Calls)
    ),
    copy_term(Qualified, Copy).

%!  abolish_table_subgoals(:Goal)
%
%   Drops the tables whose calls unify with Goal.

abolish_table_subgoals(Goal) :-
    '$abolish_tables'(Goal).

%!  abolish_table_pred(:Predicate)
%
%   Drops the tables of a predicate, given as Name/Arity or as a head.

abolish_table_pred(Qualified) :-
    strip_module(Qualified, Module, Predicate),
    must_be(callable, Predicate),
    ( Predicate = Name/Arity -> true ; functor(Predicate, Name, Arity) ),
    functor(Head, Name, Arity),
    '$abolish_tables'(Module:Head).

%!  abolish_module_tables(+Module)

abolish_module_tables(Module) :-
    must_be(atom, Module),
    forall(( predicate_property(Module:Head, tabled),
             predicate_property(Module:Head, implementation_module(Module))
           ),
           '$abolish_tables'(Module:Head)).

%!  abolish_private_tables
%!  abolish_shared_tables
%!  abolish_nonincremental_tables
%!  abolish_nonincremental_tables(+Options)
%
%   Every table is private, and none is incremental. The option on_incomplete(skip) keeps
%   the tables that are being computed, and on_incomplete(error) makes them an error.

abolish_private_tables :-
    abolish_all_tables.

abolish_shared_tables.

abolish_nonincremental_tables :-
    abolish_all_tables.

abolish_nonincremental_tables(Options) :-
    must_be(list, Options),
    (   memberchk(on_incomplete(Action), Options)
    ->  must_be(oneof([skip, error]), Action),
        (   Action == error,
            current_table(Module:Goal, _),
            '$table_status'(Module:Goal, incomplete)
        ->  throw(error(permission_error(abolish, incomplete_table, Module:Goal), _))
        ;   '$abolish_complete_tables'
        )
    ;   abolish_all_tables
    ).
