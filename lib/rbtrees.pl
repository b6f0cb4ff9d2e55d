:- module(rbtrees,
          [ rb_new/1, rb_empty/1, is_rbtree/1, rb_size/2, rb_lookup/3, rb_in/3,
            rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
            rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4,
            rb_delete/3, rb_delete/4, rb_del_min/4, rb_del_max/4,
            rb_visit/2, rb_keys/2, rb_map/2, rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3,
            list_to_rbtree/2, ord_list_to_rbtree/2
          ]).

/** Finite maps with the interface of red-black trees

    ?- rb_new(T0), rb_insert(T0, a, 1, T), rb_lookup(a, Value, T).
    Value = 1.

The trees are those of library(assoc), which have the same logarithmic costs.
*/

:- meta_predicate
    rb_apply(+, +, 2, -),
    rb_map(+, 1),
    rb_map(+, 2, -),
    rb_partial_map(+, +, 2, -),
    rb_fold(3, +, +, -).

rb_new(Tree) :- empty_assoc(Tree).
rb_empty(Tree) :- empty_assoc(Tree).
is_rbtree(Term) :- is_assoc(Term).
rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).
rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).
rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).
rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).
rb_insert(Tree0, Key, Value, Tree) :- put_assoc(Key, Tree0, Value, Tree).
rb_update(Tree0, Key, New, Tree) :- get_assoc(Key, Tree0, _, Tree, New).
rb_update(Tree0, Key, Old, New, Tree) :- get_assoc(Key, Tree0, Old, Tree, New).
rb_delete(Tree0, Key, Tree) :- del_assoc(Key, Tree0, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :- del_assoc(Key, Tree0, Value, Tree).
rb_del_min(Tree0, Key, Value, Tree) :- del_min_assoc(Tree0, Key, Value, Tree).
rb_del_max(Tree0, Key, Value, Tree) :- del_max_assoc(Tree0, Key, Value, Tree).
rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).
rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).
rb_map(Tree, Test) :- map_assoc(Test, Tree).
rb_map(Tree0, Goal, Tree) :- map_assoc(Goal, Tree0, Tree).
ord_list_to_rbtree(Pairs, Tree) :- ord_list_to_assoc(Pairs, Tree).

%!  list_to_rbtree(+Pairs, -Tree)

list_to_rbtree(Pairs, Tree) :-
    sort(1, @<, Pairs, Sorted),
    ord_list_to_assoc(Sorted, Tree).

%!  rb_size(+Tree, -Size)

rb_size(Tree, Size) :-
    assoc_to_list(Tree, Pairs),
    length(Pairs, Size).

%!  rb_insert_new(+Tree0, +Key, ?Value, -Tree)
%
%   Fails if Key is present.

rb_insert_new(Tree0, Key, Value, Tree) :-
    \+ get_assoc(Key, Tree0, _),
    put_assoc(Key, Tree0, Value, Tree).

%!  rb_apply(+Tree0, +Key, :Goal, -Tree)
%!  rb_partial_map(+Tree0, +Keys, :Goal, -Tree)

rb_apply(Tree0, Key, Goal, Tree) :-
    rb_update(Tree0, Key, Old, New, Tree),
    call(Goal, Old, New).

rb_partial_map(Tree0, Keys, Goal, Tree) :-
    foldl(apply_if_present(Goal), Keys, Tree0, Tree).

apply_if_present(Goal, Key, Tree0, Tree) :-
    (   get_assoc(Key, Tree0, _)
    ->  rb_apply(Tree0, Key, Goal, Tree)
    ;   Tree = Tree0
    ).

%!  rb_fold(:Goal, +Tree, +State0, -State)

rb_fold(Goal, Tree, State0, State) :-
    assoc_to_list(Tree, Pairs),
    foldl(Goal, Pairs, State0, State).

%!  rb_clone(+Tree, -Clone, -Pairs)
%
%   Clone has the keys of Tree and unbound values, which Pairs lists.

rb_clone(Tree, Clone, Pairs) :-
    assoc_to_keys(Tree, Keys),
    pairs_keys(Pairs, Keys),
    ord_list_to_assoc(Pairs, Clone).

%!  rb_next(+Tree, +Key, -Next, -Value)
%!  rb_previous(+Tree, +Key, -Previous, -Value)

rb_next(Tree, Key, Next, Value) :-
    get_assoc(Key, Tree, _),
    nearest(Tree, >, Key, none, Next-Value).

rb_previous(Tree, Key, Previous, Value) :-
    get_assoc(Key, Tree, _),
    nearest(Tree, <, Key, none, Previous-Value).

% nearest(+Tree, +Side, +Key, +SoFar, -Pair)
nearest(t, _, _, Pair, Pair).
nearest(t(Here, Value, _, Left, Right), Side, Key, SoFar, Pair) :-
    (   Side == (>)
    ->  Near-Far = Left-Right
    ;   Near-Far = Right-Left
    ),
    (   compare(Side, Here, Key)
    ->  nearest(Near, Side, Key, Here-Value, Pair)
    ;   nearest(Far, Side, Key, SoFar, Pair)
    ).
