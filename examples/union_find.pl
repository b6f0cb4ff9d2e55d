% Disjoint sets with union by rank and path compression. The rules are the
% textbook algorithm, and run in its nearly linear time.
%
%   gochr -g 'groups([a-b, c-d, e-f, b-d], Gs), print(Gs), nl' examples/union_find.pl

:- use_module(library(chr)).
:- op(700, xfx, ~>).
:- chr_constraint make/1, union/2, find/2, link/2, root/2, (~>)/2.

make  @ make(A) <=> root(A, 0).
union @ union(A, B) <=> find(A, X), find(B, Y), link(X, Y).

compress @ A ~> Parent, find(A, Root) <=> find(Parent, Root), A ~> Root.
found    @ root(A, _) \ find(A, Root) <=> Root = A.

same  @ link(A, A) <=> true.
left  @ link(A, B), root(A, N), root(B, M) <=> N >= M | B ~> A, K is max(N, M + 1), root(A, K).
right @ link(A, B) <=> link(B, A).

%!  groups(+Pairs, -Groups) is det.
%   Groups are the connected components of the graph whose edges are Pairs.
groups(Pairs, Groups) :-
    pairs_keys_values(Pairs, Lefts, Rights),
    append(Lefts, Rights, Mentioned),
    sort(Mentioned, Nodes),
    maplist(make, Nodes),
    maplist(union, Lefts, Rights),
    map_list_to_pairs(find, Nodes, ByRoot),
    keysort(ByRoot, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    pairs_values(Grouped, Unordered),
    sort(Unordered, Groups).
