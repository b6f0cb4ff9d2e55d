% Naive list reversal, in time quadratic in the length.
%
%   gochr -e 'reversal([a, b, c], Reversed)' examples/reversal.pl

:- use_module(library(chr)).
:- chr_constraint reversal/2.

reversal([], Reversed) <=> Reversed = [].
reversal([X|Xs], Reversed) <=> reversal(Xs, Rest), append(Rest, [X], Reversed).
