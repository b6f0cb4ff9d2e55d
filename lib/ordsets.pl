:- module(ordsets,
          [ is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_seteq/2, ord_memberchk/2,
            ord_add_element/3, ord_insert/3, ord_del_element/3, ord_selectchk/3,
            ord_subset/2, ord_disjoint/2, ord_intersect/2, ord_intersect/3,
            ord_intersection/2, ord_intersection/3, ord_intersection/4,
            ord_subtract/3, ord_symdiff/3, ord_union/2, ord_union/3, ord_union/4
          ]).

/** Sets as ordered lists

    ?- ord_union([a, c], [b, c], Set).
    Set = [a, b, c].

A set is a list in the standard order of terms, without duplicates. Operations
on two sets take time linear in their sizes.
*/

%!  is_ordset(@Term)

is_ordset(Term) :-
    is_list(Term),
    sort(Term, Set),
    Set == Term.

%!  list_to_ord_set(+List, -Set)

list_to_ord_set(List, Set) :-
    sort(List, Set).

%!  ord_empty(?Set)

ord_empty([]).

%!  ord_seteq(+Xs, +Ys)

ord_seteq(Xs, Ys) :-
    Xs == Ys.

%!  ord_memberchk(@X, +Set)

ord_memberchk(X, [Y|Ys]) :-
    (   X @> Y
    ->  ord_memberchk(X, Ys)
    ;   X == Y
    ).

%!  ord_add_element(+Set0, +X, -Set)
%!  ord_insert(+Set0, +X, -Set)

ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Set) :-
    (   Y @< X
    ->  Set = [Y|More],
        ord_add_element(Ys, X, More)
    ;   Y == X
    ->  Set = [Y|Ys]
    ;   Set = [X, Y|Ys]
    ).

ord_insert(Set0, X, Set) :-
    ord_add_element(Set0, X, Set).

%!  ord_del_element(+Set0, +X, -Set)

ord_del_element(Set0, X, Set) :-
    ord_subtract(Set0, [X], Set).

%!  ord_selectchk(+X, ?Set, ?Rest)
%
%   Set is Rest plus X, which is not in Rest.

ord_selectchk(X, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(X, Set),
        ord_del_element(Set, X, Rest)
    ;   \+ ord_memberchk(X, Rest),
        ord_add_element(Rest, X, Set)
    ).

%!  ord_subset(+Subset, +Set)

ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :-
    (   X == Y
    ->  ord_subset(Xs, Ys)
    ;   X @> Y,
        ord_subset([X|Xs], Ys)
    ).

%!  ord_intersect(+Xs, +Ys)
%!  ord_disjoint(+Xs, +Ys)

ord_intersect([X|Xs], [Y|Ys]) :-
    (   X == Y
    ->  true
    ;   X @< Y
    ->  ord_intersect(Xs, [Y|Ys])
    ;   ord_intersect([X|Xs], Ys)
    ).

ord_disjoint(Xs, Ys) :-
    \+ ord_intersect(Xs, Ys).

%!  ord_intersection(+Sets, -Common)
%!  ord_intersection(+Xs, +Ys, -Common)
%!  ord_intersect(+Xs, +Ys, -Common)
%!  ord_intersection(+Xs, +Ys, -Common, -OnlyInYs)

ord_intersection([], []).
ord_intersection([Set|Sets], Common) :-
    foldl(ord_intersection, Sets, Set, Common).

ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :-
    intersection(Ys, X, Xs, Common).

intersection([], _, _, []).
intersection([Y|Ys], X, Xs, Common) :-
    (   X == Y
    ->  Common = [X|More],
        ord_intersection(Xs, Ys, More)
    ;   X @< Y
    ->  intersection(Xs, Y, Ys, Common)
    ;   intersection(Ys, X, Xs, Common)
    ).

ord_intersect(Xs, Ys, Common) :-
    ord_intersection(Xs, Ys, Common).

ord_intersection(Xs, Ys, Common, OnlyInYs) :-
    ord_intersection(Xs, Ys, Common),
    ord_subtract(Ys, Xs, OnlyInYs).

%!  ord_subtract(+Xs, +Ys, -Rest)

ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Rest) :-
    difference(Ys, X, Xs, Rest).

difference([], X, Xs, [X|Xs]).
difference([Y|Ys], X, Xs, Rest) :-
    (   X == Y
    ->  ord_subtract(Xs, Ys, Rest)
    ;   X @< Y
    ->  Rest = [X|More],
        ord_subtract(Xs, [Y|Ys], More)
    ;   difference(Ys, X, Xs, Rest)
    ).

%!  ord_symdiff(+Xs, +Ys, -InJustOne)

ord_symdiff(Xs, Ys, InJustOne) :-
    ord_subtract(Xs, Ys, OnlyInXs),
    ord_subtract(Ys, Xs, OnlyInYs),
    ord_union(OnlyInXs, OnlyInYs, InJustOne).

%!  ord_union(+Sets, -Union)
%!  ord_union(+Xs, +Ys, -Union)
%!  ord_union(+Xs, +Ys, -Union, -OnlyInYs)

ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :-
    union(Ys, X, Xs, Union).

union([], X, Xs, [X|Xs]).
union([Y|Ys], X, Xs, [Least|More]) :-
    (   X == Y
    ->  Least = X,
        ord_union(Xs, Ys, More)
    ;   X @< Y
    ->  Least = X,
        union(Xs, Y, Ys, More)
    ;   Least = Y,
        union(Ys, X, Xs, More)
    ).

ord_union(Xs, Ys, Union, OnlyInYs) :-
    ord_union(Xs, Ys, Union),
    ord_subtract(Ys, Xs, OnlyInYs).
