:- module(pairs,
          [ pairs_keys_values/3, pairs_keys/2, pairs_values/2,
            group_pairs_by_key/2, transpose_pairs/2, map_list_to_pairs/3
          ]).

/** Lists of Key-Value pairs

    ?- group_pairs_by_key([a-1, a-2, b-3], Groups).
    Groups = [a-[1, 2], b-[3]].
*/

:- meta_predicate map_list_to_pairs(2, +, -).

%!  pairs_keys_values(?Pairs, ?Keys, ?Values)
%
%   Deterministic if any of the three is a proper list.

pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs)
    ->  true
    ;   nonvar(Keys)
    ->  same_length(Keys, Pairs)
    ;   same_length(Values, Pairs)
    ),
    unzipped(Pairs, Keys, Values).

unzipped([], [], []).
unzipped([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    unzipped(Pairs, Keys, Values).

%!  pairs_keys(?Pairs, ?Keys)
%!  pairs_values(?Pairs, ?Values)

pairs_keys(Pairs, Keys) :-
    pairs_keys_values(Pairs, Keys, _).

pairs_values(Pairs, Values) :-
    pairs_keys_values(Pairs, _, Values).

%!  group_pairs_by_key(+Pairs, -Groups)
%
%   Joins neighbours whose keys are identical.

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    leading_values(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

leading_values(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|More], Next == Key
    ->  Values = [Value|Others],
        leading_values(More, Key, Others, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

%!  transpose_pairs(+Pairs, -Transposed)
%
%   Transposed has the pairs flipped, and sorted on their new keys.

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

%!  map_list_to_pairs(:KeyOf, +Values, -Pairs)

map_list_to_pairs(KeyOf, Values, Pairs) :-
    maplist(KeyOf, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).
