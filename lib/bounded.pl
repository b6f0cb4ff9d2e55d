:- module(bounded, [call_with_depth_limit/3, call_with_inference_limit/3]).

/** Calls that give up

    ?- call_with_inference_limit((repeat, fail), 1000, Result).
    Result = inference_limit_exceeded.

The program's own code pays nothing for these limits, because a limited goal runs
in a copy of it. In the copy each call goes through step/4, which charges it to a meter:

    walk(N) :- next(N, M), walk(M).

    'user:walk'(N, Meter, Depth) :-
        step(next(N, M), user, Meter, Depth), step(walk(M), user, Meter, Depth).

A static predicate is copied when it is first reached, and the copies are dropped when
the program changes. The clauses of a dynamic one are rewritten as they run. A built-in
counts as one call, apart from the goals that it is given. Tabled predicates are not copied,
nor are constraints that settle, or libraries that is_copied/1 does not name: they have the depth of one call, and the
machine counts their inferences. The goals that a binding in a copy wakes are not counted.

A meter is meter(Limit, deepest(Depth), Calls). Calls is none or, under an inference limit,
calls(Limit, Made, Outer), where Outer is the Calls of the limit around that one. Depth
and Made survive backtracking.
*/

:- meta_predicate
    call_with_depth_limit(0, +, -),
    call_with_inference_limit(0, +, -).

:- dynamic route/4, copy/1, generation/1.
:- volatile route/4, copy/1, generation/1.

%!  call_with_depth_limit(:Goal, +Limit, -Result)
%
%   Calls deeper than Limit fail. Result is the greatest depth that a solution
%   took or, if Goal fails after reaching the limit, depth_limit_exceeded.

call_with_depth_limit(Goal, Limit, Result) :-
    depth_limited(Goal, Limit, Result, none).

depth_limited(Goal, Limit, Result, Calls) :-
    ( integer(Limit) -> true ; must_be(integer, Limit) ),
    refresh,
    Deepest = deepest(1),
    (   '$choices'(Before),
        metered(meter(Limit, Deepest, Calls), 1, Goal),
        '$choices'(After),
        arg(1, Deepest, Depth),
        ( After == Before -> ! ; nb_setarg(1, Deepest, 1) ),
        Result = Depth
    ;   arg(1, Deepest, Depth),
        Depth > Limit,
        Result = depth_limit_exceeded
    ).

%!  call_with_inference_limit(:Goal, +Limit, -Result)
%
%   Result is true for each solution that takes at most Limit calls, or ! if it
%   is the last. After more calls it is inference_limit_exceeded.

call_with_inference_limit(Goal, Limit, Result) :-
    current_prolog_flag(max_tagged_integer, Endless),
    inference_limited(Goal, Limit, Result, meter(Endless, deepest(Endless), none), 1).

inference_limited(Goal, Limit, Result, meter(DepthLimit, Deepest, Outer), Depth) :-
    must_be(nonneg, Limit),
    refresh,
    Calls = calls(Limit, 0, Outer),
    catch(call_cleanup(metered(meter(DepthLimit, Deepest, Calls), Depth, Goal), Ending = !),
          '$exhausted'(Limit),
          Ending = inference_limit_exceeded),
    (   var(Ending)
    ->  nb_setarg(2, Calls, 0),
        Result = true
    ;   !,
        Result = Ending
    ).

%   step(+Goal, +Module, +Meter, +Depth)
%
%   Charges and runs a goal that is no control construct.

step(Goal, Module, Meter, Depth) :-
    charge(Meter, Depth),
    route(Goal, Module, Meter, Depth).

charge(meter(Limit, Deepest, Calls), Depth) :-
    Deepest = deepest(SoFar),
    ( Depth > SoFar -> nb_setarg(1, Deepest, Depth) ; true ),
    Depth =< Limit,
    ( Calls == none -> true ; count(Calls) ).

count(Calls) :-
    add_calls(Calls, 1),
    tightest(Calls, Left, Limit),
    ( Left < 0 -> throw('$exhausted'(Limit)) ; true ).

add_calls(Calls, More) :-
    Calls = calls(_, Before, Outer),
    Made is Before + More,
    nb_setarg(2, Calls, Made),
    ( Outer == none -> true ; add_calls(Outer, More) ).

% tightest(+Calls, -Left, -Limit) finds the limit that has the fewest calls left.
tightest(calls(Own, Made, Outer), Left, Limit) :-
    OwnLeft is Own - Made,
    (   Outer \== none, tightest(Outer, Left, Limit), Left =< OwnLeft
    ->  true
    ;   Left = OwnLeft,
        Limit = Own
    ).

%   counting_redos(+Goal, +Meter)
%
%   Runs a goal that is not looked into. Each further solution counts as a call.

counting_redos(Goal, meter(_, _, Calls)) :-
    '$choices'(Before),
    call(Goal),
    '$choices'(After),
    ( After == Before -> true ; ( true ; count(Calls), fail ) ).

%   counting_within(+Goal, +Meter)
%
%   Runs a goal that is not looked into, but may take long, as a search does. The machine
%   counts its calls, and has an alarm that stops it.

counting_within(Goal, meter(_, _, Calls)) :-
    Run = run(paused),
    '$choices'(Before),
    call_cleanup(( resume(Run, Calls), Goal ), pause(Run, Calls)),
    '$choices'(After),
    (   After == Before
    ->  true
    ;   pause(Run, Calls),
        ( true ; count(Calls), resume(Run, Calls), fail )
    ).

resume(Run, Calls) :-
    tightest(Calls, Left, Limit),
    statistics(inferences, Now),
    % This is about what it takes to start and stop the count.
    Start is Now + 8,
    At is Start + min(Left, 1 << 59),
    '$inference_alarm'(Outer, At-Limit),
    nb_setarg(1, Run, since(Start, Outer)).

pause(Run, Calls) :-
    (   Run = run(since(Start, Outer))
    ->  '$inference_alarm'(_, Outer),
        nb_setarg(1, Run, paused),
        statistics(inferences, Now),
        Made is max(0, Now - Start),
        add_calls(Calls, Made)
    ;   true
    ).

%   metered(+Meter, +Depth, +Closure, ...)
%
%   Is call/N under a meter.

metered(Meter, Depth, Qualified) :-
    strip_module(Qualified, Module, Goal),
    ( callable(Goal) -> true ; must_be(callable, Goal) ),
    (   is_control(Goal)
    ->  Inner is Depth + 1,
        '$choices'(Cut),
        interpret(Goal, Module, Meter, Inner, Cut)
    ;   step(Goal, Module, Meter, Depth)
    ).

metered(Meter, Depth, Closure, A) :- extended(Meter, Depth, Closure, [A]).
metered(Meter, Depth, Closure, A, B) :- extended(Meter, Depth, Closure, [A, B]).
metered(Meter, Depth, Closure, A, B, C) :- extended(Meter, Depth, Closure, [A, B, C]).
metered(Meter, Depth, Closure, A, B, C, D) :- extended(Meter, Depth, Closure, [A, B, C, D]).
metered(Meter, Depth, Closure, A, B, C, D, E) :- extended(Meter, Depth, Closure, [A, B, C, D, E]).

extended(Meter, Depth, Qualified, Arguments) :-
    strip_module(Qualified, Module, Closure),
    ( callable(Closure) -> true ; must_be(callable, Closure) ),
    Closure =.. Parts,
    append(Parts, Arguments, All),
    Goal =.. All,
    metered(Meter, Depth, Module:Goal).

metered_grammar(Meter, Depth, Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    (   '$is_nonterminal'(Body)
    ->  extended(Meter, Depth, Module:Body, [List, Rest])
    ;   must_be(nonvar, Body),
        dcg_translate_rule((phrase --> Body), (phrase(List, Rest) :- Goal)),
        metered(Meter, Depth, Module:Goal)
    ).

is_control((_, _)).
is_control((_ ; _)).
is_control('|'(_, _)).
is_control((_ -> _)).
is_control((_ *-> _)).
is_control(\+ _).
is_control(!).
is_control(_:_).

%   interpret(+Body, +Module, +Meter, +Depth, +Cut)
%
%   A cut in Body keeps that many choice points.

interpret(Body, Module, Meter, Depth, Cut) :-
    (   nonvar(Body), Body = (First, Second), callable(First), callable(Second)
    ->  interpret(First, Module, Meter, Depth, Cut),
        interpret(Second, Module, Meter, Depth, Cut)
    ;   rewritten(Body, Module, Meter, Depth, Steps),
        (   Steps = step(Goal, Inner, _, _)
        ->  step(Goal, Inner, Meter, Depth)
        ;   '$call'(Steps, bounded, Cut)
        )
    ).

%   rewritten(+Body, +Module, ?Meter, ?Depth, -Steps)

rewritten(Body, Module, Meter, Depth, Steps) :-
    (   callable(Body)
    ->  steps(Body, Module, Meter, Depth, Steps)
    ;   Steps = metered(Meter, Depth, Module:Body)
    ).

steps((A, B), M, Meter, D, (X, Y)) :- !, rewritten(A, M, Meter, D, X), rewritten(B, M, Meter, D, Y).
steps((A ; B), M, Meter, D, (X ; Y)) :- !, rewritten(A, M, Meter, D, X), rewritten(B, M, Meter, D, Y).
steps('|'(A, B), M, Meter, D, (X ; Y)) :- !, rewritten(A, M, Meter, D, X), rewritten(B, M, Meter, D, Y).
steps((A -> B), M, Meter, D, (X -> Y)) :- !, rewritten(A, M, Meter, D, X), rewritten(B, M, Meter, D, Y).
steps((A *-> B), M, Meter, D, (X *-> Y)) :- !, rewritten(A, M, Meter, D, X), rewritten(B, M, Meter, D, Y).
steps(\+ A, M, Meter, D, \+ X) :- !, rewritten(A, M, Meter, D, X).
steps(Inner:A, M, Meter, D, X) :-
    !,
    (   atom(Inner)
    ->  rewritten(A, Inner, Meter, D, X)
    ;   X = ( must_be(atom, Inner), metered(Meter, D, M:Inner:A) )
    ).
steps(Goal, M, Meter, D, Steps) :-
    (   is_inline(Goal)
    ->  Steps = M:Goal
    ;   is_arithmetic(Goal)
    ->  Steps = ( charge(Meter, D), M:Goal )
    ;   functor(Goal, call, _), Goal =.. [_, Closure|Arguments]
    ->  Steps = extended(Meter, D, M:Closure, Arguments)
    ;   Steps = step(Goal, M, Meter, D)
    ).

% In a body these are no calls, as in SWI-Prolog. Nor is call/N, apart from its goal.
is_inline(!).
is_inline(true).
is_inline(fail).
is_inline(_ = _).
is_inline(_ == _).
is_inline(_ \== _).
is_inline(var(_)).
is_inline(nonvar(_)).
is_inline(atom(_)).
is_inline(atomic(_)).
is_inline(number(_)).
is_inline(integer(_)).
is_inline(float(_)).
is_inline(string(_)).
is_inline(compound(_)).
is_inline(callable(_)).

% These stay in the copy, where they are compiled.
is_arithmetic(_ is _).
is_arithmetic(_ =:= _).
is_arithmetic(_ =\= _).
is_arithmetic(_ < _).
is_arithmetic(_ > _).
is_arithmetic(_ =< _).
is_arithmetic(_ >= _).

%   route(+Goal, +Module, +Meter, +Depth)
%
%   Has a clause for each predicate that has been reached, which says how to run it.
%   The last clause adds those.

refresh :-
    '$generation'(Now),
    (   generation(Now)
    ->  true
    ;   forall(retract(copy(Head)), retractall(Head)),
        retractall(route(_, _, _, _)),
        assertz((route(Goal, Module, Meter, Depth) :- first_call(Goal, Module, Meter, Depth))),
        note_generation
    ).

note_generation :-
    '$generation'(Now),
    retractall(generation(_)),
    assertz(generation(Now)).

first_call(Goal, Module, Meter, Depth) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, implementation_module(Home))
    ->  refresh,
        way(Head, Module, Home, AnyMeter, AnyDepth, Way),
        asserta((route(Head, Module, AnyMeter, AnyDepth) :- !, Way)),
        note_generation,
        route(Goal, Module, Meter, Depth)
    ;   call(Module:Goal)
    ).

%   way(+Head, +Module, +Home, ?Meter, ?Depth, -Way)
%
%   Way runs Head, which is called from Module and defined in Home.

way(Head, Module, Home, Meter, Depth, Way) :-
    own_way(Home, Head, Module, Meter, Deeper, Own),
    !,
    Way = ( Deeper is Depth + 1, Own ).
way(Head, Module, Home, Meter, Depth, (Deeper is Depth + 1, Qualify, Run)) :-
    is_opened(Head, Module, Home),
    !,
    with_meta_arguments(qualified(Module), Module:Head, Call, Qualify),
    (   predicate_property(Module:Head, dynamic)
    ->  Run = resolve(Call, Home, Meter, Deeper)
    ;   copy_predicate(Home, Head),
        copy_head(Home, Call, Meter, Deeper, Run)
    ).
way(Head, Module, Home, Meter, Depth, (Deeper is Depth + 1, Wrap, Run)) :-
    (   postpones_goals(Home)
    ->  Call = Head,
        Wrap = true
    ;   with_meta_arguments(metering(Module, Meter, Deeper), Module:Head, Call, Wrap)
    ),
    (   Home == system, changes_program(Head)
    ->  Run = ( Module:Call, refresh )
    ;   functor(Head, Name, _), sub_atom(Name, 0, _, _, $)
    ->  % Compiled code trusts the arguments of the store's primitives, so they are left to call/1.
        Run = counting_redos(Module:Call, Meter)
    ;   Home \== system, Call == Head, \+ predicate_property(Module:Head, foreign), \+ is_facts(Home:Head)
    ->  Run = ( Meter = meter(_, _, none) -> Module:Call ; counting_within(Module:Call, Meter) )
    ;   Run = ( Meter = meter(_, _, none) -> Module:Call ; counting_redos(Module:Call, Meter) )
    ).

own_way(system, Head, Module, Meter, Depth, extended(Meter, Depth, Module:Closure, Arguments)) :-
    Head =.. [call, Closure|Arguments].
own_way(control, apply(Closure, Arguments), Module, Meter, Depth,
        ( must_be(list, Arguments), extended(Meter, Depth, Module:Closure, Arguments) )).
own_way(bounded, call_with_depth_limit(Goal, Limit, Result), Module, meter(_, _, Calls), _,
        depth_limited(Module:Goal, Limit, Result, Calls)).
own_way(bounded, call_with_inference_limit(Goal, Limit, Result), Module, Meter, Depth,
        inference_limited(Module:Goal, Limit, Result, Meter, Depth)).

% is_opened(+Head, +Module, +Home) holds if the calls within a predicate are to count. Static facts
% make none, and a copy would lose its tables. The clauses of a predicate that an import has
% renamed cannot be found by its new name.
is_opened(Head, Module, Home) :-
    (   Home == system
    ->  \+ \+ system_clause(Head, _)
    ;   ( is_copied(Home) ; module_property(Home, class(user)) ),
        predicate_property(Module:Head, number_of_clauses(_)),
        predicate_property(Home:Head, implementation_module(Home)),
        \+ predicate_property(Home:Head, tabled),
        \+ is_facts(Home:Head),
        \+ settles(Home:Head)
    ).

% Most of the work of such a constraint is done by tasks on the agenda, which call the original code.
settles(Head) :-
    \+ predicate_property(Head, dynamic),
    clause(Head, Body),
    subsumes_term(( '$chr_outside' -> _ ; _ ), Body).

is_facts(Head) :-
    predicate_property(Head, number_of_clauses(_)),
    \+ predicate_property(Head, dynamic),
    \+ ( clause(Head, Body), Body \== true ).

is_copied(lists).
is_copied(apply).
is_copied(yall).

% These built-ins may recurse without end, so they are counted by their usual definitions.
system_clause(append([], Ys, Ys), true).
system_clause(append([X|Xs], Ys, [X|Zs]), append(Xs, Ys, Zs)).
system_clause(member(X, [Y|Ys]), '$member'(Ys, X, Y)).
system_clause('$member'(_, X, X), true).
system_clause('$member'([Y|Ys], X, _), '$member'(Ys, X, Y)).

% The goals that these libraries are given may run when the limit is over.
postpones_goals(freeze).
postpones_goals(when).
postpones_goals(broadcast).
postpones_goals(halting).

changes_program(Head) :-
    functor(Head, Name, _),
    memberchk(Name, [consult, '[|]', ensure_loaded, use_module, load_files, unload_file, make, abolish]).

copy_predicate(Home, Head) :-
    copy_head(Home, Head, Meter, Depth, Copy),
    (   \+ \+ copy(Copy)
    ->  true
    ;   functor(Copy, Name, Arity),
        dynamic(Name/Arity),
        volatile(Name/Arity),
        % An exception may have left part of a copy.
        retractall(Copy),
        forall(( Home == system -> system_clause(Head, Body) ; clause(Home:Head, Body) ),
               ( rewritten(Body, Home, Meter, Depth, Steps), assertz((Copy :- Steps)) )),
        assertz(copy(Copy))
    ).

copy_head(Home, Head, Meter, Depth, Copy) :-
    Head =.. [Name|Arguments],
    format(atom(CopyName), "~q:~w", [Home, Name]),
    append(Arguments, [Meter, Depth], All),
    Copy =.. [CopyName|All].

% A cut in the body of a clause drops the clauses after it.
resolve(Head, Home, Meter, Depth) :-
    '$choices'(Cut),
    clause(Home:Head, Body),
    ( Body == true -> true ; interpret(Body, Home, Meter, Depth, Cut) ).

%   with_meta_arguments(+Change, +Head, -Call, -Prepare)
%
%   Call is Head with its meta-arguments changed, once the goal Prepare has run.

with_meta_arguments(Change, Module:Head, Call, Prepare) :-
    (   predicate_property(Module:Head, meta_predicate(Declaration))
    ->  Declaration =.. [_|Specifiers],
        Head =.. [Name|Arguments],
        maplist(Change, Specifiers, Arguments, NewArguments, Goals),
        Call =.. [Name|NewArguments],
        comma_list(Prepare, [true|Goals])
    ;   Call = Head,
        Prepare = true
    ).

qualified(Module, Specifier, Argument, New, Prepare) :-
    (   ( integer(Specifier) ; memberchk(Specifier, [:, ^, //]) )
    ->  New = Inner:Plain,
        Prepare = strip_module(Module:Argument, Inner, Plain)
    ;   New = Argument,
        Prepare = true
    ).

metering(Module, Meter, Depth, Specifier, Argument, New, Prepare) :-
    (   integer(Specifier), Specifier =< 5
    ->  New = bounded:metered(Meter, Depth, Module:Argument),
        Prepare = true
    ;   Specifier == (//)
    ->  New = bounded:metered_grammar(Meter, Depth, Module:Argument),
        Prepare = true
    ;   Specifier == (^)
    ->  Prepare = under_quantifiers(Module:Argument, Meter, Depth, New)
    ;   New = Argument,
        Prepare = true
    ).

under_quantifiers(Qualified, Meter, Depth, Metered) :-
    strip_module(Qualified, Module, Goal),
    (   nonvar(Goal), Goal = Variables^Inner
    ->  Metered = Variables^Rest,
        under_quantifiers(Module:Inner, Meter, Depth, Rest)
    ;   Metered = bounded:metered(Meter, Depth, Module:Goal)
    ).
