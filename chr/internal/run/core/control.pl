% Control, as far as it can be written in Prolog. meta/1 facts stand for
% meta_predicate declarations, since there is no loader yet.

% call/1 interprets control constructs instead of compiling them. Cut is the
% number of choice points that a cut keeps, and [] makes a goal opaque to cuts.

'$and'(A, B, M, Cut) :- '$call'(A, M, Cut), '$call'(B, M, Cut).

'$or'(A, Else, M, Cut) :-
    (   '$chr_match'(A, (If -> Then))
    ->  ( '$call'(If, M, []) -> '$call'(Then, M, Cut) ; '$call'(Else, M, Cut) )
    ;   '$chr_match'(A, (If *-> Then))
    ->  ( '$call'(If, M, []) *-> '$call'(Then, M, Cut) ; '$call'(Else, M, Cut) )
    ;   ( '$call'(A, M, Cut) ; '$call'(Else, M, Cut) )
    ).

'$if'(If, Then, M, Cut) :- ( '$call'(If, M, []) -> '$call'(Then, M, Cut) ).

'$soft_if'(If, Then, M, Cut) :- '$call'(If, M, []), '$call'(Then, M, Cut).

'$not'(Goal, M, _) :- \+ '$call'(Goal, M, []).

'$cut'(_, Cut) :- '$cut_to'(Cut).

'$qualified'(M, Goal, _, Cut) :- '$call'(Goal, M, Cut).

% The compiler inlines the next few; these clauses serve meta-calls.

meta(not(0)).
not(Goal) :- \+ Goal.

meta(once(0)).
once(Goal) :- ( Goal -> true ).

meta(ignore(0)).
ignore(Goal) :- ( Goal -> true ; true ).

meta(forall(0, 0)).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

meta(findall(?, 0, -)).
findall(Template, Goal, List) :- findall(Template, Goal, List, []).

meta(findall(?, 0, -, ?)).
findall(Template, Goal, List, Tail) :- findall(Template, Goal, List, Tail).

A \= B :- \+ A = B.

between(Low, High, N) :-
    (   var(N), integer(Low), integer(High)
    ->  Low =< High, '$count'(Low, High, N)
    ;   var(N), integer(Low), ( High == inf ; High == infinite )
    ->  '$count'(Low, N)
    ;   '$between'(Low, High, N)
    ).

'$count'(I, High, N) :-
    (   I == High
    ->  N = I
    ;   ( N = I ; J is I + 1, '$count'(J, High, N) )
    ).

'$count'(I, N) :- ( N = I ; J is I + 1, '$count'(J, N) ).

meta('$chr_guard'(0)).
'$chr_guard'(Goal) :- '$chr_guard'(Goal).

meta('$chr_guard'(?, 0)).
'$chr_guard'(Locked, Goal) :- '$chr_guard'(Locked, Goal).

meta(catch(0, ?, 0)).

meta(call_cleanup(0, 0)).
call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

meta(setup_call_cleanup(0, 0, 0)).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    (   '$chr_match'(Cleanup, _:Plain), var(Plain)
    ->  throw(error(instantiation_error, _))
    ;   '$call_cleanup'(Cleanup, Goal)
    ).

% '$wake'(+Later, +First): run woken constraints and hooks; the last is a last call.
'$wake'([], Goal) :- '$resume'(Goal).
'$wake'([Next|Later], Goal) :- '$resume'(Goal), '$wake'(Later, Next).

% A cursor is a list of suspensions, some of them dead.
'$chr_member'([Candidate|Later], Index, Susp, Rest, Constraint) :-
    (   '$chr_args'(Candidate, Constraint), Susp = Candidate, Rest = Later
    ;   '$chr_member'(Later, Index, Susp, Rest, Constraint)
    ).

'$chr_stored'(Module, Constraint) :-
    '$chr_cursors'(Module, Constraint, Cursors),
    '$chr_stored'(Cursors, Module, Constraint).

'$chr_stored'([cursor(M, C, Cursor, Search)|More], Module, Constraint) :-
    (   More == []
    ->  '$chr_stored_in'(Cursor, Search, M-C, Module-Constraint)
    ;   (   '$chr_stored_in'(Cursor, Search, M-C, Module-Constraint)
        ;   '$chr_stored'(More, Module, Constraint)
        )
    ).

'$chr_stored_in'(Cursor, Search, Found, Wanted) :-
    (   Search == []
    ->  '$chr_stored_at'(Cursor, Found, Wanted)
    ;   (   '$chr_stored_at'(Cursor, Found, Wanted)
        ;   Wanted = _-Pattern,
            '$chr_more'(Search, Pattern, Next, More),
            '$chr_stored_in'(Next, More, Found, Wanted)
        )
    ).

% The constraint is completed before it meets the caller's, whose variables may wake.
'$chr_stored_at'(Cursor, Found, Wanted) :-
    Wanted = _-Pattern,
    '$chr_skip'(Cursor, Pattern, [Susp|Later]),
    (   Later == []
    ->  Found = _-C, '$chr_args'(Susp, C), Found = Wanted
    ;   (   Found = _-C, '$chr_args'(Susp, C), Found = Wanted
        ;   '$chr_stored_at'(Later, Found, Wanted)
        )
    ).

% Settling: docs/extensions.md describes the primitives. No task has the stage 1<<31.
'$chr_settle' :-
    '$chr_settle'(2147483648, 0, 0),
    '$chr_leave'.

'$chr_settle'(Stage, Priority, Rule) :-
    '$chr_take'(Stage, Priority, Rule, Goal),
    (   Goal == []
    ->  true
    ;   call(Goal),
        '$chr_settle'(Stage, Priority, Rule)
    ).

% A seed with few matches lists them. One with more fails, and the walk takes a stride.
'$chr_walk'(Walk) :-
    '$chr_seed'(Walk, Seed, Budget),
    (   Seed == []
    ->  true
    ;   call(Seed, Budget)
    ->  '$chr_drop_seed'(Walk),
        '$chr_walk'(Walk)
    ;   '$chr_stride'(Walk)
    ).

'$chr_outer'(Goals) :-
    '$chr_enter',
    call(Goals),
    '$chr_settle'.

'$chr_rederive'(Goals, Stage) :-
    '$chr_enter_unsettled',
    call(Goals),
    '$chr_settle'(Stage, 0, 0),
    '$chr_leave'.

'$chr_each'(Store, Hook) :-
    '$chr_lookup'(Store, 0, k, Cursor),
    '$chr_each_at'(Cursor, Hook).

'$chr_each_at'([], _).
'$chr_each_at'([Susp|Later], Hook) :-
    call(Hook, Susp),
    '$chr_each_at'(Later, Hook).
