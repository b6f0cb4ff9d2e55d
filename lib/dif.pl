:- module(dif, [dif/2]).

/** Sound disequality

    ?- dif(f(X, Y), f(1, 2)), X = 1.
    X = 1, dif(Y, 2).

A pending constraint is pending(Done, Left, Right, Bindings), kept in a list on each
variable whose binding could decide it. When one is bound, the constraint is
marked Done and posted afresh for what remains.
*/

%!  dif(?X, ?Y)

dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  Bindings \== [],
        (   var(X), var(Y)
        ->  Left-Right = X-Y
        ;   sides(Bindings, Left, Right)
        ),
        watch(Bindings, pending(_, Left, Right, Bindings))
    ;   true
    ).

% Only the bindings that would make the terms equal matter from now on.
sides([Var = Value], Var, Value) :-
    !.
sides(Bindings, Left, Right) :-
    unzip(Bindings, [], Vars, [], Values),
    Left =.. [f|Vars],
    Right =.. [f|Values].

unzip([], Vars, Vars, Values, Values).
unzip([Var = Value|Bindings], Vars0, Vars, Values0, Values) :-
    unzip(Bindings, [Var|Vars0], Vars, [Value|Values0], Values).

watch([], _).
watch([Var = Value|Bindings], Pending) :-
    attach(Var, Pending),
    (   var(Value)
    ->  attach(Value, Pending)
    ;   true
    ),
    watch(Bindings, Pending).

attach(Var, Pending) :-
    (   get_attr(Var, dif, Others)
    ->  drop_done(Others, Live),
        put_attr(Var, dif, [Pending|Live])
    ;   put_attr(Var, dif, [Pending])
    ).

drop_done(Pendings, Live) :-
    (   Pendings = [pending(Done, _, _, _)|Older], Done == true
    ->  drop_done(Older, Live)
    ;   Live = Pendings
    ).

attr_unify_hook([], _).
attr_unify_hook([pending(Done, Left, Right, Watched)|Pendings], Value) :-
    (   Done == true
    ->  true
    ;   Done = true,
        release(Watched),
        dif(Left, Right)
    ),
    attr_unify_hook(Pendings, Value).

% A variable that has nothing left pending becomes plain again.
release([]).
release([Var = Value|Bindings]) :-
    tidy(Var),
    tidy(Value),
    release(Bindings).

tidy(Var) :-
    (   get_attr(Var, dif, Pendings)
    ->  drop_done(Pendings, Live),
        (   Live == []
        ->  del_attr(Var, dif)
        ;   put_attr(Var, dif, Live)
        )
    ;   true
    ).

% Marking a constraint Done shows it once; copy_term/3 undoes the mark.
attribute_goals(Var) -->
    { get_attr(Var, dif, Newest),
      reverse(Newest, Pendings)
    },
    residuals(Pendings).

residuals([]) -->
    [].
residuals([pending(Done, Left, Right, _)|Pendings]) -->
    (   { var(Done), \+ ?=(Left, Right) }
    ->  { Done = true },
        [dif(Left, Right)]
    ;   []
    ),
    residuals(Pendings).
