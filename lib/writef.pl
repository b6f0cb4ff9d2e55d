:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

/** The older formatted output

    ?- writef("%w has %4r%n\\n", [tank, 12, 0'l]).
    tank has   12l

%w writes a term, %q quotes it, %d ignores operators, and %p and %t print it. %s writes
a list of codes, %n one code, and %r a term as often as the next argument says.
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
special('%', [Argument, Times|Arguments], Arguments) -->
    [r], { Count is Times, forall(between(1, Count, _), write(Argument)) }.
special('%', [Argument|Arguments], Arguments) -->
    [d], { write_term(Argument, [ignore_ops(true), quoted(true)]) }.
special('%', [Argument|Arguments], Arguments) -->
    [Letter], { directive(Letter, Format), format(Format, [Argument]) }.
special('%', [Argument|Arguments], Arguments) -->
    decimal(Width), [Letter],
    {   format(string(Text), "~w", [Argument]),
        string_length(Text, Length),
        Spare is Width - Length,
        downcase_atom(Letter, Alignment),
        margins(Alignment, Spare, Before, After),
        tab(Before), write(Text), tab(After)
    }.
special(\, Arguments, Arguments) -->
    [Letter], { escape(Letter, Char), put_char(Char) }.
special(\, Arguments, Arguments) -->
    { member(Digits, [[_, _, _], [_, _], [_]]) },
    Digits,
    { phrase(decimal(Code), Digits), put_char(Code) }.

decimal(N) -->
    digits(Digits), { number_chars(N, Digits) }.

digits([Digit|Digits]) -->
    [Digit], { char_type(Digit, digit(_)) },
    (   digits(Digits)
    ->  []
    ;   { Digits = [] }
    ).

directive(w, "~w").
directive(q, "~q").
directive(t, "~p").
directive(p, "~p").
directive(s, "~s").
directive(n, "~c").

% A text that fills its columns still gets a space on the side that would be padded.
margins(l, Spare, 0, max(1, Spare)).
margins(r, Spare, max(1, Spare), 0).
margins(c, Spare, max(1, (Spare + 1) // 2), max(1, Spare // 2)).

escape(n, '\n').
escape(l, '\n').
escape(r, '\r').
escape(t, '\t').
escape(\, \).
escape('%', '%').
