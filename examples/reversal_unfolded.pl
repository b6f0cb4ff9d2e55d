% Naive list reversal in linear time, by a hand-written unfolding scheme.
%
%   gochr unfold examples/reversal_unfolded.pl 'numlist(1, 17, _L), reversal(_L, Reversed)'

:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint reversal/2.

rec_unfold @ reversal(List, Reversed) <=>
    step([X|Xs], Xs, [X], OneStep),
    unf(reversal(List, Reversed), [OneStep, (reversal(In, Out) <=> In = [] | Out = [], true, true)], Rules),
    mip(reversal(List, Reversed), Rules).

% The rule that takes the elements of Front, an open list that ends in Tail, all
% at once. Backwards has the same elements in reverse.
step(Front, Tail, Backwards,
     (reversal(List, Reversed) <=> List = Front | true, reversal(Tail, Rest), append(Rest, Backwards, Reversed))).

% A copy of the open list goes in front of the list itself. As append/3 is
% associative, the two reversed parts can be joined now, once and for all.
simp_unf(Rule, Doubled) :-
    step(Front, Tail, Backwards, Rule),
    copy_term(Front-Tail-Backwards, Longer-Front-FirstBackwards),
    append(Backwards, FirstBackwards, AllBackwards),
    step(Longer, Tail, AllBackwards, Doubled).
