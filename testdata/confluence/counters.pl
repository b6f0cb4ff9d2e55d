% Counters with names. up(Name) adds 1 to one, and down(Name) takes 1 away.

:- use_module(library(chr)).
:- chr_constraint counter/2, up/1, down/1.

up   @ up(Name), counter(Name, N) <=> M is N+1, counter(Name, M).
down @ down(Name), counter(Name, N) <=> M is N-1, counter(Name, M).
