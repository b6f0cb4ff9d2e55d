:- module(broadcast, [listen/2, listen/3, unlisten/1, unlisten/2, unlisten/3, listening/3, broadcast/1, broadcast_request/1]).

/** Events, and goals that listen for them

    ?- listen(moved(To), writeln(To)), broadcast(moved(north)).
    north
*/

:- meta_predicate
    listen(+, 0),
    listen(+, +, 0),
    unlisten(+, +, :).

%!  listening(?Listener, ?Event, ?Goal)

:- dynamic listening/3.

%!  listen(+Event, :Goal)
%!  listen(+Listener, +Event, :Goal)
%
%   The listener is by default the module of Goal.

listen(Event, Module:Goal) :-
    listen(Module, Event, Module:Goal).

listen(Listener, Event, Goal) :-
    (   listening(Listener, OldEvent, OldGoal),
        OldEvent-OldGoal =@= Event-Goal
    ->  true
    ;   assertz(listening(Listener, Event, Goal))
    ).

%!  unlisten(+Listener)
%!  unlisten(+Listener, +Event)
%!  unlisten(+Listener, +Event, :Goal)

unlisten(Listener) :- retractall(listening(Listener, _, _)).
unlisten(Listener, Event) :- retractall(listening(Listener, Event, _)).
unlisten(Listener, Event, Goal) :- retractall(listening(Listener, Event, Goal)).

%!  broadcast(+Event) is det.
%!  broadcast_request(?Event) is nondet.
%
%   Runs every goal that listens for Event, for all its solutions or for one at a time.

broadcast(Event) :-
    forall(broadcast_request(Event), true).

broadcast_request(Event) :-
    listening(_, Event, Goal),
    call(Goal).
