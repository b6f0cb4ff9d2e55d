:- module(pure_input, [phrase_from_file/2]).

/** Parsing a file with a grammar

    ?- phrase_from_file(sequence(integer, "\n", Numbers), 'numbers.txt').

The whole file is read first.
*/

:- meta_predicate phrase_from_file(//, +).

%!  phrase_from_file(:Body, +File)

phrase_from_file(Body, File) :-
    read_file_to_codes(File, Codes, []),
    phrase(Body, Codes).
