% Shortest paths with a pairing of scan and priority queue, in the older syntax.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_type node == dense_int.
:- chr_constraint edge(+node,+node,+int), source(+node), scan(+node,+int), relabel(+node,+int),
                  distance(+node,+int), item(+node,+int), candidate(+node,+int), extract(?node,?int), elect.

start    @ source(A) <=> scan(A,0).
label    @ scan(N,L) ==> distance(N,L), format("~w at ~w~n", [N,L]).
relax    @ scan(N,L), edge(N,M,W) # Id ==> K is L+W, relabel(M,K) pragma passive(Id).
next     @ scan(_,_) <=> ( extract(N,L) -> scan(N,L) ; true ).
settled  @ distance(N,_) # passive \ relabel(N,_) <=> true.
queue    @ relabel(N,L) <=> item(N,L).
shorter  @ item(N,A) \ item(N,B) <=> A =< B | true.
nominate @ elect, item(N,L) ==> candidate(N,L).
better   @ candidate(N,A) \ candidate(M,B) <=> A-N @< B-M | true.
           elect <=> true.
take     @ extract(X,Y), candidate(N,L), item(N,L) <=> X = N, Y = L.
search   @ item(_,_) # passive \ extract(X,Y) <=> elect, extract(X,Y).
none     @ extract(_,_) <=> fail.

edges(0) :- !.
edges(I) :-
    A is (I*7) mod 20 + 1, B is (I*3) mod 20 + 1, C is I mod 20 + 1, W is I mod 5 + 1,
    edge(I,A,W), edge(I,B,4), edge(I,C,9),
    J is I-1, edges(J).

main :- edges(20), source(1), aggregate_all(sum(D), find_chr_constraint(distance(_,D)), Sum), writeln(Sum).
