:- module(halting, [at_halt/1, cancel_halt/1]).

/** Goals to run when the program ends

    ?- at_halt(writeln(bye)), halt.
    bye

They run at halt/0,1, and when the command gochr ends in any other way.
*/

:- meta_predicate at_halt(0).
:- dynamic hook/1, running/0.

%!  at_halt(:Goal)
%
%   The latest goal runs first, but those of directives run last and in order.

at_halt(Goal) :-
    (   prolog_load_context(term, (:- at_halt(_)))
    ->  assertz(hook(Goal))
    ;   asserta(hook(Goal))
    ),
    (   clause(system:'$halting', _)
    ->  true
    ;   assertz(system:('$halting' :- halting:run_hooks))
    ).

%!  cancel_halt(+Reason)
%
%   Called by such a goal, makes halt/0,1 fail.

cancel_halt(Reason) :-
    throw(cancel_halt(Reason)).

run_hooks :-
    \+ running,
    setup_call_cleanup(assertz(running), forall(clause(hook(Goal), true, Ref), run_hook(Goal, Ref)), retractall(running)).

run_hook(Goal, Ref) :-
    (   catch(Goal, Ball, true)
    ->  true
    ;   print_message(warning, format("goal of at_halt/1 failed: ~p", [Goal]))
    ),
    (   var(Ball)
    ->  true
    ;   Ball \= cancel_halt(_),
        print_message(warning, Ball)
    ),
    erase(Ref).
