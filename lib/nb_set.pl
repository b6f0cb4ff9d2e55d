:- module(nb_set,
          [ empty_nb_set/1, add_nb_set/2, add_nb_set/3, size_nb_set/2,
            nb_set_to_list/2, gen_nb_set/2
          ]).

/** Sets that survive backtracking

    ?- empty_nb_set(S), forall(member(X, [b, a, b]), add_nb_set(X, S)), nb_set_to_list(S, L).
    L = [a, b].

A set is nb_set(Buckets, Size): a hash table whose buckets, the arguments of a
compound, are lists that grow at the end. Variants count as the same element.
*/

%!  empty_nb_set(?Set)

empty_nb_set(Set) :-
    (   var(Set)
    ->  empty_buckets(8, Buckets),
        duplicate_term(nb_set(Buckets, 0), Set)
    ;   size_nb_set(Set, 0)
    ).

empty_buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Empty),
    Buckets =.. [buckets|Empty].

%!  size_nb_set(+Set, -Size)

size_nb_set(nb_set(_, Size), Size).

%!  add_nb_set(+X, +Set)
%!  add_nb_set(+X, +Set, ?New)
%
%   New is true if X was absent. If New is false, nothing is added.

add_nb_set(X, Set) :-
    add_nb_set(X, Set, _).

add_nb_set(X, Set, New) :-
    copy_term_nat(X, Plain),
    Set = nb_set(Buckets, Size0),
    (   vacancy(Buckets, Plain, Holder, Position)
    ->  New = true,
        nb_setarg(Position, Holder, [Plain]),
        Size is Size0 + 1,
        nb_setarg(2, Set, Size),
        grow_if_full(Set)
    ;   New = false
    ).

% vacancy(+Buckets, +X, -Holder, -Position): X is absent, and that argument of
% Holder is the end of its bucket.
vacancy(Buckets, X, Holder, Position) :-
    '$variant_hash'(X, Hash),
    functor(Buckets, _, Count),
    Bucket is Hash mod Count + 1,
    bucket_end(Buckets, Bucket, X, Holder, Position).

bucket_end(Term, At, X, Holder, Position) :-
    arg(At, Term, List),
    (   List = [Y|_]
    ->  Y \=@= X,
        bucket_end(List, 2, X, Holder, Position)
    ;   Holder = Term,
        Position = At
    ).

grow_if_full(Set) :-
    Set = nb_set(Buckets, Size),
    functor(Buckets, _, Count),
    (   Size > Count
    ->  Larger is 4 * Count,
        empty_buckets(Larger, Empty),
        elements(Set, Elements),
        nb_setarg(1, Set, Empty),
        arg(1, Set, Table),
        maplist(place(Table), Elements)
    ;   true
    ).

place(Buckets, X) :-
    vacancy(Buckets, X, Holder, Position),
    nb_setarg(Position, Holder, [X]).

elements(nb_set(Buckets, _), Elements) :-
    Buckets =.. [_|Lists],
    append(Lists, Elements).

%!  nb_set_to_list(+Set, -Sorted)
%!  gen_nb_set(+Set, -X)

nb_set_to_list(Set, Sorted) :-
    elements(Set, Elements),
    sort(Elements, Sorted).

gen_nb_set(Set, X) :-
    nb_set_to_list(Set, Sorted),
    member(X, Sorted).
