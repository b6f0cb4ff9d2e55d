% A loop through the store: one rule replaces both of its constraints.
%
%   gochr -e 'total(0), count(100)' examples/counter.pl

:- use_module(library(chr)).
:- chr_constraint count/1, total/1.

add @ count(N), total(S) <=> N > 0 | T is S+N, M is N-1, total(T), count(M).
