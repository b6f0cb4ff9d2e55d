% The options of load_files/2, and of other built-ins that could pass them over unseen.
try(Goal) :- catch(( Goal -> Result = true ; Result = false ), error(Formal, _), functor(Formal, Result, _)), writeln(Result).
file(Text, File) :- tmp_file_stream(File, Out, [extension(pl)]), write(Out, Text), close(Out).

main :-
    file("plain.", Plain), file(":- module(first, []). one.", First), file(":- module(first, []). two.", Second),
    try(load_files(Plain, [must_be_module(true)])),
    try(load_files(no_such_file, [if(exists)])),
    load_files(First, [must_be_module(true)]),
    load_files(Second, [module(other)]), try(other:two),
    try(use_module(library(no_such_library))),

    create_prolog_flag(sealed, 1, [access(read_only)]), try(set_prolog_flag(sealed, 2)),
    create_prolog_flag(switch, true, [type(boolean)]), try(set_prolog_flag(switch, 7)),
    numbervars(f(X), 0, _, [functor_name = v]), print(X), nl,

    file_directory_name(Plain, Folder),
    try(absolute_file_name(Folder, _, [access(write)])),
    try(absolute_file_name(Folder, _, [file_type(regular)])),
    try(absolute_file_name(Plain, _, [file_type(unheard_of)])),
    set_time_file(Plain, _, [modified(1000)]), set_time_file(Plain, _, [access(5000)]), time_file(Plain, Time), print(Time), nl,
    open(Plain, write, Locked, [lock(write)]), write(Locked, new), close(Locked), read_file_to_string(Plain, New, []), print(New), nl,
    delete_file(Plain), open(Plain, write, Script, [create([read, execute])]), close(Script), try(access_file(Plain, execute)),
    maplist(delete_file, [Plain, First, Second]),

    interpolate_string("{A,none} {B,none} {@write(x)}", Filled, ['A'=1], [goals(true)]), print(Filled), nl.
