% Insertion sort in time n log(n), by a hand-written unfolding scheme that
% turns it into a merge sort.
%
%   gochr unfold examples/sorting_unfolded.pl 'sorting([5, 3, 7, 1, 6, 2], Sorted)'

:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint sorting/2.

rec_unfold @ sorting(List, Sorted) <=>
    step([X|Xs], Xs, true, [X], OneStep),
    unf(sorting(List, Sorted), [OneStep, (sorting(In, Out) <=> In = [] | Out = [], true, true)], Rules),
    mip(sorting(List, Sorted), Rules).

% The rule that takes the elements of Front, an open list that ends in Tail, all
% at once. The goal Merges sorts them into Run.
step(Front, Tail, Merges, Run,
     (sorting(List, Sorted) <=> List = Front | Merges, sorting(Tail, Rest), merge(Run, Rest, Sorted))).

% A copy of the open list goes in front of the list itself. As merge/3 is
% associative, their two runs can be merged before either meets the rest.
simp_unf(Rule, Doubled) :-
    step(Front, Tail, Merges, Run, Rule),
    copy_term(parts(Front, Tail, Merges, Run), parts(Longer, Front, FirstMerges, FirstRun)),
    Last = merge(FirstRun, Run, LongRun),
    (   Merges == true
    ->  AllMerges = Last
    ;   AllMerges = (FirstMerges, Merges, Last)
    ),
    step(Longer, Tail, AllMerges, LongRun, Doubled).
