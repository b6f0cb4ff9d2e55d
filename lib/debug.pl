:- module(debug,
          [ debug/1, nodebug/1, debug/3, debugging/1, debugging/2, list_debug_topics/0,
            assertion/1
          ]).

/** Debug messages and assertions

    ?- debug(solver), debug(solver, "trying ~w", [x]).
    % trying x
*/

:- meta_predicate
    debug(+, +, :),
    assertion(0).

:- dynamic topic/2.

%!  debug(+Topic)
%!  nodebug(+Topic)
%
%   Switch the messages of every topic that unifies with Topic.

debug(Topic) :-
    switch(Topic, true).

nodebug(Topic) :-
    switch(Topic, false).

switch(Topic, State) :-
    retractall(topic(Topic, _)),
    asserta(topic(Topic, State)).

%!  debugging(?Topic)
%!  debugging(?Topic, ?State)

debugging(Topic) :-
    (   ground(Topic)
    ->  once(topic(Topic, State)),
        State == true
    ;   topic(Topic, true)
    ).

debugging(Topic, State) :-
    topic(Topic, State).

%!  list_debug_topics

list_debug_topics :-
    forall(topic(Topic, State), format(user_error, "% ~q: ~w~n", [Topic, State])).

%!  debug(+Topic, +Format, :Args)
%
%   Writes a line to standard error if Topic is on.

debug(Topic, Format, Args) :-
    (   \+ \+ debugging(Topic)
    ->  strip_module(Args, Module, Plain),
        Module:format(string(Line), Format, Plain),
        format(user_error, "% ~s~n", [Line])
    ;   true
    ).

%!  assertion(:Goal)
%
%   Raises an error unless Goal succeeds, or the hook prolog:assertion_failed/2
%   takes the failure. It binds nothing.

:- multifile prolog:assertion_failed/2.

assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, raised(Ball, Goal))
    ->  true
    ;   violated(fail, Goal)
    ).

raised(Ball, Goal) :-
    (   memberchk(Ball, ['$aborted', time_limit_exceeded, time_limit_exceeded(_), '$exhausted'(_), unwind(_)])
    ->  throw(Ball)
    ;   violated(Ball, Goal)
    ).

violated(Reason, Goal) :-
    (   prolog:assertion_failed(Reason, Goal)
    ->  true
    ;   throw(error(assertion_error(Reason, Goal), _))
    ).
