:- module(random,
          [ random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2,
            random_member/2, random_select/3, random_permutation/2, random_subseq/3,
            random_numlist/4, randseq/3, randset/3
          ]).

/** Random numbers and choices

    ?- set_random(seed(7)), random_between(1, 6, Die).

The same seed gives the same sequence, which is not SWI-Prolog's.
*/

%!  random(-Float)
%!  random(+Low, +High, -Number)
%
%   Float lies strictly between 0 and 1. Number is at least Low and less than
%   High, and is an integer if they both are.

random(Float) :-
    Float is random_float.

random(Low, High, Number) :-
    (   integer(Low), integer(High)
    ->  Number is Low + random(High - Low)
    ;   must_be(number, Low),
        must_be(number, High),
        Number is Low + (High - Low) * random_float
    ).

%!  random_between(+Low, +High, -Integer)
%
%   Both bounds are included.

random_between(Low, High, Integer) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    Integer is Low + random(High - Low + 1).

%!  maybe
%!  maybe(+Probability)
%!  maybe(+Chances, +OutOf)

maybe :-
    maybe(1, 2).

maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

maybe(Chances, OutOf) :-
    must_be(positive_integer, OutOf),
    must_be(between(0, OutOf), Chances),
    random(OutOf) < Chances.

%!  random_member(-X, +List)
%!  random_select(?X, ?List, ?Rest)

random_member(X, List) :-
    must_be(list, List),
    length(List, Length),
    random_between(1, Length, Index),
    nth1(Index, List, X).

random_select(X, List, Rest) :-
    (   is_list(Rest)
    ->  length([X|Rest], Length)
    ;   must_be(list, List),
        length(List, Length)
    ),
    random_between(1, Length, Index),
    nth1(Index, List, X, Rest).

%!  random_permutation(?Xs, ?Ys)

random_permutation(Xs, Ys) :-
    (   is_list(Ys), \+ is_list(Xs)
    ->  shuffled(Ys, Xs)
    ;   must_be(list, Xs),
        shuffled(Xs, Ys)
    ).

shuffled(Xs, Ys) :-
    map_list_to_pairs(random_key, Xs, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ys).

random_key(_, Key) :-
    random(Key).

%!  random_subseq(+List, -Taken, -Left)
%!  random_numlist(+Probability, +Low, +High, -Integers)

random_subseq(List, Taken, Left) :-
    partition(chosen(0.5), List, Taken, Left).

random_numlist(Probability, Low, High, Integers) :-
    findall(N, ( between(Low, High, N), maybe(Probability) ), Integers).

chosen(Probability, _) :-
    maybe(Probability).

%!  randset(+Count, +Max, -Sorted)
%!  randseq(+Count, +Max, -Shuffled)
%
%   Count different integers from 1 to Max.

randset(Count, Max, Sorted) :-
    must_be(nonneg, Count),
    must_be(integer, Max),
    Count =< Max,
    First is Max - Count + 1,
    findall(Bound, between(First, Max, Bound), Bounds),
    empty_assoc(None),
    foldl(draw, Bounds, None, Drawn),
    assoc_to_keys(Drawn, Sorted).

% Floyd's sampling: one draw for each element, however large Max is.
draw(Bound, Drawn0, Drawn) :-
    random_between(1, Bound, N),
    (   get_assoc(N, Drawn0, _)
    ->  put_assoc(Bound, Drawn0, [], Drawn)
    ;   put_assoc(N, Drawn0, [], Drawn)
    ).

randseq(Count, Max, Shuffled) :-
    randset(Count, Max, Sorted),
    shuffled(Sorted, Shuffled).
