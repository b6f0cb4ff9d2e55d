:- use_module(library(chr)).
:- chr_constraint leq/2.

reflexivity  @ leq(X, X) <=> true.
antisymmetry @ leq(X, Y), leq(Y, X) <=> X = Y.
transitivity @ leq(X, Y), leq(Y, Z) ==> leq(X, Z).
