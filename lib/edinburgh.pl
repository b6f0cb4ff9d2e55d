:- module(edinburgh,
          [ see/1, seeing/1, seen/0, tell/1, append/1, telling/1, told/0,
            sformat/2, sformat/3
          ]).

/** Input and output in the Edinburgh style

    ?- tell('out.txt'), write(hello), told.

see/1, tell/1 and append/1 switch to a stream, to `user`, or to a file, which
they open unless they already have. seen/0 and told/0 close the current stream
and go back to the one before it.
*/

%!  opened(?Direction, ?File, ?Stream)
%!  displaced(?Direction, ?Stream)
%
%   The files opened here, and the streams to go back to, newest first.

:- dynamic opened/3, displaced/2.

%!  see(+Source)
%!  tell(+Sink)
%!  append(+Sink)

see(Source) :- switch(input, read, Source).
tell(Sink) :- switch(output, write, Sink).
append(Sink) :- switch(output, append, Sink).

switch(Direction, Mode, Name) :-
    must_be(nonvar, Name),
    current(Direction, Previous),
    (   known_stream(Direction, Name, Stream)
    ->  true
    ;   open(Name, Mode, Stream),
        asserta(opened(Direction, Name, Stream)),
        asserta(displaced(Direction, Previous))
    ),
    make_current(Direction, Stream).

known_stream(Direction, user, Stream) :-
    standard(Direction, Stream).
known_stream(_, Stream, Stream) :-
    is_stream(Stream).
known_stream(Direction, File, Stream) :-
    opened(Direction, File, Stream),
    is_stream(Stream).

%!  seeing(-Stream)
%!  telling(-Stream)

seeing(Stream) :- current_or_user(input, Stream).
telling(Stream) :- current_or_user(output, Stream).

current_or_user(Direction, Name) :-
    current(Direction, Stream),
    (   standard(Direction, Stream)
    ->  Name = user
    ;   Name = Stream
    ).

%!  seen
%!  told

seen :- finish(input).
told :- finish(output).

finish(Direction) :-
    current(Direction, Stream),
    close(Stream),
    (   retract(opened(Direction, _, Stream)),
        once(retract(displaced(Direction, Previous))),
        is_stream(Previous)
    ->  make_current(Direction, Previous)
    ;   make_current(Direction, user)
    ).

standard(input, user_input).
standard(output, user_output).

current(input, Stream) :- current_input(Stream).
current(output, Stream) :- current_output(Stream).

make_current(input, Stream) :- set_input(Stream).
make_current(output, Stream) :- set_output(Stream).

%!  sformat(-String, +Format)
%!  sformat(-String, +Format, +Arguments)

sformat(String, Format) :-
    format(string(String), Format, []).

sformat(String, Format, Arguments) :-
    format(string(String), Format, Arguments).
