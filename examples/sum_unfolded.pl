% The sum of 1..N in about log2(N) steps, by a hand-written unfolding scheme.
%
%   gochr -e '_N is 2^1600, sum(_N, Sum)' examples/sum_unfolded.pl
%   gochr unfold examples/sum_unfolded.pl 'sum(100, Sum)'

:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint sum/2.

rec_unfold @ sum(N, Sum) <=>
    step(1, 0, OneStep),
    unf(sum(N, Sum), [OneStep, (sum(Last, Total) <=> Last = 1 | Total = 1, true, true)], Rules),
    mip(sum(N, Sum), Rules).

% The rule that adds the Count largest numbers at once. They come to Count*N,
% less the Shortfall 0 + 1 + ... + (Count-1).
step(Count, Shortfall,
     (sum(N, Sum) <=> N > Count | M is N-Count, sum(M, Rest), Sum is Count*N-Shortfall+Rest)).

% In a step twice as long, each number of the second half falls short by Count more.
simp_unf(Rule, Doubled) :-
    step(Count, Shortfall, Rule),
    Twice is 2*Count,
    Total is 2*Shortfall + Count*Count,
    step(Twice, Total, Doubled).
