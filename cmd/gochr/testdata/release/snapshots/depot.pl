% A module with a store and a dynamic predicate of its own, for shop.pl.
:- module(depot, [parcel/2]).
:- use_module(library(chr)).
:- chr_constraint parcel/2.
:- dynamic route/2.

parcel(A, _), parcel(B, Town) ==> A < B, Town \== nowhere | format("  ~w before ~w~n", [A, B]).
