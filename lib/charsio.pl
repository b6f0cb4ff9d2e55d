:- module(charsio,
          [ format_to_chars/3, format_to_codes/3, write_to_chars/2, write_to_codes/2,
            with_output_to_chars/2, with_output_to_codes/2, read_from_chars/2, read_from_codes/2,
            read_term_from_chars/3, write_term_to_codes/3, write_length/3,
            format_to_chars/4, format_to_codes/4, write_to_chars/3, write_to_codes/3,
            with_output_to_chars/3, with_output_to_codes/3, atom_to_chars/2, number_to_chars/2,
            read_term_from_codes/3, open_chars_stream/2, open_codes_stream/2
          ]).

/** Input and output on lists of codes

    ?- format_to_codes("~w", [a], Codes).
    Codes = [97].

The names with `chars` are older, and also give codes.
*/

:- meta_predicate
    with_output_to_chars(0, -),
    with_output_to_codes(0, -),
    with_output_to_chars(0, -, ?),
    with_output_to_codes(0, -, ?).

format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
format_to_chars(Format, Arguments, Codes) :- format_to_codes(Format, Arguments, Codes).

write_to_codes(Term, Codes) :- format_to_codes("~w", [Term], Codes).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

write_term_to_codes(Term, Codes, Options) :- format_to_codes("~W", [Term, Options], Codes).

with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

% The same, for lists that end in Tail.
format_to_codes(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).
format_to_chars(Format, Arguments, Codes, Tail) :- format_to_codes(Format, Arguments, Codes, Tail).
write_to_codes(Term, Codes, Tail) :- format_to_codes("~w", [Term], Codes, Tail).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).

atom_to_chars(Atom, Codes) :- write_to_codes(Atom, Codes).
number_to_chars(Number, Codes) :- write_to_codes(Number, Codes).

open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

read_term_from_codes(Codes, Term, Options) :- read_term_from_chars(Codes, Term, Options).
read_from_codes(Codes, Term) :- read_term_from_chars(Codes, Term, []).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).

read_term_from_chars(Codes, Term, Options) :-
    read_term_from_atom(Codes, Term, [module(user)|Options]).

%!  write_length(+Term, -Length, +Options)
%
%   Length is that of what write_term/2 writes. Fails if it is over the option
%   max_length(Most).

write_length(Term, Length, Options) :-
    format(string(Text), "~W", [Term, Options]),
    string_length(Text, Length),
    \+ ( memberchk(max_length(Most), Options), Length > Most ).
