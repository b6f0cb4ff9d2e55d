:- module(heaps,
          [ empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2,
            add_to_heap/4, get_from_heap/4, delete_from_heap/4, min_of_heap/3, min_of_heap/5,
            merge_heaps/3, list_to_heap/2, heap_to_list/2
          ]).

/** Priority queues as pairing heaps

    ?- list_to_heap([2-b, 1-a], Heap), get_from_heap(Heap, Priority, Item, _).
    Priority = 1, Item = a.

A heap is heap(Tree, Size). A tree is nil or t(Item, Priority, Subtrees), where
nothing in Subtrees comes before Priority in the standard order of terms.
*/

%!  empty_heap(?Heap)
%!  singleton_heap(?Heap, ?Priority, ?Item)
%!  heap_size(+Heap, -Size)

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Item, Priority, []), 1), Priority, Item).

heap_size(heap(_, Size), Size).

%!  is_heap(@Term)

is_heap(Term) :-
    subsumes_term(heap(_, _), Term),
    Term = heap(Tree, Size),
    integer(Size),
    (   Size =:= 0
    ->  Tree == nil
    ;   subsumes_term(t(_, _, _), Tree)
    ).

%!  add_to_heap(+Heap0, +Priority, ?Item, -Heap)
%!  merge_heaps(+Heap1, +Heap2, -Heap)

add_to_heap(Heap0, Priority, Item, Heap) :-
    singleton_heap(Single, Priority, Item),
    merge_heaps(Heap0, Single, Heap).

merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    melded(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

melded(nil, Tree, Tree).
melded(t(Item1, Priority1, Trees1), Other, Tree) :-
    (   Other = t(Item2, Priority2, Trees2)
    ->  (   Priority1 @< Priority2
        ->  Tree = t(Item1, Priority1, [Other|Trees1])
        ;   Tree = t(Item2, Priority2, [t(Item1, Priority1, Trees1)|Trees2])
        )
    ;   Tree = t(Item1, Priority1, Trees1)
    ).

%!  get_from_heap(+Heap0, ?Priority, ?Item, -Heap)
%
%   Takes out the item of least priority.

get_from_heap(heap(t(Item, Priority, Trees), Size0), Priority, Item, heap(Tree, Size)) :-
    paired(Trees, Tree),
    Size is Size0 - 1.

paired([], nil).
paired([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  melded(First, Second, Pair),
        paired(Others, Rest),
        melded(Pair, Rest, Tree)
    ;   Tree = First
    ).

%!  delete_from_heap(+Heap0, -Priority, +Item, -Heap)

delete_from_heap(Heap0, Priority, Item, Heap) :-
    get_from_heap(Heap0, Least, First, Rest),
    (   Least-First = Priority-Item
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Item, Smaller),
        add_to_heap(Smaller, Least, First, Heap)
    ).

%!  min_of_heap(+Heap, ?Priority, ?Item)
%!  min_of_heap(+Heap, ?Priority1, ?Item1, ?Priority2, ?Item2)

min_of_heap(heap(t(Item, Priority, _), _), Priority, Item).

min_of_heap(Heap, Priority1, Item1, Priority2, Item2) :-
    get_from_heap(Heap, Priority1, Item1, Rest),
    min_of_heap(Rest, Priority2, Item2).

%!  list_to_heap(+Pairs, -Heap)
%!  heap_to_list(+Heap, -Pairs)
%
%   Each pair is Priority-Item.

list_to_heap(Pairs, Heap) :-
    must_be(list, Pairs),
    empty_heap(Empty),
    foldl(add_pair, Pairs, Empty, Heap).

add_pair(Priority-Item, Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Item, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Item, Rest)
    ->  Pairs = [Priority-Item|More],
        heap_to_list(Rest, More)
    ;   empty_heap(Heap),
        Pairs = []
    ).
