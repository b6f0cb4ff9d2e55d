:- module(aggregate,
          [ aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2 ]).

/** Counts, sums and extremes over the solutions of a goal

    ?- aggregate_all(max(N, Name), member(Name-N, [tea-3, jam-5]), Best).
    Best = max(5, jam).

A specification is count, sum(Expr), max(Expr), min(Expr), max(Expr, Witness),
min(Expr, Witness), bag(Term), set(Term), or a compound of these.
*/

:- meta_predicate
    aggregate_all(?, ^, -),
    aggregate_all(?, ?, ^, -),
    aggregate(?, ^, -),
    aggregate(?, ?, ^, -),
    foreach(0, 0).

%!  aggregate_all(+Spec, :Goal, -Result)
%
%   Counts, sums and extremes take constant space: they are kept in a cell that
%   backtracking does not restore.

aggregate_all(Spec, _, _) :-
    var(Spec),
    !,
    instantiation_error(Spec).
aggregate_all(count, Goal, Count) :-
    !,
    aggregate_all(sum(1), Goal, Count).
aggregate_all(sum(Expr), Goal, Sum) :-
    !,
    duplicate_term(cell(0), Cell),
    (   call(Goal),
        Cell = cell(Sum0),
        Sum1 is Sum0 + Expr,
        nb_setarg(1, Cell, Sum1),
        fail
    ;   Cell = cell(Sum)
    ).
aggregate_all(max(Expr), Goal, Max) :-
    !,
    extreme(max, Expr, [], Goal, Max, _).
aggregate_all(min(Expr), Goal, Min) :-
    !,
    extreme(min, Expr, [], Goal, Min, _).
aggregate_all(max(Expr, Witness), Goal, Result) :-
    !,
    extreme(max, Expr, Witness, Goal, Max, Best),
    Result = max(Max, Best).
aggregate_all(min(Expr, Witness), Goal, Result) :-
    !,
    extreme(min, Expr, Witness, Goal, Min, Best),
    Result = min(Min, Best).
aggregate_all(bag(Term), Goal, Bag) :-
    !,
    findall(Term, Goal, Bag).
aggregate_all(Spec, Goal, Result) :-
    must_be_spec(Spec),
    findall(Spec, Goal, Instances),
    summary(Spec, Instances, Result).

extreme(Kind, Expr, Witness, Goal, Value, Best) :-
    duplicate_term(cell(none, none), Cell),
    (   call(Goal),
        New is Expr,
        Cell = cell(Old, _),
        beats(Kind, New, Old),
        nb_setarg(1, Cell, New),
        nb_setarg(2, Cell, Witness),
        fail
    ;   Cell = cell(Found, Best),
        Found \== none,
        Value = Found
    ).

beats(Kind, New, Old) :-
    (   Old == none
    ->  true
    ;   Kind == max
    ->  New > Old
    ;   New < Old
    ).

%!  aggregate_all(+Spec, +Discriminator, :Goal, -Result)
%
%   Solutions that agree on Discriminator and Spec count once.

aggregate_all(Spec, Discriminator, Goal, Result) :-
    must_be_spec(Spec),
    findall(Discriminator-Spec, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Instances),
    summary(Spec, Instances, Result).

%!  aggregate(+Spec, :Goal, -Result)
%!  aggregate(+Spec, +Discriminator, :Goal, -Result)
%
%   One result for each binding of the free variables, as with bagof/3.

aggregate(Spec, Goal, Result) :-
    must_be_spec(Spec),
    bagof(Spec, Goal, Instances),
    summary(Spec, Instances, Result).

aggregate(Spec, Discriminator, Goal, Result) :-
    must_be_spec(Spec),
    setof(Discriminator-Spec, Goal, Pairs),
    pairs_values(Pairs, Instances),
    summary(Spec, Instances, Result).

must_be_spec(Spec) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   simple(Spec)
    ->  true
    ;   compound(Spec)
    ->  forall(arg(_, Spec, Part), must_be_spec(Part))
    ;   domain_error(aggregate_template, Spec)
    ).

simple(count).
simple(sum(_)).
simple(max(_)).
simple(min(_)).
simple(max(_, _)).
simple(min(_, _)).
simple(bag(_)).
simple(set(_)).

summary(bag(_), Instances, Bag) :-
    !,
    maplist(arg(1), Instances, Bag).
summary(set(_), Instances, Set) :-
    !,
    maplist(arg(1), Instances, Bag),
    sort(Bag, Set).
summary(Spec, Instances, Result) :-
    functor(Spec, Name, Arity),
    functor(Blank, Name, Arity),
    (   simple(Spec)
    ->  aggregate_all(Blank, member(Blank, Instances), Result)
    ;   numlist(1, Arity, Positions),
        maplist(part_summary(Spec, Instances), Positions, Parts),
        Result =.. [Name|Parts]
    ).

part_summary(Spec, Instances, Position, Result) :-
    arg(Position, Spec, Part),
    maplist(arg(Position), Instances, Column),
    summary(Part, Column, Result).

%!  foreach(:Generator, :Goal)
%
%   The conjunction of Goal for every solution of Generator. Unlike forall/2,
%   it keeps the bindings of the variables that are only in Goal.

foreach(Generator, Goal) :-
    term_variables(Generator, Generated),
    '$outline'(Generated, Goal, Outline, Holes, Parts),
    copy_term_nat(Generated-Holes-Outline, Pattern),
    findall(Generated, Generator, Rows),
    call_instances(Rows, Pattern, Parts).

% The parts of the goal are its own and no copies, so that setarg/3 reaches them.
call_instances([], _, _).
call_instances([Row|Rows], Pattern, Parts) :-
    copy_term(Pattern, Row-Parts-Goal),
    call(Goal),
    call_instances(Rows, Pattern, Parts).
