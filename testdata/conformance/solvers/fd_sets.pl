% FD sets, and automata whose counters read a template.
:- use_module(library(clpfd)).

shown(Name, Set, Goal) :- ( Goal -> fdset_to_range(Set, R) ; R = no ), format("~w: ~q~n", [Name, R]).
all(Name, T, G) :- findall(T, G, L), format("~w: ~q~n", [Name, L]).

weight(Pairs, Total) :-
    pairs_keys(Pairs, Taken),
    automaton(Pairs, _-W, Taken, [source(s), sink(s)], [arc(s,0,s), arc(s,1,s,[C+W])], [C], [0], [Total]).

main :-
    range_to_fdset(1..3 \/ 7 \/ 10..sup, A), list_to_fdset([9,2,3,7,2,10], B), empty_fdset(E),
    shown(union, S1, fdset_union(A, B, S1)),
    shown(unions, S2, fdset_union([B, E, A], S2)),
    shown(intersection, S3, fdset_intersection(A, B, S3)),
    shown(nothing, S4, fdset_intersection(A, E, S4)),
    shown(subtract, S5, fdset_subtract(A, B, S5)),
    shown(complement, S6, fdset_complement(A, S6)),
    shown(everything, S7, fdset_complement(E, S7)),
    shown(add, S8, fdset_add_element(B, 8, S8)),
    shown(delete, S9, fdset_del_element(A, 12, S9)),
    shown(interval, S10, fdset_interval(S10, inf, 4)),
    shown(built, S11, (fdset_parts(S11, -5, 0, B))),
    shown(of_variable, S12, (X in_set A, X #< 11, fd_set(X, S12))),
    all(parts, L-H-R, (fdset_parts(A, L, H, Rest), fdset_to_range(Rest, R))),
    all(ends, L-H, (member(S, [A,B,E]), fdset_min(S, L), fdset_max(S, H))),
    all(sizes, N, (member(S, [A,B,E]), fdset_size(S, N))),
    all(lists, L, (member(S, [B,E]), fdset_to_list(S, L))),
    all(members, M, (between(0, 11, M), fdset_member(M, A))),
    all(singleton, M, (fdset_singleton(S, 4), fdset_singleton(S, M) ; fdset_singleton(B, M))),
    all(empty_intervals, L-H, (member(L-H, [1-0, 1-1, inf-sup]), empty_interval(L, H))),
    all(sets, I, (nth1(I, [A, E, foo, _], S), is_fdset(S))),
    forall(member(P, [fdset_subset, fdset_disjoint, fdset_intersect, fdset_eq]),
           all(P, I-J, (nth1(I, [A,B,S3], S), nth1(J, [A,B,S6], T), call(P, S, T)))),
    all(weight, T, weight([1-5, 0-7, 1-11], T)),
    all(subsets, [P,Q,R], (weight([P-5, Q-7, R-12], 12), label([P,Q,R]))).
