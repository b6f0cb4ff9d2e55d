:- module(hashtable,
          [ ht_new/1, ht_is_hashtable/1, ht_size/2, ht_get/3, ht_gen/3, ht_keys/2, ht_pairs/2,
            ht_put/3, ht_put/5, ht_put_new/3, ht_update/4, ht_del/3
          ]).

/** Maps that are changed in place, until backtracking

    ?- ht_new(Table), ht_put(Table, a, 1), ht_get(Table, a, Value).
    Value = 1.

A table is ht(Size, Assoc), so operations take logarithmic time.
*/

ht_new(Table) :-
    empty_assoc(Empty),
    duplicate_term(ht(0, Empty), Table).

ht_is_hashtable(Term) :- subsumes_term(ht(_, _), Term).
ht_size(ht(Size, _), Size).
ht_get(ht(_, Assoc), Key, Value) :- get_assoc(Key, Assoc, Value).
ht_gen(ht(_, Assoc), Key, Value) :- gen_assoc(Key, Assoc, Value).
ht_keys(ht(_, Assoc), Keys) :- assoc_to_keys(Assoc, Keys).

%!  ht_pairs(?Table, ?Pairs)
%
%   Lists a table in the order of its keys, or makes one.

ht_pairs(Table, Pairs) :-
    (   nonvar(Table)
    ->  Table = ht(_, Assoc),
        assoc_to_list(Assoc, Pairs)
    ;   must_be(list(pair), Pairs),
        ht_new(Table),
        maplist(put_pair(Table), Pairs)
    ).

put_pair(Table, Key-Value) :-
    ht_put(Table, Key, Value).

%!  ht_put(+Table, +Key, +Value)
%!  ht_put(+Table, +Key, +Value, +IfNew, -Old)

ht_put(Table, Key, Value) :-
    ht_put(Table, Key, Value, _, _).

ht_put(Table, Key, Value, IfNew, Old) :-
    (   ht_put_new(Table, Key, Value)
    ->  Old = IfNew
    ;   ht_update(Table, Key, Old, Value)
    ).

%!  ht_put_new(+Table, +Key, +Value)
%!  ht_update(+Table, +Key, ?Old, +New)
%!  ht_del(+Table, +Key, -Value)

ht_put_new(Table, Key, Value) :-
    must_be(nonvar, Key),
    Table = ht(_, Assoc0),
    \+ get_assoc(Key, Assoc0, _),
    put_assoc(Key, Assoc0, Value, Assoc),
    replace(Table, 1, Assoc).

ht_update(Table, Key, Old, New) :-
    Table = ht(_, Assoc0),
    get_assoc(Key, Assoc0, Old, Assoc, New),
    replace(Table, 0, Assoc).

ht_del(Table, Key, Value) :-
    Table = ht(_, Assoc0),
    del_assoc(Key, Assoc0, Value, Assoc),
    replace(Table, -1, Assoc).

replace(Table, Growth, Assoc) :-
    Table = ht(Size0, _),
    Size is Size0 + Growth,
    setarg(1, Table, Size),
    setarg(2, Table, Assoc).
