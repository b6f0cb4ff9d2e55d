:- module(when, [when/2]).

/** Delaying a goal until a condition holds

    ?- when(ground(X + Y), Z is X + Y), X = 1, Y = 2.
    X = 1, Y = 2, Z = 3.

A waiting goal is waiting(Done, Condition, Goal), kept in a list on just enough
variables that the condition cannot become true unnoticed. When one is bound,
the goal is marked Done and considered afresh. Goals that wait only for values
need not be when their variable is unified with another: their whole list
becomes an element moved(List) of the other's.
*/

:- meta_predicate when(+, 0).

%!  when(+Condition, :Goal)
%
%   Condition is nonvar(X), ground(X), ?=(X, Y), or a conjunction or
%   disjunction of conditions.

when(Condition, Goal) :-
    (   compound_condition(Condition, _, _), cyclic_term(Condition)
    ->  type_error(acyclic_term, Condition)
    ;   must_be_condition(Condition)
    ),
    consider(Condition, Goal).

must_be_condition(Condition) :-
    (   var(Condition)
    ->  instantiation_error(Condition)
    ;   compound_condition(Condition, A, B)
    ->  must_be_condition(A),
        must_be_condition(B)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) )
    ->  true
    ;   domain_error(when_condition, Condition)
    ).

compound_condition(Condition, A, B) :-
    nonvar(Condition),
    (   Condition = (A, B)
    ;   Condition = (A ; B)
    ).

consider(Condition, Goal) :-
    (   blocked(Condition, Remaining, Vars)
    ->  attach(Vars, waiting(_, Remaining, Goal))
    ;   call(Goal)
    ).

% blocked(+Condition, -Remaining, -Vars): Condition is false, and stays so
% until one of Vars is bound. Remaining is the part that is not yet known.
blocked(nonvar(X), nonvar(X), [X]) :-
    var(X).
blocked(ground(X), ground(X), [Var]) :-
    nonground(X, Var).
blocked(?=(X, Y), ?=(X, Y), Vars) :-
    unifiable(X, Y, Bindings),
    Bindings \== [],
    term_variables(Bindings, Vars).
blocked((A, B), Remaining, Vars) :-
    (   blocked(A, RemainingA, Vars)
    ->  Remaining = (RemainingA, B)
    ;   blocked(B, Remaining, Vars)
    ).
blocked((A ; B), (RemainingA ; RemainingB), Vars) :-
    blocked(A, RemainingA, VarsA),
    blocked(B, RemainingB, VarsB),
    append(VarsA, VarsB, Vars).

attach([], _).
attach([Var|Vars], Waiting) :-
    (   get_attr(Var, when, Others)
    ->  put_attr(Var, when, [Waiting|Others])
    ;   put_attr(Var, when, [Waiting])
    ),
    attach(Vars, Waiting).

attr_unify_hook(Newest, Value) :-
    (   var(Value), wait_for_values(Newest)
    ->  attach([Value], moved(Newest))
    ;   oldest_first(Newest, [], Oldest),
        resume(Oldest)
    ).

wait_for_values([]).
wait_for_values([Waiting|Others]) :-
    (   Waiting = waiting(_, Condition, _)
    ->  ( Condition = nonvar(_) -> true ; Condition = ground(_) )
    ;   true
    ),
    wait_for_values(Others).

oldest_first([], Oldest, Oldest).
oldest_first([Waiting|Older], Newer, Oldest) :-
    (   Waiting = moved(Moved)
    ->  oldest_first(Moved, Newer, Rest)
    ;   Rest = [Waiting|Newer]
    ),
    oldest_first(Older, Rest, Oldest).

resume([]).
resume([waiting(Done, Condition, Goal)|Others]) :-
    (   Done == true
    ->  true
    ;   Done = true,
        consider(Condition, Goal)
    ),
    resume(Others).

% Marking a goal Done shows it once; copy_term/3 undoes the mark.
attribute_goals(Var) -->
    { get_attr(Var, when, Newest),
      oldest_first(Newest, [], Oldest)
    },
    residuals(Oldest).

residuals([]) -->
    [].
residuals([waiting(Done, Condition, Goal)|Others]) -->
    (   { var(Done) }
    ->  { Done = true },
        [when(Condition, Goal)]
    ;   []
    ),
    residuals(Others).
