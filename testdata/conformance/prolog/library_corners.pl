% Less common uses of writef/2, format/2, dates, floats, grammars and term_factorized/3.
:- use_module(library(dcg/basics)).
:- use_module(library(pure_input)).
:- format_predicate(j, joined(_, _, _)).
joined(Number, A, B) :- write(Number:A+B).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl.

main :-
    writef('%t %q %d %r [%3l][%2r][%6c] \\1234\n', ['A b', 'A b', 1+2, ab, 2, abc, abc, abc]),
    format("~j ~3j~t~30|~w~n", [a, b, c, d, end]),
    forall(member(Date, [date(2021, 1, 3), date(2018, 12, 31), date(2023, 1, 1), date(2020, 14, 35)]),
           format_time(current_output, '%F %U %W %V %G %g%n', Date)),
    date_time_stamp(date(2020, 6, 15), Stamp), format_time(atom(Midnight), '%T', Stamp), format_time(atom(Seconds), '%s', date(2020, 6, 15)),
    atom_number(Seconds, Same), Same =:= Stamp, show(Midnight),
    parse_time('2020-06-15T10:00:00', Parsed), show(Parsed),
    forall(member(Float, [0.0, -0.3, 4, 5.0e-324, 1.0Inf]), ( float_parts(Float, M, B, E), show(M*B^E) )),
    bounded_number(Low, High, 1.0), show(Low-High),
    phrase(string_without([end], Tokens), [a, end], _), phrase(xinteger(Hex), `-1f`), phrase(digits(`12`), Digits), show([Tokens, Hex, Digits]),
    term_factorized(f(g(h(1)), g(h(1)), h(1), b(k(2)), b(k(2))), Skeleton, Substitution), show(Skeleton-Substitution),
    Cycle = a(Cycle), term_factorized(b(Cycle, Cycle), Open, Knots), show(Open-Knots),
    open_string("ab\ncd", In),
    catch(phrase_from_stream(("ab\nc", syntax_error(odd)), In), error(Formal, stream(_, Line, Column, Count)), show(Formal-Line-Column-Count)),
    tmp_file(escapes, File),
    forall(member(Mode, [prolog, unicode]),
           ( open(File, write, Out, [encoding(iso_latin_1)]), set_stream(Out, representation_errors(Mode)),
             format(Out, "~c~c", [0x20ac, 0x1f600]), close(Out), read_file_to_string(File, Text, []), writeln(Text) )),
    delete_file(File).
