% A solver for partial orders. It finds what follows from constraints between
% variables, without knowing their values.
%
%   gochr -e 'leq(A, B), leq(B, C)' examples/leq.pl
%   gochr -e 'leq(A, B), leq(B, C), leq(C, A)' examples/leq.pl

:- use_module(library(chr)).
:- chr_constraint leq/2.

reflexivity  @ leq(X, X) <=> true.
antisymmetry @ leq(X, Y), leq(Y, X) <=> X = Y.
idempotence  @ leq(X, Y) \ leq(X, Y) <=> true.
transitivity @ leq(X, Y), leq(Y, Z) ==> leq(X, Z).
