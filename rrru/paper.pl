% The three recursions of the paper's tables, and their inputs.

:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint sum/2, reversal/2, sorting/2.
:- rrru([sum/2, reversal/2, sorting/2]).

sum(1, Sum) <=> Sum = 1.
sum(N, Sum) <=> N > 1 | M is N-1, sum(M, Rest), Sum is N+Rest.

reversal([], Reversed) <=> Reversed = [].
reversal([X|Xs], Reversed) <=> reversal(Xs, Rest), append(Rest, [X], Reversed).

sorting([], Sorted) <=> Sorted = [].
sorting([X|Xs], Sorted) <=> sorting(Xs, Rest), merge([X], Rest, Sorted).

permutation_of(N, Shuffled) :-
    set_random(seed(1)),
    numlist(1, N, Numbers),
    random_permutation(Numbers, Shuffled).
