:- module(sort, [predsort/3]).

/** Sorting with a comparison predicate

    ?- predsort([O, A, B]>>compare(O, B, A), [1, 3, 2, 3], Sorted).
    Sorted = [3, 2, 1].

sort/2, sort/4, msort/2 and keysort/2 are built in.
*/

:- meta_predicate predsort(3, +, -).

%!  predsort(:Compare, +List, -Sorted)
%
%   call(Compare, Order, X, Y) gives <, > or =. Of elements that compare =,
%   only the first is kept.

predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    sorted_prefix(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

sorted_prefix(0, _, Rest, Rest, []) :-
    !.
sorted_prefix(1, _, [X|Rest], Rest, [X]) :-
    !.
sorted_prefix(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2,
    OtherHalf is Length - Half,
    sorted_prefix(Half, Compare, List, Middle, Xs),
    sorted_prefix(OtherHalf, Compare, Middle, Rest, Ys),
    merged(Xs, Ys, Compare, Sorted).

merged([], Ys, _, Ys) :-
    !.
merged(Xs, [], _, Xs) :-
    !.
merged([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y),
    merged(Order, X, Xs, Y, Ys, Compare, Merged).

merged(<, X, Xs, Y, Ys, Compare, [X|Merged]) :-
    merged(Xs, [Y|Ys], Compare, Merged).
merged(=, X, Xs, _, Ys, Compare, Merged) :-
    merged([X|Xs], Ys, Compare, Merged).
merged(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :-
    merged([X|Xs], Ys, Compare, Merged).
