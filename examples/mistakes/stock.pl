% A mistake for docs/debugging.md: the last item cannot be sold.
:- use_module(library(chr)).
:- chr_constraint stock/2, sell/2.

sale @ sell(Item, N), stock(Item, M) <=> Left is M-N, Left > 0, stock(Item, Left).
