:- module(streams, [stream_property/2, current_stream/3, stream_position_data/3,
                    copy_stream_data/2, copy_stream_data/3, read_pending_codes/3, read_pending_chars/3]).

/** Facts about streams

    ?- stream_property(Stream, alias(user_error)), stream_property(Stream, mode(Mode)).
    Stream = user_error, Mode = write.
*/

%!  stream_property(?Stream, ?Property)

stream_property(Stream, Property) :-
    (   var(Stream)
    ->  findall(Stream-Property, ( '$streams'(Streams), member(Stream, Streams), property(Stream, Property) ), Pairs)
    ;   findall(Stream-Property, property(Stream, Property), Pairs)
    ),
    member(Stream-Property, Pairs).

property(Stream, Property) :-
    '$stream_properties'(Stream, Properties),
    member(Property, Properties).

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
%!  copy_stream_data(+In, +Out, +Count)
%
%   Copies the rest of a stream, or at most Count characters.

copy_stream_data(In, Out) :-
    repeat,
    read_string(In, 16384, Text),
    write(Out, Text),
    string_length(Text, Length),
    Length < 16384,
    !.

copy_stream_data(In, Out, Count) :-
    read_string(In, Count, Text),
    write(Out, Text).

%!  read_pending_codes(+In, -Codes, ?Tail)
%!  read_pending_chars(+In, -Chars, ?Tail)
%
%   Reads a character, and those after it that have already arrived. At the end
%   of the input, the list and Tail are [].

read_pending_codes(In, Codes, Tail) :- read_pending(In, codes(Codes, Tail)).
read_pending_chars(In, Chars, Tail) :- read_pending(In, chars(Chars, Tail)).

read_pending(In, Sink) :-
    '$read_pending'(In, Text),
    format(Sink, "~s", [Text]),
    (   Text == ""
    ->  arg(2, Sink, [])
    ;   true
    ).
