:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

/** The older formatted output

    ?- writef("%w has %4r%n\\n", [tank, 12, 0'l]).
    tank has   12l

%w and %d write a term, %p prints it, %s writes a list of codes and %n one code.
%Nl, %Nr and %Nc write a term left, right or centred in N columns. %f flushes.
A backslash followed by n or l is a newline; by t, a tab; by a digit, a decimal code.
*/

%!  writef(+Template)
%!  writef(+Template, +Arguments)

writef(Template) :-
    writef(Template, []).

writef(Template, Arguments) :-
    text_to_string(Template, String),
    string_chars(String, Chars),
    write_template(Chars, Arguments).

%!  swritef(-String, +Template)
%!  swritef(-String, +Template, +Arguments)

swritef(String, Template) :-
    swritef(String, Template, []).

swritef(String, Template, Arguments) :-
    with_output_to(string(String), writef(Template, Arguments)).

write_template([], _).
write_template([Char|Chars0], Arguments0) :-
    (   special(Char, Arguments0, Arguments, Chars0, Chars)
    ->  write_template(Chars, Arguments)
    ;   put_char(Char),
        write_template(Chars0, Arguments0)
    ).

special('%', Arguments, Arguments) -->
    [f], { flush_output }.
special('%', [Argument|Arguments], Arguments) -->
    [Letter], { directive(Letter, Format), format(Format, [Argument]) }.
special('%', [Argument|Arguments], Arguments) -->
    decimal(Width), [Letter],
    {   alignment(Letter, Format),
        format(string(Padded), Format, [Argument, Width]),
        write(Padded)
    }.
special(\, Arguments, Arguments) -->
    [Letter], { escape(Letter, Char), put_char(Char) }.
special(\, Arguments, Arguments) -->
    decimal(Code), { put_char(Code) }.

decimal(N) -->
    digits(Digits), { number_chars(N, Digits) }.

digits([Digit|Digits]) -->
    [Digit], { char_type(Digit, digit(_)) },
    (   digits(Digits)
    ->  []
    ;   { Digits = [] }
    ).

directive(w, "~w").
directive(d, "~w").
directive(p, "~p").
directive(s, "~s").
directive(n, "~c").

alignment(l, "~w~t~*|").
alignment(r, "~t~w~*|").
alignment(c, "~t~w~t~*|").
alignment('L', "~w~t~*|").
alignment('R', "~t~w~*|").
alignment('C', "~t~w~t~*|").

escape(n, '\n').
escape(l, '\n').
escape(r, '\r').
escape(t, '\t').
escape(\, \).
escape('%', '%').
