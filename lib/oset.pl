:- module(oset,
          [ oset_is/1, oset_addel/3, oset_delel/3, oset_union/3, oset_int/3, oset_diff/3,
            oset_dunion/2, oset_dint/2, oset_power/2
          ]).

/** Older names for the predicates of library(ordsets)

    ?- oset_power([a, b], Sets).
    Sets = [[], [a], [a, b], [b]].
*/

oset_is(Term) :- is_ordset(Term).
oset_addel(Set0, X, Set) :- ord_add_element(Set0, X, Set).
oset_delel(Set0, X, Set) :- ord_del_element(Set0, X, Set).
oset_union(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
oset_int(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).
oset_diff(Xs, Ys, Rest) :- ord_subtract(Xs, Ys, Rest).
oset_dunion(Sets, Union) :- ord_union(Sets, Union).
oset_dint(Sets, Common) :- ord_intersection(Sets, Common).

%!  oset_power(+Set, -Subsets)

oset_power(Set, Subsets) :-
    reverse(Set, Descending),
    foldl(with_and_without, Descending, [[]], All),
    sort(All, Subsets).

with_and_without(X, Without, Both) :-
    maplist(append([X]), Without, With),
    append(With, Without, Both).
