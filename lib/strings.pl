:- module(strings, [string_lines/2, normalize_space/2, text_concat/3]).

/** Text utilities

    ?- normalize_space(atom(A), "  two   words ").
    A = 'two words'.

Most predicates on atoms and strings are built in.
*/

%!  string_lines(?String, ?Lines)

string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [""], Terminated),
        atomics_to_string(Terminated, "\n", String)
    ;   split_string(String, "\n", "\r", Parts),
        (   append(Complete, [""], Parts)
        ->  Lines = Complete
        ;   Lines = Parts
        )
    ).

%!  normalize_space(+Output, +Text)
%
%   Writes the words of Text, one space apart, to an output of format/3.

normalize_space(Output, Text) :-
    atom_string(Text, String),
    White = " \t\n\r\v\f",
    split_string(String, White, White, Words),
    atomics_to_string(Words, " ", Normal),
    format(Output, "~s", [Normal]).

%!  text_concat(?Prefix, ?Suffix, ?Whole)
%
%   As atom_concat/3, for text in any form. What it binds is a string if any
%   argument is one, else a list if any is one, else an atom.

text_concat(Prefix, Suffix, Whole) :-
    Texts = [Prefix, Suffix, Whole],
    maplist(given_string, Texts, Strings),
    Strings = [P, S, W],
    string_concat(P, S, W),
    common_form(Texts, Form),
    maplist(result(Form), Texts, Strings).

given_string(Text, String) :-
    (   var(Text)
    ->  true
    ;   atom_string(Text, String)
    ).

common_form(Texts, Form) :-
    (   member(Text, Texts), string(Text)
    ->  Form = (=)
    ;   member(Text, Texts), is_list(Text), Text = [First|_]
    ->  (   integer(First)
        ->  Form = string_codes
        ;   Form = string_chars
        )
    ;   Form = string_to_atom
    ).

result(Form, Text, String) :-
    (   var(Text)
    ->  call(Form, String, Text)
    ;   true
    ).
