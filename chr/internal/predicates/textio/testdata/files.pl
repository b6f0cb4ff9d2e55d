% Goals on files whose outcome must be that of SWI-Prolog. They run in order, in
% an empty directory. To record them there:
%
%     swipl -q -g main -t halt files.pl > files.txt

:- encoding(utf8).

main :-
    forall(case(Name, Answer, Goal),
           ( catch(( Goal -> Outcome = Answer ; Outcome = fails ), error(Formal, _), brief(Formal, Outcome)),
             format("~w: ~q~n", [Name, Outcome]) )).

% Streams have other names there.
brief(Formal, Outcome) :-
    Formal =.. Parts,
    exclude(is_stream, Parts, Rest),
    Outcome =.. Rest.

writing(Options, Out, Goal) :- setup_call_cleanup(open(f, write, Out, Options), Goal, close(Out)).
reading(Options, In, Goal) :- setup_call_cleanup(open(f, read, In, Options), Goal, close(In)).
put_bytes(Bytes) :- writing([type(binary)], Out, maplist(put_byte(Out), Bytes)).
bytes(Bytes) :- read_file_to_codes(f, Bytes, [type(binary)]).
text(Text) :- read_file_to_string(f, Text, [encoding(utf8)]).
touch(File) :- open(File, write, Out), close(Out).
sorted(Template, Goal, Sorted) :- findall(Template, Goal, All), msort(All, Sorted).

case(Encoding, Bytes-Back, ( writing([encoding(Encoding)], Out, write(Out, Text)), bytes(Bytes),
                             read_file_to_string(f, Back, [encoding(Encoding)]) )) :-
    member(Encoding-Text, [utf8-'aé€', iso_latin_1-'aé', octet-'ÿ', utf16le-'a€😀', utf16be-'a€']).
case(mark(Encoding), Text-Found, ( writing([encoding(Encoding), bom(true)], Out, write(Out, 'é')),
                                   reading([], In, ( stream_property(In, encoding(Found)), read_string(In, _, Text) )) )) :-
    member(Encoding, [utf8, utf16le, utf16be]).
case(dos_out, Bytes, ( writing([newline(dos)], Out, format(Out, "a~nb", [])), bytes(Bytes) )).
case(dos_in, Text, reading([newline(dos)], In, read_string(In, _, Text))).
case(posix_in, Text, text(Text)).
case(lines, [A, B, C], reading([], In, ( read_line_to_codes(In, A), read_line_to_string(In, B), read_line_to_codes(In, C) ))).
case(returns, A-B, ( open_string("\ra\r\nb\r", In), read_line_to_codes(In, A), read_line_to_codes(In, B) )).
case(byte_of_text, _, ( open(f, read, In, [encoding(utf8)]), get_byte(In, _) )).
case(text_of_binary, C, reading([type(binary)], In, get_char(In, C))).
case(no_byte, _, writing([type(binary)], Out, put_byte(Out, 256))).
case(ends, [A, B, C, D], ( put_bytes(`a`), reading([], In,
        ( stream_property(In, end_of_stream(A)), get_char(In, _), get_char(In, B), get_char(In, C),
          stream_property(In, end_of_stream(D)) )) )).
case(past_end, _, ( open(f, read, In, [eof_action(error)]), get_char(In, _), get_char(In, _), get_char(In, _) )).
case(position, P-C, ( put_bytes([97, 10, 195, 169, 98, 99]), reading([encoding(utf8)], In,
        ( read_string(In, 3, _), stream_property(In, position(P)), read_string(In, _, _),
          set_stream_position(In, P), get_char(In, C) )) )).
case(seek, [A, B, C, D], reading([], In, ( seek(In, -1, eof, A), get_char(In, B), seek(In, -2, current, C), get_char(In, D) ))).
case(peek_string, A-B, reading([encoding(utf8)], In, ( peek_string(In, 3, A), peek_string(In, 99, B) ))).
case(pending, Codes, reading([type(binary)], In, ( get_byte(In, _), read_pending_codes(In, Codes, []) ))).
case(update, Text, ( open(f, update, Out), write(Out, x), close(Out), text(Text) )).
case(append, Text, ( open("f", append, Out), write(Out, y), close(Out), text(Text) )).
case(large, Length-Terms-Lines,
     ( writing([encoding(utf8)], Out, forall(between(1, 1200, I), format(Out, "~q.~n", [t(I, 'é €', "s")]))),
       reading([encoding(utf8)], In, ( repeat, get_char(In, end_of_file), !, line_count(In, Lines) )),
       reading([encoding(utf8)], Again, ( repeat, read(Again, Terms), Terms = t(1200, _, _), ! )),
       text(Text), string_length(Text, Length) )).
case(alias, C, ( open(`f`, read, _, [alias(in)]), get_char(in, C), close(in), \+ is_stream(in) )).
case(alias_taken, _, reading([alias(in)], _, open(f, read, _, [alias(in)]))).
case(refused(Goal), _, Goal) :-
    member(Goal, [ open(f, read, s), delete_file(none), size_file(none, 0), rename_file(none, other),
                   delete_directory(none), delete_directory(f), make_directory('none/below'),
                   directory_files(none, []), access_file(f, eat), exists_file(1) ]).
case(open(File, Mode, Options), opened, open(File, Mode, _, Options)) :-
    member(File-Mode-Options, [ none-read-[], 'none/f'-write-[], '.'-write-[], f(x)-read-[], f-eat-[], f-read-[colour(red)],
                                f-write-[type(red)], f-write-[encoding(red)], f-read-[eof_action(red)] ]).
case(comments, Term-Comments, ( open_string("% a\n% b\n\nf(/* c */ x). % d", In), read_term(In, Term, [comments(Pairs)]),
                                findall(Line-Text, ( member(P-Text, Pairs), stream_position_data(line_count, P, Line) ), Comments) )).
case(term_position, P, ( open_string("% a\n f(x).", In), read_term(In, _, [term_position(P)]) )).
case(string_bytes, [A, B, C], ( string_bytes(A, [97, 0, 172, 32], utf16le), string_bytes('é', B, utf16be), string_bytes(C, [233], utf8) )).
case(unrepresentable, _, string_bytes("€", _, iso_latin_1)).
case(tree, Paths, ( make_directory_path('d/e'), maplist(touch, ['d/a.pl', 'd/b.txt', 'd/.hidden', 'd/e/c.pl']),
                    sorted(Path, directory_member(d, Path, [recursive(true)]), Paths) )).
case(members(Options), Paths, sorted(Path, directory_member(d, Path, Options), Paths)) :-
    member(Options, [[extensions([pl]), recursive(true)], [hidden(false)], [matches('*.txt')], [file_type(directory)]]).
case(expand(Pattern), Files, expand_file_name(Pattern, Files)) :-
    member(Pattern, [none, 'no*', 'd/*', 'd/.h*', '*/*/?.pl', 'd/{a,b,z}.*', './d/[b-e]*', '[a']).
case(wildcard(Pattern, Text), matches, wildcard_match(Pattern, Text)) :-
    member(Pattern-Text, ['a*[x-z]{1,22}'-'a/by22', '[^a]'-b, 'a\\*'-'a*', 'a.c'-abc, '?'-'é']).
case(not_empty, _, delete_directory(d)).
case(copy, Names, ( copy_directory(d, copy), copy_file(f, copy), same_file(f, './f'), \+ same_file(f, 'copy/f'),
                    size_file(f, Size), size_file('copy/f', Size), directory_files(copy, All), msort(All, Names) )).
case(relative, A-B, ( relative_file_name('/a/b/c', '/a/d/e', A), relative_file_name(B, '/a/d/e', '../x') )).
case(moved, Files, ( working_directory(Old, d), touch(new), expand_file_name('*', Files), working_directory(_, Old),
                     exists_file('d/new') )).
case(not_moved, _, working_directory(_, f)).
case(time, Time, ( set_time_file(f, _, [modified(1000)]), time_file(f, Time) )).
case(temporary, Extension-Text, ( tmp_file_stream(File, Out, [extension(pl)]), write(Out, a), close(Out),
                                  file_name_extension(_, Extension, File), read_file_to_string(File, Text, []), delete_file(File) )).
case(deleted, Files, ( delete_directory_and_contents(d), delete_directory_contents(copy), expand_file_name('*/*', Files) )).
