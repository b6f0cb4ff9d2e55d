:- module(prolog_main, [main/0, argv_options/3]).

/** The entry point of a script

    :- initialization(main, main).

    main(Arguments) :- print(Arguments), nl.
*/

%!  main
%
%   Calls the program's main/1 with the command-line arguments. A program with
%   no main/1 is taken to have forgotten main/0.

main :-
    (   current_predicate(Module:main/1)
    ->  current_prolog_flag(argv, [_|Arguments]),
        Module:main(Arguments)
    ;   existence_error(procedure, main/0)
    ).

%!  argv_options(+Arguments, -Positional, -Options)
%
%   --name=value gives name(value), --name gives name(true) and --no-name gives
%   name(false). All that follows -- is positional.

argv_options([], [], []).
argv_options([Argument|Arguments], Positional, Options) :-
    (   Argument == '--'
    ->  Positional = Arguments,
        Options = []
    ;   atom_concat('--', Flag, Argument)
    ->  long_option(Flag, Option),
        Options = [Option|More],
        argv_options(Arguments, Positional, More)
    ;   Positional = [Argument|More],
        argv_options(Arguments, More, Options)
    ).

long_option(Flag, Option) :-
    (   sub_atom(Flag, Before, 1, After, =)
    ->  sub_atom(Flag, 0, Before, _, Dashed),
        sub_atom(Flag, _, After, 0, Text),
        ( atom_number(Text, Value) -> true ; Value = Text )
    ;   atom_concat('no-', Dashed, Flag)
    ->  Value = false
    ;   Dashed = Flag,
        Value = true
    ),
    atomic_list_concat(Words, -, Dashed),
    atomic_list_concat(Words, '_', Name),
    Option =.. [Name, Value].
