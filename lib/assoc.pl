:- module(assoc,
          [ empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, gen_assoc/3, put_assoc/4,
            list_to_assoc/2, ord_list_to_assoc/2,
            assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, map_assoc/2, map_assoc/3,
            min_assoc/3, max_assoc/3, del_assoc/4, del_min_assoc/4, del_max_assoc/4
          ]).

/** Finite maps as AVL trees

    ?- list_to_assoc([a-1], A0), put_assoc(b, A0, 2, A), assoc_to_list(A, Pairs).
    Pairs = [a-1, b-2].

A tree is t or t(Key, Value, Tilt, Left, Right). Keys are in the standard order
of terms. Tilt is < if Left is one level deeper than Right, > if Right is, and
- if they are equally deep.
*/

:- meta_predicate
    map_assoc(1, ?),
    map_assoc(2, ?, ?).

%!  empty_assoc(?Assoc)

empty_assoc(t).

%!  is_assoc(@Term)

is_assoc(Term) :-
    acyclic_term(Term),
    depth(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree = t(_, _, Tilt, Left, Right)
    ->  depth(Left, LeftDepth),
        depth(Right, RightDepth),
        tilt(LeftDepth, RightDepth, Expected, Depth),
        Tilt == Expected
    ;   Tree == t,
        Depth = 0
    ).

tilt(LeftDepth, RightDepth, Tilt, Depth) :-
    Depth is max(LeftDepth, RightDepth) + 1,
    Excess is RightDepth - LeftDepth,
    excess_tilt(Excess, Tilt).

excess_tilt(-1, <).
excess_tilt(0, -).
excess_tilt(1, >).

must_be_assoc(Assoc) :-
    (   var(Assoc)
    ->  instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _)
    ->  true
    ;   Assoc == t
    ->  true
    ;   type_error(assoc, Assoc)
    ).

%!  get_assoc(+Key, +Assoc, -Value)

get_assoc(Key, Assoc, Value) :-
    must_be_assoc(Assoc),
    lookup(Assoc, Key, Value).

lookup(t(Here, Found, _, Left, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order == (<)
    ->  lookup(Left, Key, Value)
    ;   Order == (>)
    ->  lookup(Right, Key, Value)
    ;   Value = Found
    ).

%!  get_assoc(+Key, +Assoc0, ?Value0, -Assoc, ?Value)

get_assoc(Key, Assoc0, Value0, Assoc, Value) :-
    get_assoc(Key, Assoc0, Value0),
    insert(Assoc0, Key, Value, Assoc, _).

%!  gen_assoc(?Key, +Assoc, ?Value)

gen_assoc(Key, Assoc, Value) :-
    must_be_assoc(Assoc),
    (   ground(Key)
    ->  lookup(Assoc, Key, Value)
    ;   entry(Assoc, Key, Value)
    ).

entry(t(Here, Found, _, Left, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Key = Here,
        Value = Found
    ;   entry(Right, Key, Value)
    ).

%!  put_assoc(+Key, +Assoc0, +Value, -Assoc)

put_assoc(Key, Assoc0, Value, Assoc) :-
    must_be_assoc(Assoc0),
    insert(Assoc0, Key, Value, Tree, _),
    Assoc = Tree.

% The last argument here and below is how the tree's depth has changed: same,
% deeper or shallower.
insert(t, Key, Value, t(Key, Value, -, t, t), deeper).
insert(t(K, V, Tilt, Left, Right), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, NewLeft, Below),
        settled(Below, <, t(K, V, Tilt, NewLeft, Right), Tree, Change)
    ;   Order == (>)
    ->  insert(Right, Key, Value, NewRight, Below),
        settled(Below, >, t(K, V, Tilt, Left, NewRight), Tree, Change)
    ;   Tree = t(K, Value, Tilt, Left, Right),
        Change = same
    ).

% settled(+Below, +Side, +Node, -Tree, -Change): Tree is Node in balance, after
% the depth of its child on that Side has changed.
settled(same, _, Tree, Tree, same).
settled(deeper, Side, Node, Tree, Change) :-
    tilted(Side, Node, Tree),
    (   Node = t(_, _, -, _, _)
    ->  Change = deeper
    ;   Change = same
    ).
settled(shallower, Side, Node, Tree, Change) :-
    opposite(Side, Other),
    tilted(Other, Node, Tree),
    (   Tree = t(_, _, -, _, _)
    ->  Change = shallower
    ;   Change = same
    ).

opposite(<, >).
opposite(>, <).

tilted(Side, t(K, V, Tilt, Left, Right), Tree) :-
    (   Tilt == (-)
    ->  Tree = t(K, V, Side, Left, Right)
    ;   Tilt \== Side
    ->  Tree = t(K, V, -, Left, Right)
    ;   Side == (<)
    ->  Left = t(K1, V1, Tilt1, A, B),
        rotated_right(Tilt1, A, K1, V1, B, K, V, Right, Tree)
    ;   Right = t(K1, V1, Tilt1, B, C),
        rotated_left(Tilt1, Left, K, V, B, K1, V1, C, Tree)
    ).

% After the tilt of the deep child come the parts of the tree in key order.
rotated_right(<, A, K1, V1, B, K2, V2, C, t(K1, V1, -, A, t(K2, V2, -, B, C))).
rotated_right(-, A, K1, V1, B, K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
rotated_right(>, A, K1, V1, B, K2, V2, C, Tree) :-
    middle_raised(B, A, K1, V1, K2, V2, C, Tree).

rotated_left(>, A, K1, V1, B, K2, V2, C, t(K2, V2, -, t(K1, V1, -, A, B), C)).
rotated_left(-, A, K1, V1, B, K2, V2, C, t(K2, V2, <, t(K1, V1, >, A, B), C)).
rotated_left(<, A, K1, V1, B, K2, V2, C, Tree) :-
    middle_raised(B, A, K1, V1, K2, V2, C, Tree).

middle_raised(t(K, V, Tilt, B1, B2), A, K1, V1, K2, V2, C,
              t(K, V, -, t(K1, V1, LeftTilt, A, B1), t(K2, V2, RightTilt, B2, C))) :-
    split_tilt(Tilt, LeftTilt, RightTilt).

split_tilt(<, -, >).
split_tilt(-, -, -).
split_tilt(>, <, -).

%!  del_assoc(+Key, +Assoc0, ?Value, -Assoc)
%!  del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc)
%!  del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc)

del_assoc(Key, Assoc0, Value, Assoc) :-
    must_be_assoc(Assoc0),
    without(Assoc0, Key, Value, Tree, _),
    Assoc = Tree.

del_min_assoc(Assoc0, Key, Value, Assoc) :-
    min_assoc(Assoc0, Key, Value),
    del_assoc(Key, Assoc0, _, Assoc).

del_max_assoc(Assoc0, Key, Value, Assoc) :-
    max_assoc(Assoc0, Key, Value),
    del_assoc(Key, Assoc0, _, Assoc).

without(t(K, V, Tilt, Left, Right), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  without(Left, Key, Value, NewLeft, Below),
        settled(Below, <, t(K, V, Tilt, NewLeft, Right), Tree, Change)
    ;   Order == (>)
    ->  without(Right, Key, Value, NewRight, Below),
        settled(Below, >, t(K, V, Tilt, Left, NewRight), Tree, Change)
    ;   Value = V,
        joined(Left, Right, Tilt, Tree, Change)
    ).

joined(Left, Right, Tilt, Tree, Change) :-
    (   Right == t
    ->  Tree = Left,
        Change = shallower
    ;   Left == t
    ->  Tree = Right,
        Change = shallower
    ;   leftmost(Right, K, V),
        without(Right, K, _, NewRight, Below),
        settled(Below, >, t(K, V, Tilt, Left, NewRight), Tree, Change)
    ).

%!  min_assoc(+Assoc, -Key, -Value)
%!  max_assoc(+Assoc, -Key, -Value)

min_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    leftmost(Assoc, Key, Value).

max_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    rightmost(Assoc, Key, Value).

leftmost(t(K, V, _, Left, _), Key, Value) :-
    (   Left == t
    ->  Key-Value = K-V
    ;   leftmost(Left, Key, Value)
    ).

rightmost(t(K, V, _, _, Right), Key, Value) :-
    (   Right == t
    ->  Key-Value = K-V
    ;   rightmost(Right, Key, Value)
    ).

%!  list_to_assoc(+Pairs, -Assoc)
%!  ord_list_to_assoc(+Pairs, -Assoc)

list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    (   ordered_assoc(Sorted, Tree)
    ->  Assoc = Tree
    ;   domain_error(unique_key_pairs, Pairs)
    ).

ord_list_to_assoc(Pairs, Assoc) :-
    (   ordered_assoc(Pairs, Tree)
    ->  Assoc = Tree
    ;   domain_error(key_ordered_pairs, Pairs)
    ).

ordered_assoc(Pairs, Tree) :-
    sort(1, @<, Pairs, Unique),
    Unique == Pairs,
    length(Pairs, Size),
    built(Size, Pairs, [], Tree, _).

built(0, Pairs, Pairs, t, 0) :-
    !.
built(Size, Pairs, Rest, t(Key, Value, Tilt, Left, Right), Depth) :-
    LeftSize is Size // 2,
    RightSize is Size - 1 - LeftSize,
    built(LeftSize, Pairs, [Key-Value|Later], Left, LeftDepth),
    built(RightSize, Later, Rest, Right, RightDepth),
    tilt(LeftDepth, RightDepth, Tilt, Depth).

%!  assoc_to_list(+Assoc, -Pairs)
%!  assoc_to_keys(+Assoc, -Keys)
%!  assoc_to_values(+Assoc, -Values)

assoc_to_list(Assoc, Pairs) :-
    must_be_assoc(Assoc),
    in_order(Assoc, Pairs, []).

assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

in_order(t, Pairs, Pairs).
in_order(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    in_order(Left, Pairs, [Key-Value|Later]),
    in_order(Right, Later, Tail).

%!  map_assoc(:Test, +Assoc)
%!  map_assoc(:Goal, +Assoc0, -Assoc)

map_assoc(Test, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Test, Values).

map_assoc(Goal, Assoc0, Assoc) :-
    must_be_assoc(Assoc0),
    mapped(Assoc0, Goal, Assoc).

mapped(t, _, t).
mapped(t(Key, Value0, Tilt, Left0, Right0), Goal, t(Key, Value, Tilt, Left, Right)) :-
    mapped(Left0, Goal, Left),
    call(Goal, Value0, Value),
    mapped(Right0, Goal, Right).
