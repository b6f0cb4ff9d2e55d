:- module(streams, [stream_property/2, current_stream/3, stream_position_data/3, copy_stream_data/2]).

/** Facts about streams

    ?- stream_property(Stream, alias(user_error)), stream_property(Stream, mode(Mode)).
    Stream = user_error, Mode = write.
*/

%!  stream_property(?Stream, ?Property)

stream_property(Stream, Property) :-
    (   var(Stream)
    ->  property(Stream, Property)
    ;   '$stream_name'(Stream, Name),
        (   var(Property)
        ->  property(Name, Property)
        ;   once(property(Name, Property))
        )
    ).

property(Stream, Property) :-
    '$text_streams'(Streams),
    member(Stream-Mode, Streams),
    text_property(Stream, Mode, Property).
property(Stream, alias(Alias)) :-
    '$stream_aliases'(Aliases),
    member(Stream-Alias, Aliases).
property(Stream, Property) :-
    '$file_property'(Stream, Property).

text_property(_, Mode, mode(Mode)).
text_property(_, read, input).
text_property(_, write, output).
text_property(Stream, _, alias(Stream)) :-
    descriptor(Stream, _).
text_property(Stream, _, file_no(Descriptor)) :-
    descriptor(Stream, Descriptor).
text_property(Stream, _, position('$stream_position'(Characters, Line, Column, Characters))) :-
    character_count(Stream, Characters),
    line_count(Stream, Line),
    line_position(Stream, Column).
text_property(Stream, _, tty(true)) :-
    '$is_terminal'(Stream).
text_property(_, _, eof_action(eof_code)).
text_property(_, _, reposition(false)).
text_property(_, _, type(text)).
text_property(_, _, encoding(utf8)).

descriptor(user_input, 0).
descriptor(user_output, 1).
descriptor(user_error, 2).

%!  current_stream(?File, ?Mode, ?Stream)

current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Mode)),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   descriptor(Stream, Descriptor)
    ->  File = Descriptor
    ;   File = []
    ).

%!  stream_position_data(?Field, +Position, -Value)

stream_position_data(char_count, '$stream_position'(Value, _, _, _), Value).
stream_position_data(line_count, '$stream_position'(_, Value, _, _), Value).
stream_position_data(line_position, '$stream_position'(_, _, Value, _), Value).
stream_position_data(byte_count, '$stream_position'(_, _, _, Value), Value).

%!  copy_stream_data(+In, +Out)
%
%   Copies the rest of a text stream.

copy_stream_data(In, Out) :-
    repeat,
    read_string(In, 4096, Text),
    write(Out, Text),
    Text == "",
    !.
