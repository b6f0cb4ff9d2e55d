:- module(apply,
          [ maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7,
            foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5, scanl/6,
            include/3, exclude/3, partition/4, partition/5, convlist/3
          ]).

/** Applying a goal to the elements of lists

    ?- foldl([X, Sum0, Sum]>>(Sum is Sum0 + X), [1, 2, 3], 0, Total).
    Total = 6.

Each predicate hands over to a loop that has the list first, for indexing.
*/

:- meta_predicate
    maplist(1, ?),
    maplist(2, ?, ?),
    maplist(3, ?, ?, ?),
    maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?),
    maplist(6, ?, ?, ?, ?, ?, ?),
    foldl(3, ?, +, -),
    foldl(4, ?, ?, +, -),
    foldl(5, ?, ?, ?, +, -),
    foldl(6, ?, ?, ?, ?, +, -),
    scanl(3, ?, +, -),
    scanl(4, ?, ?, +, -),
    scanl(5, ?, ?, ?, +, -),
    include(1, +, -),
    exclude(1, +, -),
    partition(1, +, -, -),
    partition(2, +, -, -, -),
    convlist(2, +, -).

%!  maplist(:Goal, ?List, ...)
%
%   Goal holds for the elements at each position of the lists.

maplist(Goal, As) :- map(As, Goal).
maplist(Goal, As, Bs) :- map(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es) :- map(As, Bs, Cs, Ds, Es, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%!  foldl(:Goal, ?List, ..., +State0, -State)

foldl(Goal, As, S0, S) :- fold(As, Goal, S0, S).
foldl(Goal, As, Bs, S0, S) :- fold(As, Bs, Goal, S0, S).
foldl(Goal, As, Bs, Cs, S0, S) :- fold(As, Bs, Cs, Goal, S0, S).
foldl(Goal, As, Bs, Cs, Ds, S0, S) :- fold(As, Bs, Cs, Ds, Goal, S0, S).

fold([], _, S, S).
fold([A|As], Goal, S0, S) :-
    call(Goal, A, S0, S1),
    fold(As, Goal, S1, S).

fold([], [], _, S, S).
fold([A|As], [B|Bs], Goal, S0, S) :-
    call(Goal, A, B, S0, S1),
    fold(As, Bs, Goal, S1, S).

fold([], [], [], _, S, S).
fold([A|As], [B|Bs], [C|Cs], Goal, S0, S) :-
    call(Goal, A, B, C, S0, S1),
    fold(As, Bs, Cs, Goal, S1, S).

fold([], [], [], [], _, S, S).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, S0, S) :-
    call(Goal, A, B, C, D, S0, S1),
    fold(As, Bs, Cs, Ds, Goal, S1, S).

%!  scanl(:Goal, ?List, ..., +State0, -States)
%
%   States holds State0 and each state that foldl would go through.

scanl(Goal, As, S0, [S0|States]) :- scan(As, Goal, S0, States).
scanl(Goal, As, Bs, S0, [S0|States]) :- scan(As, Bs, Goal, S0, States).
scanl(Goal, As, Bs, Cs, S0, [S0|States]) :- scan(As, Bs, Cs, Goal, S0, States).

scan([], _, _, []).
scan([A|As], Goal, S0, [S|States]) :-
    call(Goal, A, S0, S),
    scan(As, Goal, S, States).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, S0, [S|States]) :-
    call(Goal, A, B, S0, S),
    scan(As, Bs, Goal, S, States).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, S0, [S|States]) :-
    call(Goal, A, B, C, S0, S),
    scan(As, Bs, Cs, Goal, S, States).

%!  include(:Test, +List, -Included)
%!  exclude(:Test, +List, -Excluded)
%!  partition(:Test, +List, -Included, -Excluded)

include(Test, List, Included) :- split(List, Test, Included, _).
exclude(Test, List, Excluded) :- split(List, Test, _, Excluded).
partition(Test, List, Included, Excluded) :- split(List, Test, Included, Excluded).

split([], _, [], []).
split([X|Xs], Test, Included, Excluded) :-
    (   call(Test, X)
    ->  Included = [X|More],
        split(Xs, Test, More, Excluded)
    ;   Excluded = [X|More],
        split(Xs, Test, Included, More)
    ).

%!  partition(:Compare, +List, -Less, -Equal, -Greater)
%
%   call(Compare, X, Order) says with <, = or > where X goes.

partition(Compare, List, Less, Equal, Greater) :-
    split(List, Compare, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<)
    ->  Less = [X|More],
        split(Xs, Compare, More, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [X|More],
        split(Xs, Compare, Less, More, Greater)
    ;   Order == (>)
    ->  Greater = [X|More],
        split(Xs, Compare, Less, Equal, More)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%!  convlist(:Goal, +Xs, -Ys)
%
%   As maplist/3, leaving out the elements for which Goal fails.

convlist(Goal, Xs, Ys) :-
    convert(Xs, Goal, Ys).

convert([], _, []).
convert([X|Xs], Goal, Ys) :-
    (   call(Goal, X, Y)
    ->  Ys = [Y|More]
    ;   Ys = More
    ),
    convert(Xs, Goal, More).
