% A text adventure: state in the store, commands as constraints, output in firing order.
:- use_module(library(chr)).
:- chr_constraint at/1, door/3, lies/2, holding/1, locked/2, look/0, go/1, take/1, drop/1, inventory/0, moves/1, tick/0.

look, at(R) ==> format("You are in the ~w.~n", [R]).
look, at(R), lies(T, R) ==> format("  There is a ~w here.~n", [T]).
look, at(R), door(R, D, _) ==> format("  A door leads ~w.~n", [D]).
look <=> true.

at(R), door(R, D, S), holding(K) \ go(D), locked(S, K) <=> format("The ~w unlocks the door.~n", [K]), go(D).
at(R), door(R, D, S), locked(S, _) \ go(D) <=> writeln('It is locked.').
door(R, D, S) \ at(R), go(D) <=> at(S), tick, look.
go(D) <=> format("You cannot go ~w.~n", [D]).

at(R) \ take(T), lies(T, R) <=> holding(T), writeln(taken(T)).
at(R), take(all) \ lies(T, R) <=> holding(T), writeln(taken(T)).
take(all) <=> true.
take(T) <=> format("No ~w here.~n", [T]).
at(R) \ drop(T), holding(T) <=> lies(T, R).
inventory, holding(T) ==> writeln(-T).
inventory <=> true.
tick, moves(N) <=> succ(N, M), moves(M).

main :-
    moves(0), at(hall),
    door(hall, north, library), door(hall, east, kitchen), door(kitchen, west, hall), door(library, south, hall),
    locked(library, key), lies(key, kitchen), lies(knife, kitchen), lies(cup, kitchen), lies(book, library),
    maplist(call, [look, go(north), go(up), go(east), take(spoon), take(all), drop(cup), go(west), go(north), take(book), inventory]),
    chr_show_store(user).
