% A program with three mistakes, for the messages shown in docs/cli.md.
:- use_module(library(chr)).
:- chr_constraint edge/2, path/2.
start @ egde(X, Y) ==> path(X, Y).
drop  @ path(_, _) <=> true.
loop  @ path(X, X) <=> writeln(cycle).

main :- maplist(edge(a, [b, c]).
