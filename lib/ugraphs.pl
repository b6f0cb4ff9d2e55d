:- module(ugraphs,
          [ vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3,
            add_vertices/3, del_vertices/3, add_edges/3, del_edges/3,
            transpose_ugraph/2, ugraph_union/3, complement/2, compose/3,
            reachable/3, transitive_closure/2, top_sort/2, top_sort/3
          ]).

/** Directed graphs

    ?- vertices_edges_to_ugraph([], [a-b, b-c], Graph), reachable(b, Graph, Vertices).
    Graph = [a-[b], b-[c], c-[]], Vertices = [b, c].

A graph is a list of Vertex-Neighbours, sorted on the vertices. Neighbours is an
ordered set. An edge is From-To.
*/

%!  vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%
%   Vertices need only list those that are in no edge.

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    group_pairs_by_key(Sorted, Groups),
    maplist(isolated, All, Isolated),
    ugraph_union(Isolated, Groups, Graph).

isolated(Vertex, Vertex-[]).

%!  vertices(+Graph, -Vertices)
%!  edges(+Graph, -Edges)

vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

edges(Graph, Edges) :-
    foldl(edges_from, Graph, Edges, []).

edges_from(From-Targets, Edges, Tail) :-
    foldl(edge(From), Targets, Edges, Tail).

edge(From, To, [From-To|Tail], Tail).

%!  neighbours(+Vertex, +Graph, -Neighbours)
%!  neighbors(+Vertex, +Graph, -Neighbours)

neighbours(Vertex, Graph, Neighbours) :-
    member(Other-Found, Graph),
    Other == Vertex,
    !,
    Neighbours = Found.

neighbors(Vertex, Graph, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

%!  ugraph_union(+Graph1, +Graph2, -Union)

ugraph_union(Graph1, Graph2, Union) :-
    append(Graph1, Graph2, Both),
    keysort(Both, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(united, Groups, Union).

united(Vertex-Sets, Vertex-Neighbours) :-
    ord_union(Sets, Neighbours).

%!  add_vertices(+Graph0, +Vertices, -Graph)
%!  add_edges(+Graph0, +Edges, -Graph)

add_vertices(Graph0, Vertices, Graph) :-
    maplist(isolated, Vertices, Added),
    ugraph_union(Graph0, Added, Graph).

add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph0, Added, Graph).

%!  del_vertices(+Graph0, +Vertices, -Graph)
%!  del_edges(+Graph0, +Edges, -Graph)

del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Gone),
    convlist(remaining(Gone), Graph0, Graph).

remaining(Gone, Vertex-Neighbours, Vertex-Left) :-
    \+ ord_memberchk(Vertex, Gone),
    ord_subtract(Neighbours, Gone, Left).

del_edges(Graph0, Edges, Graph) :-
    sort(Edges, Gone),
    edges(Graph0, All),
    ord_subtract(All, Gone, Left),
    with_edges(Graph0, Left, Graph).

with_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

%!  transpose_ugraph(+Graph, -Transposed)

transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    with_edges(Graph, Reversed, Transposed).

%!  complement(+Graph, -Complement)

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(strangers(Vertices), Graph, Complement).

strangers(Vertices, Vertex-Neighbours, Vertex-Strangers) :-
    ord_add_element(Neighbours, Vertex, Known),
    ord_subtract(Vertices, Known, Strangers).

%!  compose(+First, +Second, -Composed)
%
%   An edge of Composed is one of First followed by one of Second.

compose(First, Second, Composed) :-
    ord_list_to_assoc(Second, Index),
    maplist(two_steps(Index), First, Paths),
    vertices(Second, Vertices),
    add_vertices(Paths, Vertices, Composed).

two_steps(Index, Vertex-Middles, Vertex-Ends) :-
    convlist(successors(Index), Middles, Sets),
    ord_union(Sets, Ends).

successors(Index, Vertex, Successors) :-
    get_assoc(Vertex, Index, Successors).

%!  reachable(+Vertex, +Graph, -Vertices)
%!  transitive_closure(+Graph, -Closure)

reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    closure(Index, Vertex-[Vertex], Vertex-Vertices).

transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    maplist(closure(Index), Graph, Closure).

closure(Index, Vertex-Starts, Vertex-Reached) :-
    empty_assoc(None),
    foldl(visit(Index), Starts, None, Seen),
    assoc_to_keys(Seen, Reached).

visit(Index, Vertex, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  Seen = Seen0
    ;   successors(Index, Vertex, Successors),
        put_assoc(Vertex, Seen0, [], Seen1),
        foldl(visit(Index), Successors, Seen1, Seen)
    ).

%!  top_sort(+Graph, -Sorted)
%!  top_sort(+Graph, -Sorted, ?Tail)
%
%   Every edge leads forward in Sorted. Fails if Graph has a cycle.

top_sort(Graph, Sorted) :-
    top_sort(Graph, Sorted, []).

top_sort(Graph, Sorted, Tail) :-
    ord_list_to_assoc(Graph, Index),
    transpose_ugraph(Graph, Transposed),
    maplist(in_degree, Transposed, Pairs),
    convlist(source, Pairs, Sources),
    ord_list_to_assoc(Pairs, Degrees),
    peeled(Sources, Index, Degrees, Order),
    same_length(Graph, Order),
    append(Order, Tail, Sorted).

in_degree(Vertex-Predecessors, Vertex-Degree) :-
    length(Predecessors, Degree).

source(Vertex-0, Vertex).

peeled([], _, _, []).
peeled([Vertex|Sources0], Index, Degrees0, [Vertex|Order]) :-
    successors(Index, Vertex, Successors),
    foldl(release, Successors, Sources0-Degrees0, Sources-Degrees),
    peeled(Sources, Index, Degrees, Order).

release(Vertex, Sources0-Degrees0, Sources-Degrees) :-
    get_assoc(Vertex, Degrees0, Before, Degrees, After),
    After is Before - 1,
    (   After =:= 0
    ->  Sources = [Vertex|Sources0]
    ;   Sources = Sources0
    ).
