:- module(debugger,
          [ trace/0, trace/1, trace/2, gtrace/0, guitracer/0, spy/1,
            tracing/0, notrace/0, notrace/1, debug/0, nodebug/0, debugging/0,
            nospy/1, nospyall/0, leash/1, visible/1, noguitracer/0, backtrace/1, break/0
          ]).

/** What programs ask of the Prolog debugger

    ?- trace, X = 1.
    Warning: trace/0 is ignored: gochr has no Prolog debugger; chr_trace/0 shows what rules do
    X = 1.

A call that was left in a program must not stop it. Those that would show
something warn, once each, and the others have nothing to do.
*/

:- meta_predicate notrace(0).

:- dynamic warned/1.

trace :- ignored(trace/0).
trace(_) :- ignored(trace/1).
trace(_, _) :- ignored(trace/2).
gtrace :- ignored(gtrace/0).
guitracer :- ignored(guitracer/0).
spy(_) :- ignored(spy/1).
debugging :- ignored(debugging/0).
backtrace(_) :- ignored(backtrace/1).
break :- ignored(break/0).

ignored(Predicate) :-
    (   warned(Predicate)
    ->  true
    ;   assertz(warned(Predicate)),
        print_message(warning,
                      format("~q is ignored: gochr has no Prolog debugger; chr_trace/0 shows what rules do", [Predicate]))
    ).

tracing :- fail.
notrace(Goal) :- once(Goal).

notrace.
debug.
nodebug.
nospy(_).
nospyall.
leash(_).
visible(_).
noguitracer.
