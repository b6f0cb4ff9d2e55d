% Hand-written unfolding schemes for sum, reversal and sorting, after the paper.

sum(N, S) <=>
    sum_rule(1, 0, Step),
    unfolded(total(N, S), Step, (total(One, Sum) <=> One = 1 | Sum = 1, true, true)).
rev(List, Reversed) <=>
    rev_rule([X|Xs], Xs, [X], Step),
    unfolded(reversed(List, Reversed), Step, (reversed(In, Out) <=> In = [] | Out = [], true, true)).
isort(List, Sorted) <=>
    sort_rule([X|Xs], Xs, true, [X], Step),
    unfolded(sorted(List, Sorted), Step, (sorted(In, Out) <=> In = [] | Out = [], true, true)).

unfolded(Goal, Step, Base) :- unf(Goal, [Step, Base], Rules), mip(Goal, Rules).

sum_rule(Steps, Excess,
    (total(N, S) <=> N > Steps | M is N-Steps, total(M, T), S is Steps*N-Excess+T)).
rev_rule(Front, Tail, Back,
    (reversed(List, Reversed) <=> List = Front | true, reversed(Tail, Rest), append(Rest, Back, Reversed))).
sort_rule(Front, Tail, Merges, Run,
    (sorted(List, Sorted) <=> List = Front | Merges, sorted(Tail, Rest), merge(Run, Rest, Sorted))).

simp_unf(Rule, Doubled) :- Rule = (Head <=> _), double(Head, Rule, Doubled).

double(total(_, _), Rule, Doubled) :-
    sum_rule(Steps, Excess, Rule),
    Twice is 2*Steps, More is 2*Excess + Steps*Steps,
    sum_rule(Twice, More, Doubled).
double(reversed(_, _), Rule, Doubled) :-
    rev_rule(Front, Tail, Back, Rule),
    copy_term(t(Front, Tail, Back), t(Longer, Front, FirstBack)),
    append(Back, FirstBack, AllBack),
    rev_rule(Longer, Tail, AllBack, Doubled).
double(sorted(_, _), Rule, Doubled) :-
    sort_rule(Front, Tail, Merges, Run, Rule),
    copy_term(t(Front, Tail, Merges, Run), t(Longer, Front, FirstMerges, FirstRun)),
    Last = merge(FirstRun, Run, LongRun),
    ( Merges == true -> AllMerges = Last ; AllMerges = (FirstMerges, Merges, Last) ),
    sort_rule(Longer, Tail, AllMerges, LongRun, Doubled).
