:- module(lists,
          [ append/2, prefix/2, last/2, nextto/3, same_length/2, proper_length/2,
            select/3, select/4, selectchk/3, selectchk/4, delete/3, nth0/4, nth1/4,
            permutation/2, subseq/3, flatten/2, clumped/2,
            max_member/2, min_member/2, max_member/3, min_member/3,
            is_set/1, list_to_set/2, subset/2, union/3, intersection/3, subtract/3
          ]).

/** List predicates

    ?- select(X, [a, b], Rest).
    X = a, Rest = [b] ;
    X = b, Rest = [a].

append/3, member/2, memberchk/2, length/2, reverse/2, nth0/3, nth1/3, numlist/3,
sum_list/2, max_list/2 and min_list/2 are built in.
*/

:- meta_predicate
    max_member(2, -, +),
    min_member(2, -, +).

%!  append(+Lists, ?List)

append(Lists, List) :-
    must_be(list, Lists),
    concatenation(Lists, List).

concatenation([], []).
concatenation([Xs|Lists], List) :-
    append(Xs, Rest, List),
    concatenation(Lists, Rest).

%!  prefix(?Prefix, ?List)

prefix(Prefix, List) :-
    append(Prefix, _, List).

%!  last(?List, ?Last)

last([X|Xs], Last) :-
    (   '$skip_list'(_, Xs, Tail), nonvar(Tail), Tail = [_|_]
    ->  type_error(list, [X|Xs])
    ;   last(Xs, X, Last)
    ).

last([], Last, Last).
last([X|Xs], _, Last) :-
    last(Xs, X, Last).

%!  nextto(?X, ?Y, ?List)

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :-
    nextto(X, Y, Zs).

%!  same_length(?Xs, ?Ys)

same_length(Xs, Ys) :-
    (   var(Xs), nonvar(Ys)
    ->  in_step(Ys, Xs)
    ;   in_step(Xs, Ys)
    ).

in_step([], []).
in_step([_|Xs], [_|Ys]) :-
    same_length(Xs, Ys).

%!  proper_length(@List, -Length)
%
%   Fails unless List is a proper list.

proper_length(List, Length) :-
    is_list(List),
    length(List, Length).

%!  select(?X, ?List, ?Rest)

select(X, [Y|Ys], Rest) :-
    select_from(Ys, Y, X, Rest).

select_from(Ys, X, X, Ys).
select_from([Z|Zs], Y, X, [Y|Rest]) :-
    select_from(Zs, Z, X, Rest).

%!  select(?X, ?Xs, ?Y, ?Ys)
%
%   Ys is Xs with one X replaced by Y.

select(X, [X|Zs], Y, [Y|Zs]).
select(X, [Z|Xs], Y, [Z|Ys]) :-
    select(X, Xs, Y, Ys).

%!  selectchk(?X, ?List, ?Rest)
%!  selectchk(?X, ?Xs, ?Y, ?Ys)

selectchk(X, List, Rest) :-
    select(X, List, Rest0),
    !,
    Rest = Rest0.

selectchk(X, Xs, Y, Ys) :-
    select(X, Xs, Y, Ys),
    !.

%!  delete(+List, @X, -Rest)
%
%   Rest is List without the elements that unify with X.

delete([], _, []).
delete([Y|Ys], X, Rest) :-
    (   Y \= X
    ->  Rest = [Y|More]
    ;   Rest = More
    ),
    delete(Ys, X, More).

%!  nth0(?Index, ?List, ?X, ?Rest)
%!  nth1(?Index, ?List, ?X, ?Rest)

nth0(Index, List, X, Rest) :-
    nth(0, Index, List, X, Rest).

nth1(Index, List, X, Rest) :-
    nth(1, Index, List, X, Rest).

nth(Base, Index, List, X, Rest) :-
    (   var(Index)
    ->  each_position(List, X, Rest, Base, Index)
    ;   (   Base =:= 0
        ->  must_be(nonneg, Index)
        ;   must_be(positive_integer, Index)
        ),
        Skip is Index - Base,
        at_position(Skip, List, X, Rest)
    ).

each_position([X|Xs], X, Xs, Index, Index).
each_position([Y|Ys], X, [Y|Rest], Here, Index) :-
    Next is Here + 1,
    each_position(Ys, X, Rest, Next, Index).

at_position(Skip, [Y|Ys], X, Rest) :-
    (   Skip =:= 0
    ->  X = Y,
        Rest = Ys
    ;   Rest = [Y|More],
        Left is Skip - 1,
        at_position(Left, Ys, X, More)
    ).

%!  permutation(?Xs, ?Ys)

permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    same_length(Xs, Ys),
    arrangement(Xs, Ys).

arrangement([], []).
arrangement([X|Xs], [Y|Ys]) :-
    select_from(Xs, X, Y, Rest),
    arrangement(Rest, Ys).

%!  subseq(?List, ?Taken, ?Left)
%
%   List is an interleaving of Taken and Left.

subseq([], [], []).
subseq([X|Xs], Taken, [X|Left]) :-
    subseq(Xs, Taken, Left).
subseq([X|Xs], [X|Taken], Left) :-
    subseq(Xs, Taken, Left).

%!  flatten(+Nested, -List)

flatten(Nested, List) :-
    (   acyclic_term(Nested)
    ->  leaves(Nested, Leaves, []),
        List = Leaves
    ;   type_error(acyclic_term, Nested)
    ).

leaves(Tree, Leaves, Tail) :-
    (   Tree == []
    ->  Leaves = Tail
    ;   nonvar(Tree), Tree = [First|Rest]
    ->  leaves(First, Leaves, Middle),
        leaves(Rest, Middle, Tail)
    ;   Leaves = [Tree|Tail]
    ).

%!  clumped(+List, -Runs)
%
%   Runs has an X-Count pair for each run of identical elements.

clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :-
    run_length(Xs, X, 1, Count, Rest),
    clumped(Rest, Runs).

run_length(List, X, Count0, Count, Rest) :-
    (   List = [Y|Ys], Y == X
    ->  Count1 is Count0 + 1,
        run_length(Ys, X, Count1, Count, Rest)
    ;   Count = Count0,
        Rest = List
    ).

%!  max_member(-Max, +List)
%!  min_member(-Min, +List)
%!  max_member(:LessOrEqual, -Max, +List)
%!  min_member(:LessOrEqual, -Min, +List)

max_member(Max, List) :-
    max_member(@=<, Max, List).

min_member(Min, List) :-
    min_member(@=<, Min, List).

max_member(LessOrEqual, Max, List) :-
    must_be(list, List),
    List = [X|Xs],
    greatest(Xs, LessOrEqual, X, Max).

min_member(LessOrEqual, Min, List) :-
    must_be(list, List),
    List = [X|Xs],
    least(Xs, LessOrEqual, X, Min).

greatest([], _, Max, Max).
greatest([X|Xs], LessOrEqual, Best, Max) :-
    (   call(LessOrEqual, X, Best)
    ->  greatest(Xs, LessOrEqual, Best, Max)
    ;   greatest(Xs, LessOrEqual, X, Max)
    ).

least([], _, Min, Min).
least([X|Xs], LessOrEqual, Best, Min) :-
    (   call(LessOrEqual, Best, X)
    ->  least(Xs, LessOrEqual, Best, Min)
    ;   least(Xs, LessOrEqual, X, Min)
    ).

%!  is_set(@List)

is_set(List) :-
    proper_length(List, Length),
    sort(List, Set),
    length(Set, Length).

%!  list_to_set(+List, -Set)
%
%   Set keeps the first of each group of identical elements, in order.

list_to_set(List, Set) :-
    must_be(list, List),
    numbered(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    unnumbered(InOrder, Set).

numbered([], _, []).
numbered([X|Xs], N, [X-N|Pairs]) :-
    Next is N + 1,
    numbered(Xs, Next, Pairs).

unnumbered([], []).
unnumbered([X-_|Pairs], [X|Xs]) :-
    unnumbered(Pairs, Xs).

%!  subset(+Xs, +Ys)
%!  union(+Xs, +Ys, -Union)
%!  intersection(+Xs, +Ys, -Common)
%!  subtract(+Xs, +Ys, -Rest)
%
%   Membership is by unification, as in memberchk/2.

subset([], _) :-
    !.
subset([X|Xs], Ys) :-
    memberchk(X, Ys),
    subset(Xs, Ys).

union(Xs, Ys, Union) :-
    absent(Xs, Ys, Union, Ys).

subtract(Xs, Ys, Rest) :-
    absent(Xs, Ys, Rest, []).

absent([], _, Rest, Tail) :-
    !,
    Rest = Tail.
absent([X|Xs], Ys, Rest, Tail) :-
    (   memberchk(X, Ys)
    ->  Rest = More
    ;   Rest = [X|More]
    ),
    absent(Xs, Ys, More, Tail).

intersection([], _, Common) :-
    !,
    Common = [].
intersection([X|Xs], Ys, Common) :-
    (   memberchk(X, Ys)
    ->  Common = [X|More]
    ;   Common = More
    ),
    intersection(Xs, Ys, More).
