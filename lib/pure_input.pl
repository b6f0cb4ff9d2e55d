:- module(pure_input, [phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2]).

/** Parsing a file with a grammar

    ?- phrase_from_file(sequence(integer, "\n", Numbers), 'numbers.txt').

The whole file is read first.
*/

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%!  phrase_from_file(:Body, +File)
%!  phrase_from_file(:Body, +File, +OpenOptions)

phrase_from_file(Body, File) :-
    phrase_from_file(Body, File, []).

phrase_from_file(Body, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    phrase(Body, Codes).

%!  phrase_from_stream(:Body, +In)

phrase_from_stream(Body, In) :-
    read_stream_to_codes(In, Codes),
    phrase(Body, Codes).
