:- module(control,
          [ apply/2, call_dcg/3, setup_call_catcher_cleanup/4, call_cleanup/3,
            catch_with_backtrace/3, with_mutex/2, ($)/1, (@)/2
          ]).

/** Less common ways to call a goal

    ?- setup_call_catcher_cleanup(true, fail, How, writeln(How)).
    fail
*/

:- meta_predicate
    apply(:, +),
    call_dcg(//, ?, ?),
    setup_call_catcher_cleanup(0, 0, ?, 0),
    call_cleanup(0, ?, 0),
    catch_with_backtrace(0, ?, 0),
    with_mutex(+, 0),
    $(0),
    @(0, +).

%!  apply(:Goal, +Args)

apply(Goal, Args) :-
    must_be(list, Args),
    Call =.. [call, Goal|Args],
    call(Call).

%!  call_dcg(:Body, ?State0, ?State)
%
%   As phrase/3, for states that need not be lists.

call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body),
    (   '$is_nonterminal'(Body)
    ->  call(Module:Body, State0, State)
    ;   must_be(nonvar, Body),
        '$call_grammar_body'(Body, Module, State0, State)
    ).

%!  setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%!  call_cleanup(:Goal, ?Catcher, :Cleanup)
%
%   Cleanup runs if Catcher unifies with how Goal ended: exit, fail,
%   exception(Ball), or, if it had solutions left, ! or external_exception(Ball).

setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    duplicate_term(ended(!), Ending),
    setup_call_cleanup(Setup, observed(Goal, Ending), '$told_of'(_, handler(Ending, Catcher, Cleanup))).

% The machine binds Ball if an exception is what runs the handler.
'$told_of'(Ball, handler(ended(How), Catcher, Cleanup)) :-
    (   (   How == !, nonvar(Ball)
        ->  Catcher = external_exception(Ball)
        ;   Catcher = How
        )
    ->  call(Cleanup)
    ;   true
    ).

call_cleanup(Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

observed(Goal, Ending) :-
    catch(call_cleanup(Goal, Last = true), Ball, ( nb_setarg(1, Ending, exception(Ball)), throw(Ball) )),
    (   Last == true
    ->  !,
        nb_setarg(1, Ending, exit)
    ;   true
    ).
observed(_, Ending) :-
    nb_setarg(1, Ending, fail),
    fail.

%!  catch_with_backtrace(:Goal, ?Ball, :Recovery)

catch_with_backtrace(Goal, Ball, Recovery) :-
    catch(Goal, Ball, Recovery).

%!  with_mutex(+Mutex, :Goal)
%
%   A system has one thread, so it always holds every mutex.

with_mutex(_, Goal) :-
    once(Goal).

%!  $(:Goal)
%
%   Goal must succeed, and leave no choice point.

$(Goal) :-
    (   '$choices'(Before),
        Goal,
        '$choices'(After),
        (   After == Before
        ->  true
        ;   determinism_error(Goal, nondet)
        )
    ->  true
    ;   determinism_error(Goal, fail)
    ).

determinism_error(Module:Goal, Found) :-
    (   Module == user
    ->  Shown = Goal
    ;   Shown = Module:Goal
    ),
    throw(error(determinism_error(Shown, det, Found, goal), _)).

%!  @(:Goal, +Context)
%
%   Goal is called as if from the module Context, which is what its
%   meta-arguments and the built-ins take for the calling module.

@(_, Rule) :-
    compound(Rule),
    !,
    % This is a named CHR rule that was typed as a query.
    existence_error(procedure, (@)/2).
@(Qualified, Context) :-
    must_be(atom, Context),
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    in_context(Module, Context, Goal, Call),
    call(Call).

in_context(Module, Context, Goal, Call) :-
    (   var(Goal)
    ->  Call = @(Module:Goal, Context)
    ;   Goal = Inner:Plain
    ->  in_context(Inner, Context, Plain, Call)
    ;   Goal =.. [Name|Goals],
        memberchk(Name-Goals, [(',')-[_, _], (;)-[_, _], (->)-[_, _], (*->)-[_, _], (\+)-[_]])
    ->  maplist(in_context(Module, Context), Goals, Calls),
        Call =.. [Name|Calls]
    ;   predicate_property(Module:Goal, built_in)
    ->  Call = Context:Goal
    ;   predicate_property(Module:Goal, meta_predicate(Head))
    ->  Goal =.. [Name|Arguments],
        Head =.. [_|Kinds],
        maplist(meta_argument(Context), Kinds, Arguments, Passed),
        Plain =.. [Name|Passed],
        Call = Module:Plain
    ;   Call = Module:Goal
    ).

meta_argument(Context, Kind, Argument, Passed) :-
    (   ( integer(Kind) ; memberchk(Kind, [:, ^, //]) )
    ->  Passed = Context:Argument
    ;   Passed = Argument
    ).
