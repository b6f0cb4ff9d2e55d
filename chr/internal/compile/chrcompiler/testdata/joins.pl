% Rules that print show the order of their matches.
:- use_module(library(chr)).
:- chr_constraint go/1, a/1, b/2, edge/2, slot/1, item/2, pack/1.

go(K), a(X), b(K, Y) ==> writeln(X-Y).
edge(A, B), edge(B, C), edge(C, D) ==> show([A, B, C, D]).
pack(K), slot(S), item(K, I) <=> S > I | format("~w in ~w~n", [I, S]).

show(Path) :- print(Path), nl.

main :-
    a(1), a(2), b(k, x), b(k, y), go(k),
    edge(1, 2), edge(0, 2), edge(2, 3), edge(7, 3), edge(8, 7), edge(9, 2), edge(3, 4),
    slot(9), slot(3), item(k, 1), item(k, 5), pack(k).
