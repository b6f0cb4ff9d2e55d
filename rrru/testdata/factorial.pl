:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint factorial/2.
:- rrru(factorial/2).

factorial(0, F) <=> F = 1.
factorial(N, F) <=> N > 0 | M is N-1, factorial(M, G), F is N*G.
