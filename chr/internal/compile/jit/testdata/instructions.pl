% Each try(Goal) names a predicate to run on made-up arguments. The kinds of argument
% are those of makeArgument in instructions_test.go.

run(Goal, Error) :- catch(Goal, Error, true).

n(1). n(2). n(3).

% Building and unifying.

try(unify(term, like)).
unify(X, Y) :- X = Y.

try(heads(small, small, small)).
heads(a, X, X).
heads([X|Y], Y, X).
heads(f(X, Y), f(Y), g(X, _, X)).
heads(f(X), [a|X], 1).
heads(X, g(f(g(X, Y)), Y), 1.5).

try(build(term, term, cramped)).
build(X, Y, [f(X, Z, Z), g(h(i(Y, W)), "s", W, _), [X|V], V-Y, _]).

try(known(small, small, new)).
known(X, Y, R) :- var(X), X = Y, ( var(X) -> R = var ; integer(X) -> R = X ; X = [R|_] ).
known(X, Y, R) :- ( atomic(X) -> Z = 1 ; Z = Y ), ( integer(Z) -> R = int ; compound(X) -> R = X ; R = Z ).
known(X, Y, R) :- X = f(A), Y = f(B), A = B, ( A == B -> R = X ; R = wrong ).

% What only one branch has found out about X must be forgotten where they join.
try(joined(small, new)).
joined(X, R) :- ( '$chr_match'(X, f(_)) -> true ; '$chr_match'(X, g(_)) ), ( '$chr_match'(X, f(A)) -> R = A ; R = g ).
joined(X, R) :- ( '$chr_match'(X, f(_)) -> true ; '$chr_match'(X, g(_)) ), ( '$chr_match'(X, g(A)) -> R = A ; R = f ).
joined(X, R) :- ( integer(X) -> true ; nonvar(X) ), ( compound(X) -> R = X ; X == 1 -> R = one ; R = other ).

try(copy(term, like)).
copy(X, Y) :- copy_term(X, Y) ; copy_term(X, f(Y, _)).
try(copy_parts(small, small, new)).
copy_parts(X, Y, R) :- copy_term(f(X, a, Y), f(A, B, C)), list(C, B, A, X, Y, R).

% Tests.

try(type(term, new)).
type(X, var) :- var(X).
type(X, nonvar) :- nonvar(X).
type(X, atom) :- atom(X).
type(X, atomic) :- atomic(X).
type(X, compound) :- compound(X).
type(X, callable) :- callable(X).
type(X, integer) :- integer(X).
type(X, float) :- float(X).
type(X, number) :- number(X).
type(X, ground) :- ground(X).
type(X, twice) :- atomic(X), \+ compound(X), ( number(X) -> integer(X) ; ground(X) ).
type(X, list) :- is_list(X).

try(relation(term, like, new)).
relation(X, Y, same) :- X == Y.
relation(X, Y, other) :- X \== Y.
relation(X, Y, apart) :- X \= Y.
relation(X, Y, before) :- X @< Y.
relation(X, Y, not_after) :- X @=< Y.
relation(X, Y, after) :- X @> Y.
relation(X, Y, not_before) :- X @>= Y.
relation(X, Y, Order) :- compare(Order, X, Y).
relation(X, Y, Order) :- ( X = Y -> Order = unified ; Order = failed ).

try(order(small, small, small)).
order(Order, X, Y) :- compare(Order, X, Y).

try(select(small, small, new)).
select(-3, _, 1).   select(-1, _, 2).   select(0, _, 3).     select(1, a, 4).     select(1, b, 5).
select(2, _, 6).    select(a, _, 7).    select(b, [], 8).    select([], _, 9).    select([a|_], _, 10).
select([1|_], _, 11). select(f(_), _, 12). select(f(a, _), _, 13). select(f(1, _), _, 14). select(g(_), 1.5, 15).
select(g(_, _), _, 16). select(g(_, _, _), _, 17). select(f(_, _, _), _, 18). select(_, f(_), 19).

% Built-ins that have machine code.

try(shape(small, small, index)).
shape(T, Name, Arity) :- functor(T, Name, Arity).

try(shape_of(term, new, new)).
shape_of(T, Name, Arity) :- functor(T, Name, Arity).

try(blank(new, name, index)).
blank(T, Name, Arity) :- functor(T, Name, Arity).

try(argument(index, term, new)).
argument(N, T, A) :- arg(N, T, A), n(_).

try(set(index, term, small)).
set(N, T, X) :- ( setarg(N, T, X) ; nb_setarg(N, T, X) ; true ).

% Backtracking must not free the copy that nb_setarg/3 has made.
try(keep(term, new)).
keep(X, R) :- T = f(0), ( nb_setarg(1, T, g(X)), fail ; R = h(T, X, X) ).

% Arithmetic. The test adds a predicate for each function and comparison.

try(evaluate(expression, cramped)).
evaluate(E, X) :- V is E, ( integer(V) -> X is V + 1 ; X = V ).

% Choice points.

try(cuts(index, new)).
cuts(N, X) :- ( n(X), X @> N *-> true ; X = none ).
cuts(N, X) :- ( N = 2, n(X), X > 2 -> true ; \+ N = 1, X = other ).
cuts(N, X) :- catch(( n(X), ( X == N -> throw(X) ; true ) ), X, true).
cuts(N, X) :- b_setval(v, N), ( b_setval(v, other), fail ; b_getval(v, X) ).
cuts(N, X) :- n(X), X > 1, X == N, !.
cuts(N, X) :- setup_call_cleanup(true, n(X), b_setval(cleaned, X)), X == N, !.
cuts(_, last).

try(guard(term, like, new)).
guard(X, Y, R) :- ( '$chr_guard'(( Z = X, Z = Y )) -> R = yes ; R = no ).
guard(X, Y, R) :- ( '$chr_guard'(X, unify(X, Y)) -> R = yes ; R = no ), unify(X, Y).

% Calls. The first four arguments travel in registers too.

try(shuffle(index, small, small, small, small, small, new)).
shuffle(N, A, B, C, D, E, R) :- integer(N), N > 0, M is N - 1, ( shuffle(M, B, C, D, E, A, R) ; shuffle(M, A, E, x, D, B, R) ).
shuffle(_, A, B, C, D, E, R) :- list(E, D, C, B, A, L), R = L.

try(swap(index, small, small, small, small, new)).
swap(N, A, B, C, D, R) :- ( N == 0 -> list(A, B, C, D, N, R) ; integer(N), N > 0, M is N - 1, swap(M, B, A, D, C, R) ).

list(A, B, C, D, E, [A, B, C, D, E]).

try(meta(body)).
meta(G) :- call(G).
meta(G) :- G, n(X), X > 2.

try(extra(index, small, small, new)).
extra(0, A, B, R) :- call(list, A, B, 3, 4, 5, R).
extra(1, A, B, R) :- call(list(A), B, 3, 4, 5, R).
extra(2, A, B, R) :- call(user:list(A, B), 3, 4, 5, R).
extra(3, A, B, R) :- call(list(A, B, 3, 4, 5), R).
extra(4, A, B, R) :- call(;, R = A, R = B).
extra(_, A, B, R) :- call(A, B, R).

try(qualified(module, module, cramped)).
qualified(M, _, R) :- M:where(R).
qualified(M, N, R) :- call(M:N:where, R).
qualified(M, N, R) :- call(M:(true, where(R0))), R = R0-G, ( goal_of(where, G) ; goal_of(M:where, G) ; goal_of(M:N:where, G) ).

goal_of(G, G).

% Searching the store, and waking constraints.

:- '$chr_store'(edges, user:edge/2, woken, [yes, yes], [[1]]).
:- '$chr_store'(nodes, user:node/1, woken, [yes], []).

post(X, Y) :- '$chr_insert'(edges, new, edge(X, Y), _).

woken(X, Y, Susp) :- ( X == Y -> '$chr_remove'(edges, Susp) ; true ), b_getval(log, Log), b_setval(log, [X-Y|Log]).
woken(X, _) :- b_getval(log, Log), b_setval(log, [X|Log]).

try(wake(term, like, small, cramped)).
wake(X, Y, Z, Log) :-
    b_setval(log, []), post(X, Y), post(Z, X), '$chr_insert'(nodes, new, node(Y), _),
    ( X = Y ; X = Z, Y = Z ),
    b_getval(log, Log).

try(search(small, like, small, cramped)).
search(X, Y, Z, R) :-
    b_setval(log, []), post(X, 1), post(Y, 2), '$chr_insert'(edges, new, edge(Z, 3), Own),
    ( post(a, X), post(Z, Z) ; true ),
    '$chr_lookup'(edges, 0, key, Cursor),
    ( true ; '$chr_remove'(edges, Own) ),
    partner(Cursor, Own, Y, Z, R).

partner(C, _, Y, _, B) :- ( '$chr_member'(C, 0, _, _, edge(A, B0)), A == Y, B0 \== 2 -> B = B0 ).
partner(C, Own, _, Z, B) :- ( '$chr_member'(C, 0, S, _, edge(A, B0)), '$chr_distinct'(S, Own), A == Z, B0 \== Z -> B = B0 ).
partner(C, _, _, Z, B) :- ( '$chr_member'(C, 0, _, _, edge(A, B0)), A = Z, integer(B0) -> B = B0 ).
partner(C, Own, _, _, A) :- ( '$chr_member'(C, 0, S, _, edge(A0, B)), B @> 1, '$chr_distinct'(S, Own), B @> 2 -> A = A0 ).
partner(C, _, _, _, A) :-
    ( '$chr_member'(C, 0, _, Rest, edge(A0, _)), '$chr_member'(Rest, 0, _, _, edge(A1, B)), A1 == A0, integer(B) -> A = A0-B ).
