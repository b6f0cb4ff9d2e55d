% Cuts, conditions and catch/3 around calls whose tables are incomplete, and the predicates that manage tables.

:- table cut/1, single/1, caught/1, proved/0, mapped/1, shared(_,lattice(pair)), both(_,min,max), down/1.
:- table total(sum), late/1 as dynamic.

cut(0).
cut(X) :- cut(Y), Y < 3, !, X is Y+1.
single(0).
single(X) :- once(single(Y)), X is Y+1, X < 4.
caught(0).
caught(X) :- catch((caught(Y), Y < 3, X is Y+1, ( X == 2 -> throw(two) ; true )), two, X = 7).
proved :- writeln(first).
proved :- writeln(second).
mapped(1).
mapped(X) :- maplist(mapped, [A,B]), X is A+B, X < 6.
shared(f(X), g(X)).
shared(f(X), h(X)).
pair(A, B, A-B).
both(a, 1, 1). both(a, 2, 5). both(a, 0, 3).
total(X) :- member(X, [1, 1, 2.5]).
down(N) :- N > 0, M is N-1, down(M).
twice(1). twice(1).

main :-
    forall(member(P, [cut,single,caught,mapped]), sorted(P, X, call(P, X))),
    sorted(proved, yes, proved),
    sorted(shared, V, (shared(f(1+_), V0), copy_term(V0, V), term_variables(V, Vs), maplist(=(v), Vs))),
    sorted(both, A-B, both(a, A, B)), sorted(total, X, total(X)),
    catch(both(a, 0, _), error(E, _), (print(E), nl)),
    assertz(late(1)), assertz(late(1)), sorted(late, X, late(X)),
    table(twice/1), sorted(tabled, X, twice(X)), sorted(property, T, predicate_property(twice(_), tabled(T))),
    untable(twice/1), sorted(untabled, X, twice(X)),
    \+ down(3), abolish_table_subgoals(down(2)),
    sorted(tables, N, (between(0, 4, N), current_table(down(N), _))),
    abolish_module_tables(user), sorted(none, N, (between(0, 4, N), current_table(down(N), _))),
    sorted(not_exists, X, (member(X, [1,2]), not_exists(twice(X)))),
    catch(tnot(twice(1)), error(F, _), (print(F), nl)).

% Print every answer, sorted, keeping duplicates.
sorted(Name, T, G) :- findall(T, G, L), msort(L, S), format("~w: ~q~n", [Name, S]).
