:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9, is_lambda/1
          ]).

/** Lambda expressions

    ?- maplist([X, Y]>>(Y is 2 * X), [1, 2], Ys).
    Ys = [2, 4].
    ?- maplist({Z}/[X]>>(X = Z), [A, B]).
    A = B, B = Z.

A lambda is copied before each call, so its variables are local to that call,
except those listed in Shared in the forms Shared/Parameters>>Body and
Shared/Body. Arguments beyond the parameters are added to Body.
*/

:- meta_predicate
    >>(?, 0),
    >>(?, :, ?),
    >>(?, :, ?, ?),
    >>(?, :, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?, ?),
    /(?, 0),
    /(?, 1, ?),
    /(?, 2, ?, ?),
    /(?, 3, ?, ?, ?),
    /(?, 4, ?, ?, ?, ?),
    /(?, 5, ?, ?, ?, ?, ?),
    /(?, 6, ?, ?, ?, ?, ?, ?),
    /(?, 7, ?, ?, ?, ?, ?, ?, ?).

>>(Head, Body) :- run(Head, Body, []).
>>(Head, Body, A) :- run(Head, Body, [A]).
>>(Head, Body, A, B) :- run(Head, Body, [A, B]).
>>(Head, Body, A, B, C) :- run(Head, Body, [A, B, C]).
>>(Head, Body, A, B, C, D) :- run(Head, Body, [A, B, C, D]).
>>(Head, Body, A, B, C, D, E) :- run(Head, Body, [A, B, C, D, E]).
>>(Head, Body, A, B, C, D, E, F) :- run(Head, Body, [A, B, C, D, E, F]).
>>(Head, Body, A, B, C, D, E, F, G) :- run(Head, Body, [A, B, C, D, E, F, G]).

/(Shared, Body) :- run(Shared/[], Body, []).
/(Shared, Body, A) :- run(Shared/[], Body, [A]).
/(Shared, Body, A, B) :- run(Shared/[], Body, [A, B]).
/(Shared, Body, A, B, C) :- run(Shared/[], Body, [A, B, C]).
/(Shared, Body, A, B, C, D) :- run(Shared/[], Body, [A, B, C, D]).
/(Shared, Body, A, B, C, D, E) :- run(Shared/[], Body, [A, B, C, D, E]).
/(Shared, Body, A, B, C, D, E, F) :- run(Shared/[], Body, [A, B, C, D, E, F]).
/(Shared, Body, A, B, C, D, E, F, G) :- run(Shared/[], Body, [A, B, C, D, E, F, G]).

run(Head, Body, Args) :-
    copy_term_nat(Head>>Body, NewHead>>Goal),
    (   nonvar(Head), Head = Shared/_
    ->  NewHead = Shared/Parameters
    ;   NewHead = Parameters
    ),
    (   is_list(Parameters)
    ->  pass(Parameters, Args, Goal, Head>>Body)
    ;   must_be(list, Parameters)
    ).

pass([], Args, Goal, _) :-
    (   Args == []
    ->  call(Goal)
    ;   Call =.. [call, Goal|Args],
        call(Call)
    ).
pass([Parameter|Parameters], Args, Goal, Lambda) :-
    (   Args = [Arg|More]
    ->  Parameter = Arg,
        pass(Parameters, More, Goal, Lambda)
    ;   domain_error(lambda_parameters, Lambda)
    ).

%!  is_lambda(@Term)

is_lambda(Term) :-
    nonvar(Term),
    (   Term = (Head>>Body)
    ->  nonvar(Head),
        ( Head = Shared/Parameters -> is_shared(Shared) ; Parameters = Head ),
        is_list(Parameters)
    ;   Term = Shared/Body,
        is_shared(Shared)
    ),
    strip_module(Body, _, Goal),
    callable(Goal).

is_shared(Shared) :-
    nonvar(Shared),
    ( Shared = {_} -> true ; Shared == {} ).
