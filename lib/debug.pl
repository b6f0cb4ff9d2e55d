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
%   Raises an error unless Goal succeeds. It binds nothing.

assertion(Goal) :-
    (   \+ \+ catch(Goal, error(Formal, Context), violated(error(Formal, Context), Goal))
    ->  true
    ;   violated(fail, Goal)
    ).

violated(Reason, Goal) :-
    throw(error(assertion_error(Reason, Goal), _)).
