% A mistake for docs/debugging.md: the result depends on the order of the rules.
:- use_module(library(chr)).
:- chr_constraint seat/0, request/1, cancel/1, seated/1.

book @ seat, request(Who) <=> seated(Who).
drop @ cancel(Who), request(Who) <=> true.
