:- module(hprolog,
          [ memberchk_eq/2, substitute_eq/4, intersect_eq/3, list_difference_eq/3, chr_delete/3,
            take/3, drop/3, split_at/4, sublist/2, max_go_list/2, or_list/2,
            empty_ds/1, get_ds/3, put_ds/4, ds_to_list/2, init_store/2, get_store/2, update_store/2,
            make_init_store_goal/3, make_get_store_goal/3, make_get_store_goal_no_error/3,
            make_update_store_goal/3, bounded_sublist/3, time/3
          ]).

/** The utilities of hProlog, in which CHR's reference compiler was written

    ?- list_difference_eq([X, Y], [X], Rest).
    Rest = [Y].

Elements are compared with ==/2.
*/

:- meta_predicate time(0, -, -).

memberchk_eq(X, [Y|Ys]) :-
    (   X == Y
    ->  true
    ;   memberchk_eq(X, Ys)
    ).

among(List, X) :-
    memberchk_eq(X, List).

replaced(Old, New, X, Y) :-
    (   X == Old
    ->  Y = New
    ;   Y = X
    ).

substitute_eq(Old, Xs, New, Ys) :- maplist(replaced(Old, New), Xs, Ys).
intersect_eq(Xs, Ys, Common) :- include(among(Ys), Xs, Common).
list_difference_eq(Xs, Ys, Rest) :- exclude(among(Ys), Xs, Rest).
chr_delete(List, X, Rest) :- exclude(==(X), List, Rest).

split_at(Count, List, Prefix, Suffix) :-
    length(Prefix, Count),
    append(Prefix, Suffix, List).

take(Count, List, Prefix) :- split_at(Count, List, Prefix, _).
drop(Count, List, Suffix) :- split_at(Count, List, _, Suffix).

%!  sublist(?Some, +List)

sublist(List, List).
sublist(Some, [X|Xs]) :-
    shorter(Xs, X, Some).

shorter(Xs, _, Some) :-
    sublist(Some, Xs).
shorter([Y|Ys], X, [X|Some]) :-
    shorter(Ys, Y, Some).

max_go_list(List, Max) :- max_member(Max, List).
or_list(Integers, Bits) :- foldl(either, Integers, 0, Bits).

either(X, Y, Bits) :-
    Bits is X \/ Y.

empty_ds(Map) :- empty_assoc(Map).
get_ds(Key, Map, Value) :- get_assoc(Key, Map, Value).
put_ds(Key, Map0, Value, Map) :- put_assoc(Key, Map0, Value, Map).
ds_to_list(Map, Pairs) :- assoc_to_list(Map, Pairs).

init_store(Name, Value) :- nb_setval(Name, Value).
get_store(Name, Value) :- nb_getval(Name, Value).
update_store(Name, Value) :- b_setval(Name, Value).

make_init_store_goal(Name, Value, nb_setval(Name, Value)).
make_get_store_goal(Name, Value, nb_getval(Name, Value)).
make_get_store_goal_no_error(Name, Value, nb_current(Name, Value)).
make_update_store_goal(Name, Value, b_setval(Name, Value)).

%!  bounded_sublist(?Some, +List, +Most)

bounded_sublist([], _, _).
bounded_sublist([X|Some], List, Most) :-
    Most > 0,
    append(_, [X|Rest], List),
    Fewer is Most - 1,
    bounded_sublist(Some, Rest, Fewer).

%!  time(:Goal, -CPU, -Wall)
%
%   The times are in milliseconds.

time(Goal, CPU, Wall) :-
    statistics(runtime, [CPU0, _]),
    statistics(walltime, [Wall0, _]),
    call(Goal),
    statistics(runtime, [CPU1, _]),
    statistics(walltime, [Wall1, _]),
    CPU is CPU1 - CPU0,
    Wall is Wall1 - Wall0.
