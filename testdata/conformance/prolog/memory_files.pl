% library(memfile), in each mode.
:- use_module(library(memfile)).
put(File, Mode, Text) :- open_memory_file(File, Mode, Out), write(Out, Text), close(Out), show(File).
show(File) :- memory_file_to_codes(File, Codes), print(Codes), nl.
try(Goal) :- catch(Goal, error(Formal, _), ( functor(Formal, Name, _), writeln(Name) )).

main :-
    new_memory_file(File),
    put(File, write, abc), put(File, append, '\xe9\'), put(File, update, x), put(File, insert, y),
    size_memory_file(File, Characters), size_memory_file(File, Bytes, octet), print(Characters-Bytes), nl,
    insert_memory_file(File, 1, "\n"), delete_memory_file(File, 2, 1), show(File),
    memory_file_line_position(File, Line, Column, 3), memory_file_substring(File, 2, 2, _, Part), print(Line-Column-Part), nl,
    open_memory_file(File, read, In, [free_on_close(true)]), try(open_memory_file(File, read, _)),
    read_line_to_string(In, First), print(First), nl, close(In),
    atom_to_memory_file('f(x).', Fixed), try(open_memory_file(Fixed, write, _)),
    open_memory_file(Fixed, read, Again), read(Again, Term), print(Term), nl, free_memory_file(Fixed).
