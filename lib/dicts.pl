:- module(dicts,
          [ '.'/3, get_dict/5, dict_size/2, dict_keys/2, dicts_same_tag/2, dicts_same_keys/2,
            dicts_to_same_keys/3, dict_fill/4, dict_no_fill/3, dicts_join/3, dicts_join/4,
            dicts_slice/3, dicts_to_compounds/4, mapdict/2, mapdict/3, mapdict/4
          ]).

/** Functions on dicts, and lists of dicts

    ?- dicts_to_same_keys([r{x:1}, r{y:2}], dict_fill(null), Rows).
    Rows = [r{x:1, y:null}, r{x:null, y:2}].
*/

:- meta_predicate
    dicts_to_same_keys(+, 3, -),
    dicts_to_compounds(?, +, 3, ?),
    mapdict(2, +),
    mapdict(3, +, -),
    mapdict(4, +, +, -).

%!  '.'(+Dict, +Function, -Value)
%
%   Value is that of Dict.Function.

'.'(Data, Function, Value) :-
    (   is_dict(Data)
    ->  Dict = Data
    ;   is_list(Data)
    ->  dict_create(Dict, _, Data)
    ;   must_be(dict, Data)
    ),
    (   var(Function)
    ->  get_dict(Function, Dict, Value)
    ;   compound(Function)
    ->  function(Function, Dict, Value)
    ;   get_dict_ex(Function, Dict, Value)
    ).

function(get(Path), Dict, Value) :-
    !,
    get_path(Path, Dict, Value).
function(get(Path, Default), Dict, Value) :-
    !,
    ( get_path(Path, Dict, Found) *-> Value = Found ; Value = Default ).
function(put(Entries), Dict, New) :-
    !,
    put_dict(Entries, Dict, New).
function(put(Path, Value), Dict, New) :-
    !,
    path_keys(Path, [], Keys),
    put_path(Keys, Dict, Value, New).
function(Function, Dict, Value) :-
    is_dict(Dict, Module),
    ( Function = '$no_arguments'(Goal) -> true ; Goal = Function ),
    (   atom(Module)
    ->  call(Module:Goal, Dict, Value)
    ;   existence_error(dict_function, Goal, Dict)
    ).

get_path(Path, Dict, Value) :-
    (   nonvar(Path),
        Path = Outer/Key
    ->  get_path(Outer, Dict, Inner),
        get_dict(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

path_keys(Path, Later, Keys) :-
    (   nonvar(Path),
        Path = Outer/Key
    ->  path_keys(Outer, [Key|Later], Keys)
    ;   Keys = [Path|Later]
    ).

put_path([], _, Value, Value).
put_path([Key|Keys], Dict, Value, New) :-
    ( nonvar(Key), get_dict(Key, Dict, Inner), is_dict(Inner) -> true ; Inner = _{} ),
    put_path(Keys, Inner, Value, NewInner),
    put_dict(Key, Dict, NewInner, New).

%!  get_dict(+Key, +Dict, -Value, -NewDict, +NewValue)

get_dict(Key, Dict, Value, NewDict, NewValue) :-
    get_dict(Key, Dict, Value),
    put_dict(Key, Dict, NewValue, NewDict).

dict_size(Dict, Size) :-
    dict_pairs(Dict, _, Pairs),
    length(Pairs, Size).

dict_keys(Dict, Keys) :-
    must_be(dict, Dict),
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

%!  mapdict(:Goal, +Dict)
%!  mapdict(:Goal, ?Dict, ?Dict2)
%!  mapdict(:Goal, ?Dict, ?Dict2, ?Dict3)
%
%   Calls Goal with each key, and its value in each of the dicts.

mapdict(Goal, Dict) :-
    columns([Dict], Keys, [Values]),
    maplist(Goal, Keys, Values).

mapdict(Goal, Dict, Dict2) :-
    columns([Dict, Dict2], Keys, [Values, Values2]),
    maplist(Goal, Keys, Values, Values2).

mapdict(Goal, Dict, Dict2, Dict3) :-
    columns([Dict, Dict2, Dict3], Keys, [Values, Values2, Values3]),
    maplist(Goal, Keys, Values, Values2, Values3).

columns(Dicts, Keys, Columns) :-
    ( member(Given, Dicts), nonvar(Given) -> dict_keys(Given, Keys) ; instantiation_error(Dicts) ),
    maplist(keyed(_, Keys), Dicts, Columns).

keyed(Tag, Keys, Dict, Values) :-
    pairs_keys_values(Pairs, Keys, Values),
    dict_pairs(Dict, Tag, Pairs).

dicts_same_tag(Dicts, Tag) :-
    maplist(tagged(Tag), Dicts).

tagged(Tag, Dict) :-
    is_dict(Dict, Tag).

dicts_same_keys(Dicts, Keys) :-
    maplist(has_keys(Keys), Dicts).

has_keys(Keys, Dict) :-
    ( var(Dict) -> must_be(list, Keys), keyed(_, Keys, Dict, _) ; dict_keys(Dict, Keys) ).

%!  dicts_to_same_keys(+Dicts, :OnEmpty, -Filled)
%
%   call(OnEmpty, Key, Dict, Value) gives the value for a key that Dict lacks.

dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    all_keys(Dicts, Keys),
    maplist(filled(Keys, OnEmpty), Dicts, Filled).

all_keys(Dicts, Keys) :-
    maplist(dict_keys, Dicts, Sets),
    append(Sets, All),
    sort(All, Keys).

filled(Keys, OnEmpty, Dict, Filled) :-
    maplist(value(Dict, OnEmpty), Keys, Values),
    is_dict(Dict, Tag),
    keyed(Tag, Keys, New, Values),
    Filled = New.

value(Dict, OnEmpty, Key, Value) :-
    ( get_dict(Key, Dict, Found) -> Value = Found ; call(OnEmpty, Key, Dict, Value) ).

dict_fill(Filler, _, _, Value) :-
    copy_term(Filler, Value).

dict_no_fill(Key, Dict, _) :-
    existence_error(key, Key, Dict).

%!  dicts_join(+Key, +Dicts, -Joined)
%!  dicts_join(+Key, +Dicts1, +Dicts2, -Joined)
%
%   Merges the dicts that have the same value for Key, and sorts by that. It
%   fails if they disagree on another key.

dicts_join(Key, Dicts, Joined) :-
    map_list_to_pairs(get_dict_ex(Key), Dicts, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(joined, Groups, Joined).

dicts_join(Key, Dicts1, Dicts2, Joined) :-
    append(Dicts1, Dicts2, Dicts),
    dicts_join(Key, Dicts, Joined).

joined(_-[First|Others], Joined) :-
    foldl(join, Others, First, Joined).

join(Dict, Joined0, Joined) :-
    Dict >:< Joined0,
    put_dict(Dict, Joined0, Joined).

%!  dicts_slice(+Keys, +Dicts, -Slices)

dicts_slice(Keys, Dicts, Slices) :-
    maplist(slice(Keys), Dicts, Slices).

slice(Keys, Dict, Slice) :-
    dict_pairs(Dict, Tag, Pairs),
    include(has_key_in(Keys), Pairs, Kept),
    dict_pairs(Slice, Tag, Kept).

has_key_in(Keys, Key-_) :-
    memberchk(Key, Keys).

%!  dicts_to_compounds(?Dicts, +Keys, :OnEmpty, ?Compounds)
%
%   The tag is the name of the compound, which is `row` if there is none.

dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    must_be(list, Keys),
    maplist(as_compound(Keys, OnEmpty), Dicts, Compounds).

as_compound(Keys, OnEmpty, Dict, Compound) :-
    (   is_dict(Dict, Tag)
    ->  ( var(Tag) -> Name = row ; Name = Tag ),
        maplist(value(Dict, OnEmpty), Keys, Values),
        Compound =.. [Name|Values]
    ;   Compound =.. [Tag|Values],
        keyed(Tag, Keys, Dict, Values)
    ).
