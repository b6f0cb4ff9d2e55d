:- module(prolog_main, [main/0]).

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
