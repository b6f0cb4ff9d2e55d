:- module(freeze, [freeze/2]).

/** Delaying a goal until a variable is bound

    ?- freeze(X, Y is X + 1), X = 1.
    X = 1, Y = 2.

The attribute is a goal, or '$and'(Earlier, Later) of two such attributes.
*/

:- meta_predicate freeze(?, 0).

%!  freeze(?Var, :Goal)

freeze(Var, Goal) :-
    (   var(Var)
    ->  suspend(Var, Goal)
    ;   call(Goal)
    ).

suspend(Var, Goals) :-
    (   get_attr(Var, freeze, Earlier)
    ->  put_attr(Var, freeze, '$and'(Earlier, Goals))
    ;   put_attr(Var, freeze, Goals)
    ).

attr_unify_hook(Goals, Value) :-
    (   var(Value)
    ->  suspend(Value, Goals)
    ;   thaw(Goals)
    ).

thaw('$and'(Earlier, Later)) :-
    thaw(Earlier),
    thaw(Later).
thaw(Module:Goal) :-
    call(Module:Goal).

attribute_goals(Var) -->
    { get_attr(Var, freeze, Goals) },
    residuals(Goals, Var).

residuals('$and'(Earlier, Later), Var) -->
    residuals(Earlier, Var),
    residuals(Later, Var).
residuals(Module:Goal, Var) -->
    [freeze(Var, Module:Goal)].
