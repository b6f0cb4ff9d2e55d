% Guards that read the store or ask other constraints, and bodies with cuts.
:- use_module(library(chr)).
:- chr_constraint seat/1, guest/1, once_only/1, limit/1, get_limit/1, spend/1, dom/2, size/2, small/1, first/1, any/1.

seat(X) <=> aggregate_all(count, find_chr_constraint(seat(_)), N), N > 2 | writeln(no_seat(X)).
guest(X) <=> crowded | writeln(refused(X)).
once_only(X) <=> maplist(present, [X]) | writeln(saw_itself(X)).
once_only(_) <=> writeln(unseen).

limit(L) \ get_limit(X) <=> X = L.
spend(N) <=> get_limit(L), N > L | writeln(over(N, L)).

dom(X, D) \ size(X, N) <=> length(D, N).
small(X) <=> size(X, N), N < 3 | writeln(small).

first(L) <=> member(X, L), X > 1, !, writeln(first(X)).
any(L) ==> member(X, L), writeln(tried(X)).
any(_) ==> !, writeln(cut_is_local).

crowded :- guests(Gs), Gs = [_,_|_].
guests(Gs) :- findall(G, find_chr_constraint(guest(G)), Gs).
present(X) :- find_chr_constraint(once_only(X)).

main :-
    maplist(seat, [a,b,c]), maplist(guest, [a,b,c]), once_only(1),
    limit(10), spend(5), spend(50),
    dom(x, [1,2]), small(x),
    forall(first([1,2,3]), true),
    forall(any([1,2]), true).
