:- use_module(library(chr)).
:- chr_constraint stock/2, sell/2, wait/1.
:- dynamic sold/1.

restock @ stock(Item, A), stock(Item, B) <=> C is A + B, stock(Item, C).
sale    @ sell(Item, N), stock(Item, A) <=> A >= N | B is A - N, stock(Item, B), assertz(sold(Item)).
wait(X) ==> nonvar(X) | writeln(X).
