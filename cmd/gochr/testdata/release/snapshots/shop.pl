% The program of shop.snapshot. fill/0 made the state, and report/0 prints what a
% restored state holds and how it behaves.
:- use_module(library(chr)).
:- use_module(depot).
:- chr_constraint leq/2, payment/1, refund/1, add/1, total/1, hold/2, stock(+any, +int), price/2, tag/1.
:- dynamic rate/2, note/1, scratch/1.
:- volatile scratch/1.

rate(tea, 1).
rate(jam, 2).

reflexivity  @ leq(X, X) <=> true.
antisymmetry @ leq(X, Y), leq(Y, X) <=> X = Y.
idempotence  @ leq(X, Y) \ leq(X, Y) <=> true.
transitivity @ leq(X, Y), leq(Y, Z) ==> leq(X, Z).

% The history knows the first rule by its name, the second by its text, and the third by its pragma.
count @ payment(N) ==> number(N) | add(N).
payment(N), refund(M) ==> N \== M | say(mismatch).
tag(T) # Id, payment(_) ==> T \== none | say(tagged) pragma history(once_per_tag, [Id]).
% This one needs no history until later.pl gives price/2 a reason to wake.
listed @ price(Item, _) ==> say(listed(Item)).

add(N), total(T) <=> U is T + N, total(U).
stock(Item, A), stock(Item, B) <=> C is A + B, stock(Item, C).

say(What) :- format("  ~w~n", [What]).

colour:attr_unify_hook(Colour, Value) :- say(colour(Colour, Value)).
size:attr_unify_hook(Size, Value) :- say(size(Size, Value)).
twin:attr_unify_hook(Twin, Value) :- Twin = Value.

fill :- with_output_to(string(_), (fill_store, fill_terms, fill_waiting, fill_database, fill_globals)).

fill_store :-
    leq(A, B), leq(B, C), b_setval(order, [A, B, C]),
    total(0), payment(10), payment(Paid), refund(Back), tag(Tag), b_setval(money, [Paid, Back, Tag]),
    stock(tea, 5), stock(f("jam"), 2), price(tea, 3), price(jam, Price), b_setval(price, Price),
    parcel(1, Town), parcel(2, ulm), b_setval(town, Town).

fill_terms :-
    Large is 2^64, Huge is -(7^80), Ratio is Huge rdiv Large, Edge is 2^60, Least is -(2^63),
    hold(integers, [0, -1, Edge, Least, Large, Huge]), hold(rationals, [1r3, -7r2, Ratio]),
    hold(floats, [0.1, -0.0, 1.0e308, 5.0e-324, 1.0Inf, 1.5NaN]),
    hold(texts, [[], '[]', '', 'é€😀', 'a\nb', "", "ü\0\z", {}, {x}, [a|b], '[|]'(1), - 1, -(-(1))]),
    Shared = t(0), hold(shared, Shared-Shared),
    Cycle = [a, b|Cycle], b_setval(cycle, Cycle),
    length(Variables, 100), reverse(Variables, Youngest), b_setval(ages, Youngest),
    numlist(1, 300, Long), b_setval(long, Long).

fill_waiting :-
    freeze(F, say(first(F))), freeze(F, add(F)), dif(f(D, E), f(1, 2)),
    when((ground(W) ; ?=(W, V)), say(when)),
    put_attr(X, colour, red), put_attr(X, size, 3), put_attr(X, twin, Y),
    b_setval(waiting, [F, D, E, W, V, X, Y]).

fill_database :-
    retract(rate(tea, _)), assertz((rate(X, Y) :- X == oil, !, Y = 9)), asserta(rate(salt, 1r2)),
    Part = p(Z, Z), assertz(note(Part-Part)), assertz(note("text")), assertz(scratch(lost)),
    assertz(depot:route(ulm, basel)), assertz(elsewhere:fact(V, V)),
    gensym(id, _), recordz(key, one), recorda(key, two), listen(ring(N), say(heard(N))).

fill_globals :-
    Big is 3^100, nb_setval(visits, f(Big, _)), flag(orders, _, 7), flag(mode, _, open), flag(3, _, 4).

report :-
    forall(check(Title, Goal), (writeln(Title), (\+ \+ Goal -> true ; say(failed)))).

show(Term) :- copy_term_nat(Term, Copy), \+ \+ (numbervars(Copy, 0, _), format("  ~q~n", [Copy])).
show_all(Pattern) :- forall(current_chr_constraint(Pattern), show(Pattern)).
count(Pattern) :- aggregate_all(count, current_chr_constraint(Pattern), N), say(N).

check('The store', show_all(_)).
check('The store of a module', show_all(depot:_)).
check('Constraints share variables',
    (b_getval(order, [a, b, c]), show_all(leq(_, _)))).
check('Binding one wakes them',
    (b_getval(order, [A, B, A]), A == B, count(leq(_, _)))).
check('A rule that has fired stays quiet, and one that has not fires',
    (b_getval(money, [5, 6, gift]), show_all(total(_)))).
check('New constraints find the old ones',
    (refund(1), stock(f("jam"), 1), show_all(stock(_, _)))).
check('A ground constraint beside one with a variable',
    (b_getval(price, 4), price(oil, 8), show_all(price(_, _)))).
check('The history of a module',
    (b_getval(town, ulm), parcel(3, ulm))).
check('A shared term is one term',
    (find_chr_constraint(hold(shared, A-B)), setarg(1, A, 1), show(B))).
check('A cyclic term',
    (b_getval(cycle, C), C = [A, B|Rest], same_term(C, Rest), show(A-B))).
check('Variables keep their order',
    (b_getval(ages, Youngest), sort(Youngest, Oldest), reverse(Oldest, Again), Again == Youngest, length(Again, N), show(N))).
check('A long list', (b_getval(long, L), sum_list(L, Sum), show(Sum))).
check('freeze/2', (b_getval(waiting, [7|_]), show_all(total(_)))).
check('dif/2 allows', (b_getval(waiting, [_, 1, 3|_]), say(allowed))).
check('dif/2 forbids', b_getval(waiting, [_, 1, 2|_])).
check('when/2', (b_getval(waiting, [_, _, _, W, W|_]), W = 1)).
check('Attributes',
    (b_getval(waiting, [_, _, _, _, _, X, Y]), get_attrs(X, All), show(All), X = 1, show(Y))).
check('Dynamic clauses',
    forall((member(Head, [rate(_, _), note(_), scratch(_), depot:route(_, _), elsewhere:fact(_, _)]), clause(Head, Body)),
           show((Head :- Body)))).
check('A clause keeps its place in the source',
    (clause(rate(jam, _), true, Clause), clause_property(Clause, line_count(Line)), show(Line))).
check('A dynamic rule runs', (rate(oil, N), show(N))).
check('Globals and counters',
    (nb_getval(visits, V), flag(orders, A, A), flag(mode, B, B), flag(3, C, C), show([V, A, B, C]))).
check('The libraries\' notes',
    (gensym(id, Id), findall(R, recorded(key, R), Rs), show(Id-Rs), broadcast(ring(2)))).
