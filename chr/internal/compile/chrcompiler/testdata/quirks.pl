% Rare forms that SWI-Prolog accepts.
:- use_module(library(chr)).
:- chr_constraint a/1, b/1, c/1, d/1, watched/1.

a(X) # Id, b(Y) ==> writeln(X-Y) pragma history(each_a, [Id]).
c(X) ==> writeln(first(X)) pragma history(ever, []).
true \ d(X), true <=> finish, writeln(X).
watched(1) <=> true.

finish :- done().
done() :- writeln(done).

main :-
    b(1), b(2), a(1), b(3), a(2),
    \+ \+ c(0), c(1), c(2),
    d(1),
    watched(V), numbervars(V-_, 0, End, [attvar(skip)]), writeln(End).
