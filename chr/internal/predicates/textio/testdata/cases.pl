% Goals whose output and outcome must be those of SWI-Prolog. To record them:
%
%     swipl -q -g main -t halt cases.pl > answers.txt

main :-
    forall(case(Goal), record(Goal)).

record(Goal) :-
    shown(Goal, Before),
    with_output_to(string(Output), outcome(Goal, Outcome)),
    shown(Outcome, After),
    format("~s prints ~q, ~s~n", [Before, Output, After]).

outcome(Goal, Outcome) :-
    catch(( Goal -> success(Goal, Outcome) ; Outcome = fails ), error(Formal, _), Outcome = raises(Formal)).

success(gives(Answer, _), gives(Answer)) :- !.
success(_, succeeds).

shown(Term, Text) :-
    format(string(Text), "~k", [Term]).

% gives(?Answer, :Goal): Answer is recorded too.
gives(_, Goal) :- call(Goal).

% from(+Text, :Goal): Goal reads Text from the current input.
from(Text, Goal) :-
    open_string(Text, In),
    current_input(Old),
    setup_call_cleanup(set_input(In), Goal, ( set_input(Old), close(In) )).

cyclic(Writer) :-
    X = f(X, Y, g(Y)), Y = [a|Y],
    call(Writer, X).

portray(secret(_)) :- write('<hidden>').

:- multifile prolog:message//1.
prolog:message(low(What)) --> ['~w is'-[What], nl, ansi(bold, '~w', [low])].

:- dynamic stock/2, empty/0.
stock(tea, "green").
stock(A, B) :- stock(B, A), ( A = 1 -> true ; \+ B = [_|_] ).

case(format(Format, Arguments)) :-
    member(Format-Arguments,
           [ "~w ~w"-[a], "~w"-[a, b], "hello"-x, "~w"-"abc", "~w"-[a|b], "~w"-(m:a), "~i~w"-[a, b], "~i"-[],
             [126, 119]-[a], [~, w]-[a], f(x)-[], _-[], 1-[], []-[], "~z"-[], "~3~"-[], "~5w|"-[a],
             "~d"-[1.5], "~d"-[a], "~d"-[1+2], "~d"-[_], "~:d"-[1234567], "~I"-[1234567], "~2I"-[1234567],
             "~r"-[10], "~1r"-[10], "~37r"-[10], "~8r"-[-9], "~36R"-[7**30],
             "~a~a~a"-[1, 1.5, "s"], "~a"-[f(x)], "~a"-[[]], "~s~s~s"-[abc, [a, b], []], "~s"-[1], "~2s"-["abc"],
             "~c"-[a], "~c"-[-1], "~0c"-[65], "~*c"-[3, 955], "~*c"-[a, 65], "~*c"-[-1, 65], "~*c"-[],
             "~f"-[a], "~f ~e ~g"-[inf, -inf, nan], "a~Nb~N~Nc~0n~2n"-[], "~N"-[],
             "~k"-[['A', X, X, _, 1+2]], "~W"-[f('A', b), [quoted(true), spacing(next_argument)]],
             "~p ~w"-[f(secret(1), 'A'), [x]], "~@ ~w"-[write(x), f(y)], "a~@b"-[fail], "a~@"-[atom_length(_, _)],
             "~t~@~6|"-[format("~w", [in])], "~w~t~5|~w~t~3+~w"-[abcdefg, b, c], "~`*t~w~`-t~10|x"-[abc],
             "ab~|~t~w~5+"-[c], "~w~t~5+~w~n~w~t~5+~w"-[a, b, c, d], "~w~6|x"-['a\nb'], "~ta"-[],
             "~w~5|~w~3|~w~2+x"-[a, b, c], "~42t~5|"-[], "a~+b~+c"-[], "a~tb~w"-[] ]).
case(format(Format, [Width])) :-
    member(Format, ["~`at~`bt~`ct~*|", "~`at~`bt~`ct~`dt~*|"]),
    between(4, 7, Width).
case(format("~*d ~*D", [Decimals, N, Decimals, N])) :-
    member(N, [0, -5, 999, -1234567, 10**21]),
    member(Decimals, [0, 1, 3]).
case(format("~*f ~*e ~*g", [Precision, N, Precision, N, Precision, N])) :-
    member(N, [0, 0.0, -0.0, 0.5, 2.5, -0.001, 0.125, 0.015, 0.00001, 9.995, 999999.5, 1234567.0, 1.0e22,
               5.0e-324, 25, -125, 10**30]),
    member(Precision, [0, 1, 2, 6, 20]).
case(Goal) :-
    member(Goal,
           [ tab(-1), tab(1+2), tab(a), tab(1.0), put_char(a), put_char(ab), put_char(_), put_code(97), put(97),
             ( write(abc), format("~t~w~5|", [x]) ), ( write('a\nb'), format("~N") ),
             write(nowhere, a), write(_, a), write(1, a), write(user_input, a), nl(nowhere),
             writeln(current_output, 'A b'), print([secret(1), 'A', '$VAR'(1)]), display(1+'A'),
             write_canonical(f(X, _, X, "s", '$VAR'(1), [a, b], {a})), term_to_atom(_, 'foo('),
             cyclic(write), cyclic(print), cyclic(portray_clause),
             write_term(a, [unknown(x)]), write_term(a, [quoted(x)]), write_term(a, _), write_term(a, [_]),
             write_term(a, x), write_term('A', [quoted=true]), write_term('A', [quoted]),
             write_term(f(X, Y), [variable_names(['X'=X, 'Y'=Y, 'Z'=X])]), write_term('$VAR'(1), []),
             write_term([1, 2, 3, 4, 5, 6], [max_depth(3)]), write_term((a, b), [priority(999)]),
             write_term(a+b, [fullstop(true), nl(true)]), write_term(+, [fullstop(true)]),
             write_term(secret(1), [portray(true)]), write_term(a, [spacing(wide)]),
             portray_clause(f(X, Y, X, 'A', "s")), listing(stock), listing(empty/0), listing(missing/3), listing(3),
             writef('%w\\n%s%5l|%5r|%5c|%', [x, [65], a, b, c]), ansi_format([bold], "a~w", [x]),
             print_message_lines(current_output, 'P ', ['a~w'-[x], nl, b]),
             gives(A, message_to_string(low(fuel), A)),
             gives(A, format(atom(A), "~w", [1])), gives(A, format(chars(A), "ab", [])),
             gives(A-B, format(codes(A, B), "ab", [])), format(atom(a), "b", []), format(sink(1), "b", []),
             gives(A-B, with_output_to(string(A), ( member(B, [1, 2]), write(B) ))),
             gives(A-B, with_output_to(atom(A), ( write(a), with_output_to(codes(B), write(b)), write(c) ))),
             ( \+ with_output_to(atom(_), ( write(lost), fail )), write(kept) ),
             ( catch(with_output_to(atom(_), ( write(lost), throw(x) )), x, true), write(kept) ),
             with_output_to(_, true), gives(A, ( write(ab), line_position(current_output, A) )),
             current_output(nowhere), current_output(1), set_output(user_input), set_input(user_error),
             close(nowhere), is_stream(user_error), is_stream(nowhere), get_char(user_output, _),
             gives(A, stream_property(user_error, alias(A))), stream_property(nowhere, _),
             gives(A, stream_property(current_output, mode(A))), set_stream(user_output, encoding(utf8)),
             set_stream(user_output, colour(red)),
             gives(A, ( open_string("x", In), set_stream(In, alias(text)), get_char(text, A),
                        stream_property(Same, alias(text)), Same == In, close(text), \+ is_stream(text) )),
             from("ab", copy_stream_data(current_input, current_output)), gives(A, write_length(f('A'), A, [])),
             gives(A, with_output_to_chars(write(a), A)), gives(A, format_to_codes("~w", [a], A)),
             gives(A, write_to_codes('A', A)), gives(A, read_from_chars(`f(X, X).`, A)),
             gives(A, term_to_atom(f('A b', "s", '$VAR'(1), 1+2), A)), gives(A, term_to_atom(A, 'f(X, Y, X)')),
             gives(A, term_to_atom(A, '')), gives(A, term_to_atom(A, 'a. b')), gives(A, term_to_atom(A, 1)),
             term_to_atom(_, 'a b'), gives(A, term_string(f('A'), A)), gives(A, term_string(f('A'), A, [quoted(false)])),
             gives(A-B, term_string(A, "f(X)", [variable_names(B)])), gives(A-B, atom_to_term('f(X,_,_Z)', A, B)),
             atom_to_term(_, _, _), gives(A, read_term_from_atom('"a"', A, [double_quotes(codes)])),
             gives(A, sformat(A, "~w", [a])), gives(A, swritef(A, '%w-%d', [a, 1])) ]).
case(gives(Answer, from(Text, Goal))) :-
    member(Text/Answer/Goal,
           [ "a. b.%c\n"/[A, B, C]/( read(A), read(B), read(C) ),
             "a.\nb"/[A, B]/( read(A), get_char(B) ),
             "f(X, Y, X, _Z)."/[A, B, C, D]/read_term(A, [variable_names(B), variables(C), singletons(D)]),
             "a b. c."/[A, B]/( catch(read(_), error(A, _), true), read(B) ),
             "a b. c."/A/read_term(A, [syntax_errors(quiet)]),
             "a"/A/read(A),
             "\n\n  a."/A/( read_term(_, [term_position(P)]), stream_position_data(line_count, P, A) ),
             "\xe9\"/[A, B, C, D]/( peek_char(A), get_code(B), peek_code(C), get_char(D) ),
             " a-bc"/[A, B]/( get(A), skip(0'b), get0(B), at_end_of_stream ),
             "a\nb"/[A, B]/( skip(b), line_count(current_input, A), character_count(current_input, B) ),
             "a\r\n\nb"/L/findall(A, ( between(1, 4, _), read_line_to_string(current_input, A) ), L),
             "a\n"/[A, B]/( read_line_to_codes(current_input, A), read_line_to_codes(current_input, B) ),
             "a\nb"/[A, C]/( read_line_to_codes(current_input, A, B), read_line_to_codes(current_input, B, C) ),
             "abcde"/[A, B, C]/( read_string(current_input, 2, A), read_string(current_input, B, C) ),
             " a ,b"/[A, B]/read_string(current_input, ",", " ", A, B),
             "ab"/A/read_stream_to_codes(current_input, A) ]).
