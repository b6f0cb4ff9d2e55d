% While a file loads, expand_term/2 hands rules and declarations to the CHR compiler, from a hook or a directive.
:- use_module(library(chr)).
:- expand_term((:- chr_constraint a/1, b/1), Nothing), print(Nothing), nl.
term_expansion(relay(Prefix), []) :- atom_concat(Prefix, '_made', Atom), expand_term((named @ a(X) <=> b(X-Atom)), _).
relay(newly).
main :- garbage_collect_atoms, a(1), find_chr_constraint(b(B)), print(B), nl.
