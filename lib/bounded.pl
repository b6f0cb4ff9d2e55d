:- module(bounded, [call_with_depth_limit/3, call_with_inference_limit/3]).

/** Calls that give up

    ?- call_with_inference_limit((repeat, fail), 1000, Result).
    Result = inference_limit_exceeded.

The goal is interpreted, so that compiled code pays nothing for these limits. A
built-in or library predicate counts as one call, apart from the goals that it is
given, and the goals that a binding wakes are not counted.

A meter is depth(Limit, Deepest) or calls(Limit, Made). Its second argument
survives backtracking.
*/

:- meta_predicate
    call_with_depth_limit(0, +, -),
    call_with_inference_limit(0, +, -).

%!  call_with_depth_limit(:Goal, +Limit, -Result)
%
%   Calls deeper than Limit fail. Result is the greatest depth that a solution
%   took or, if Goal fails after reaching the limit, depth_limit_exceeded.

call_with_depth_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit),
    duplicate_term(depth(Limit, 0), Meter),
    (   metered(Meter, 1, Goal),
        arg(2, Meter, Deepest),
        nb_setarg(2, Meter, 0),
        Result = Deepest
    ;   arg(2, Meter, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

%!  call_with_inference_limit(:Goal, +Limit, -Result)
%
%   Result is true for each solution that takes at most Limit calls, or ! if it
%   is the last. After more calls it is inference_limit_exceeded.

call_with_inference_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit),
    duplicate_term(calls(Limit, 0), Meter),
    catch(call_cleanup(metered(Meter, 1, Goal), Ending = !),
          '$exhausted'(Limit),
          Ending = inference_limit_exceeded),
    (   var(Ending)
    ->  nb_setarg(2, Meter, 0),
        Result = true
    ;   !,
        Result = Ending
    ).

charge(Meter, Depth) :-
    (   Meter = depth(Limit, Deepest)
    ->  ( Depth > Deepest -> nb_setarg(2, Meter, Depth) ; true ),
        Depth =< Limit
    ;   Meter = calls(Limit, Before),
        Made is Before + 1,
        nb_setarg(2, Meter, Made),
        ( Made > Limit -> throw('$exhausted'(Limit)) ; true )
    ).

%   metered(+Meter, +Depth, +Goal)
%
%   Runs Goal with each of its calls wrapped in step/3. The control constructs,
%   and so the cuts, are left to call/1.

metered(Meter, Depth, Qualified) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    wrapped(Module, Meter, Depth, Goal, Wrapped),
    call(Wrapped).

wrapped(Module, Meter, Depth, Goal, Wrapped) :-
    (   ( var(Goal) ; Goal = _:_ )
    ->  Wrapped = metered(Meter, Depth, Module:Goal)
    ;   Goal == !
    ->  Wrapped = !
    ;   Goal =.. [Name|Parts],
        length(Parts, Arity),
        memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1])
    ->  maplist(wrapped(Module, Meter, Depth), Parts, WrappedParts),
        Wrapped =.. [Name|WrappedParts]
    ;   Wrapped = step(Meter, Depth, Module:Goal)
    ).

step(Meter, Depth, Module:Goal) :-
    charge(Meter, Depth),
    Deeper is Depth + 1,
    (   program_module(Module:Goal, Home)
    ->  with_meta_arguments(qualified(Module), Module:Goal, Head),
        resolve(Home, Head, Meter, Deeper)
    ;   with_meta_arguments(metering(Module, Meter, Deeper), Module:Goal, Call),
        call_cleanup(Module:Call, Last = true),
        ( Last == true -> true ; charged_on_redo(Meter, Depth) )
    ).

charged_on_redo(_, _).
charged_on_redo(Meter, Depth) :-
    charge(Meter, Depth),
    fail.

program_module(Goal, Home) :-
    predicate_property(Goal, number_of_clauses(_)),
    predicate_property(Goal, implementation_module(Home)),
    module_property(Home, class(user)).

% The clauses become one disjunction, so that a cut in one drops the others.
resolve(Home, Head, Meter, Depth) :-
    copy_term_nat(Head, Pattern),
    findall(Pattern-Body, clause(Home:Pattern, Body), Clauses),
    maplist(alternative(Home, Head, Meter, Depth), Clauses, Alternatives),
    Alternatives \== [],
    semicolon_list(Disjunction, Alternatives),
    call(Disjunction).

alternative(Home, Head, Meter, Depth, Pattern-Body, (Head = Pattern, Wrapped)) :-
    (   Body == true
    ->  Wrapped = true
    ;   wrapped(Home, Meter, Depth, Body, Wrapped)
    ).

with_meta_arguments(Change, Module:Goal, Changed) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Declaration =.. [_|Specifiers],
        Goal =.. [Name|Arguments],
        maplist(Change, Specifiers, Arguments, NewArguments),
        Changed =.. [Name|NewArguments]
    ;   Changed = Goal
    ).

qualified(Module, Specifier, Argument, Qualified) :-
    (   ( integer(Specifier) ; memberchk(Specifier, [:, ^, //]) )
    ->  strip_module(Module:Argument, Inner, Plain),
        Qualified = Inner:Plain
    ;   Qualified = Argument
    ).

metering(Module, Meter, Depth, Specifier, Argument, Metered) :-
    (   integer(Specifier),
        Specifier =< 3
    ->  Metered = bounded:metered(Meter, Depth, Module:Argument)
    ;   Metered = Argument
    ).

% These take the arguments that a meta-predicate adds to a closure.
metered(Meter, Depth, Closure, A) :- extended(Meter, Depth, Closure, [A]).
metered(Meter, Depth, Closure, A, B) :- extended(Meter, Depth, Closure, [A, B]).
metered(Meter, Depth, Closure, A, B, C) :- extended(Meter, Depth, Closure, [A, B, C]).

extended(Meter, Depth, Closure, Arguments) :-
    extend_goal(Closure, Arguments, Goal),
    metered(Meter, Depth, Goal).
