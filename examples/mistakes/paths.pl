% A mistake for docs/debugging.md: a cycle of edges makes it loop.
:- use_module(library(chr)).
:- chr_constraint edge/2, path/2.

start  @ edge(X, Y) ==> path(X, Y).
extend @ edge(X, Y), path(Y, Z) ==> path(X, Z).
once   @ path(X, Y) \ path(X, Y) <=> true.
