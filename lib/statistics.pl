:- module(prolog_statistics, [time/1, statistics/0, profile/1]).

/** Timing goals

    ?- time(true).
    % 14 inferences, 0.000 CPU in 0.000 seconds
*/

:- meta_predicate time(0), profile(0).

%!  time(:Goal)
%
%   Calls Goal and reports on user_error what each solution cost, and what its
%   failure or exception did.

time(Goal) :-
    usage(Start),
    Meter = meter(Start),
    (   catch(call_cleanup(Goal, Exited = true), Error, ( report(Meter), throw(Error) )),
        report(Meter),
        (   Exited == true
        ->  !
        ;   restart_on_redo(Meter)
        )
    ;   report(Meter),
        fail
    ).

restart_on_redo(_).
restart_on_redo(Meter) :-
    usage(Now),
    nb_setarg(1, Meter, Now),
    fail.

report(meter(Start)) :-
    usage_since(Start, usage(Inferences, CPU, Wall)),
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds~n", [Inferences, CPU, Wall]).

%!  statistics
%
%   Reports on user_error the work done so far.

statistics :-
    usage(usage(Inferences, CPU, _)),
    format(user_error, "% ~D inferences, ~3f CPU seconds~n", [Inferences, CPU]).

usage(usage(Inferences, CPU, Wall)) :-
    statistics(inferences, Inferences),
    statistics(cputime, CPU),
    get_time(Wall).

usage_since(usage(Inferences0, CPU0, Wall0), usage(Inferences, CPU, Wall)) :-
    usage(usage(Inferences1, CPU1, Wall1)),
    Inferences is Inferences1 - Inferences0,
    CPU is CPU1 - CPU0,
    Wall is Wall1 - Wall0.

%!  profile(:Goal)
%
%   There is no profiler for predicates, so this only reports the totals.

profile(Goal) :-
    time(once(Goal)).
