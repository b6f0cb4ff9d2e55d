:- module(pure_input,
          [ phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
            syntax_error//1, lazy_list_location//1, lazy_list_character_count//1
          ]).

/** Parsing a file with a grammar

    ?- phrase_from_file(sequence(integer, "\n", Numbers), 'numbers.txt').

The whole file is read first. While the grammar runs, the global variable '$parsed'
holds input(Source, Codes), so that the rest of the codes tells a place in the file.
*/

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%!  phrase_from_file(:Body, +File)
%!  phrase_from_file(:Body, +File, +OpenOptions)

phrase_from_file(Body, File) :-
    phrase_from_file(Body, File, []).

phrase_from_file(Body, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    parse(Body, file(File), Codes).

%!  phrase_from_stream(:Body, +In)

phrase_from_stream(Body, In) :-
    read_stream_to_codes(In, Codes),
    (   stream_property(In, file_name(File))
    ->  parse(Body, file(File), Codes)
    ;   parse(Body, stream(In), Codes)
    ).

parse(Body, Source, Codes) :-
    ( nb_current('$parsed', Outer) -> true ; Outer = [] ),
    b_setval('$parsed', input(Source, Codes)),
    phrase(Body, Codes),
    b_setval('$parsed', Outer).

%!  stream_to_lazy_list(+In, -Codes)

stream_to_lazy_list(In, Codes) :-
    read_stream_to_codes(In, Codes).

%!  syntax_error(+Error)//

syntax_error(Error) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Error), Location)) }.

%!  lazy_list_location(-Location)//
%
%   Location is file(Name, Line, Column, Count) or stream(In, Line, Column, Count).
%   In a list that no file gave it is end_of_file-Left, with the number of codes left.

lazy_list_location(Location, Rest, Rest) :-
    '$skip_list'(Left, Rest, _),
    (   nb_current('$parsed', input(Source, Codes)),
        length(Codes, Length),
        Count is Length - Left,
        Count >= 0,
        length(Passed, Count),
        append(Passed, After, Codes),
        After == Rest
    ->  foldl(advance, Passed, 1-0, Line-Column),
        Source =.. [Kind, Name],
        Location =.. [Kind, Name, Line, Column, Count]
    ;   Location = end_of_file-Left
    ).

advance(Code, Line0-Column0, Line-Column) :-
    (   Code == 0'\n
    ->  Line is Line0 + 1, Column = 0
    ;   Code == 0'\t
    ->  Line = Line0, Column is (Column0 \/ 7) + 1
    ;   Line = Line0, Column is Column0 + 1
    ).

%!  lazy_list_character_count(-Count)//

lazy_list_character_count(Count) -->
    lazy_list_location(Location),
    { Location = end_of_file-_ -> Count = Location ; arg(4, Location, Count) }.
