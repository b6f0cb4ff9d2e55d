% argv_options/3 follows opt_type/3.
:- use_module(library(main)).
opt_type(verbose, verbose, boolean).
opt_type(v, verbose, boolean).
opt_type(n, count, nonneg).
opt_type(max_size, size, float).
opt_type(mode, mode, oneof([fast, slow])).

main :-
    forall(member(Arguments, [ ['-v', a, '-n', '3'], ['-vn4', '--', '-v'], ['--no-verbose', '--max-size=2', '--mode', fast],
                               ['--verbose=off'] ]),
           ( argv_options(Arguments, Positional, Options), print(Positional-Options), nl )).
