:- module(control,
          [ apply/2, call_dcg/3, setup_call_catcher_cleanup/4, call_cleanup/3,
            catch_with_backtrace/3, with_mutex/2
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
    with_mutex(+, 0).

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
    must_be(nonvar, Body),
    '$call_grammar_body'(Body, Module, State0, State).

%!  setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%!  call_cleanup(:Goal, ?Catcher, :Cleanup)
%
%   Cleanup runs if Catcher unifies with how Goal ended: exit, fail,
%   exception(Ball), or ! if its remaining solutions were discarded.

setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    duplicate_term(ended(!), Ending),
    setup_call_cleanup(Setup, observed(Goal, Ending), ( Ending = ended(Catcher) -> Cleanup ; true )).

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
