:- module(solution_sequences,
          [ limit/2, offset/2, call_nth/2, distinct/1, distinct/2, order_by/2, group_by/4 ]).

/** Filtering and ordering the solutions of a goal

    ?- limit(2, order_by([desc(X)], member(X, [2, 3, 1]))).
    X = 3 ;
    X = 2.
*/

:- meta_predicate
    limit(+, 0),
    offset(+, 0),
    call_nth(0, ?),
    distinct(0),
    distinct(?, 0),
    order_by(+, 0),
    group_by(?, ?, 0, -).

%!  limit(+Count, :Goal)

limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        counted(Goal, Nth),
        (   Nth >= Count
        ->  !
        ;   true
        )
    ).

%!  offset(+Count, :Goal)

offset(Count, Goal) :-
    (   Count < 0
    ->  domain_error(not_less_than_zero, Count)
    ;   counted(Goal, Nth),
        Nth > Count
    ).

%!  call_nth(:Goal, ?Nth)

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  counted(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   once(counted(Goal, Nth))
    ).

counted(Goal, Nth) :-
    duplicate_term(count(0), Counter),
    call(Goal),
    Counter = count(Before),
    Now is Before + 1,
    nb_setarg(1, Counter, Now),
    Nth = Now.

%!  distinct(:Goal)
%!  distinct(?Witness, :Goal)
%
%   Leaves out solutions in which Witness is a variant of an earlier one.

distinct(Goal) :-
    distinct(Goal, Goal).

distinct(Witness, Goal) :-
    term_variables(Witness, Vars),
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Vars, Seen, true).

%!  order_by(+Orders, :Goal)
%
%   Each order is asc(Term) or desc(Term); the first is the most significant.

order_by(Orders, Goal) :-
    must_be(list, Orders),
    maplist(direction, Orders, Directions, Keys),
    term_variables(Goal, Vars),
    Row =.. [row, Vars|Keys],
    findall(Row, Goal, Rows),
    sorted(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

direction(Order, Direction, Key) :-
    must_be(nonvar, Order),
    (   Order = asc(Key)
    ->  Direction = (@=<)
    ;   Order = desc(Key)
    ->  Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% Sorting is stable, so the least significant key goes first.
sorted([], _, Rows, Rows).
sorted([Direction|Directions], Position, Rows, Sorted) :-
    Next is Position + 1,
    sorted(Directions, Next, Rows, Partly),
    sort(Position, Direction, Partly, Sorted).

%!  group_by(+By, +Template, :Goal, -Bag)
%
%   As bagof/3, where only the variables of By are free.

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Free),
    term_variables(Free-Goal, All),
    append(Free, Others, All),
    bagof(Template, Others^Goal, Bag).
