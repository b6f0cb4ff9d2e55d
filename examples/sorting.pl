% Insertion sort, in time quadratic in the length.
%
%   gochr -e 'sorting([3, 1, 2], Sorted)' examples/sorting.pl

:- use_module(library(chr)).
:- chr_constraint sorting/2.

sorting([], Sorted) <=> Sorted = [].
sorting([X|Xs], Sorted) <=> sorting(Xs, Rest), merge([X], Rest, Sorted).
