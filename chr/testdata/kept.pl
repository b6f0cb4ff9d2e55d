% The program of the snapshots in this folder, and the state that they hold.
:- use_module(library(chr)).
:- chr_constraint payment/1, refund/1, add/1, total/1, hold/1, stock(+any, +int).
:- dynamic seen/1, rate/2.

rate(tea, 1).
rate(jam, 2).

count @ payment(N) ==> number(N) | add(N).
payment(N), refund(M) ==> N \== M | assertz(seen(mismatch)).
add(N), total(T) <=> U is T + N, total(U).
stock(Item, A), stock(Item, B) <=> C is A + B, stock(Item, C).

heard(X) :- add(X).

fill :-
    total(0), payment(10), payment(Open), refund(Open), stock(tea, 5), stock(f("jam"), 2),
    Big is -(7^80), Shared = t(0), Cycle = [a|Cycle],
    hold(constants([], '[]', 'é', "ü", -0.0, 1.5, -3, Big)),
    hold(shared(Shared, Shared)),
    freeze(Frozen, add(Frozen)), dif(Other, 1), when(ground(Late), add(Late)),
    b_setval(open, vars(Open, Frozen, Other, Late)), b_setval(cycle, Cycle), nb_setval(visits, 3),
    retract(rate(tea, _)), assertz((rate(X, Y) :- X == oil, Y = 9)), assertz(other:fact(Z, Z)),
    flag(orders, _, 7), gensym(id, _), recordz(key, kept), listen(ring(N), heard(N)).
