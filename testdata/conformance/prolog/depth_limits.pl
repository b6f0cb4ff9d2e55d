% The depth of each kind of goal under call_with_depth_limit/3, and limits within limits.
fact.
same(X) :- X = a.
both(X, Y) :- X = Y.
identical(X, Y) :- X == Y.
differ(X, Y) :- X \== Y.
identical_atom(X) :- X == a.
unbound(X) :- var(X).
bound(X) :- nonvar(X).
typed(X) :- atom(X).
whole(X) :- integer(X).
unlike(X) :- X \= b.
sum(X) :- X is 1 + 1.
less(X) :- X < 2.
truth :- true, true.
negated :- \+ fail.
called :- call(fact).
called_with :- call(same, a).
called_both :- call((fact, fact)).
variable(G) :- G.
qualified :- user:fact.
caught :- catch(fact, _, true).
first :- once(fact).
every :- forall(fact, fact).
colour(red).
colour(blue).
paint(X) :- colour(X).
coat(X) :- paint(X).
down(0) :- !.
down(N) :- M is N - 1, down(M).
loop :- loop.
loop(_) :- loop.
loop(_, _) :- loop.
loop(_, _, _, _, _, _) :- loop.
:- dynamic changing/1.
changing(1) :- !, fact.
changing(2).
:- table reach/1.
reach(1).
reach(N) :- reach(M), M < 3, N is M + 1.
:- meta_predicate twice(0).
twice(G) :- G, G.

depths(Goal) :- findall(R, limit(4, call_with_depth_limit(Goal, 8, R)), Rs), \+ \+ ( numbervars(Goal, 0, _), print(Goal-Rs) ), nl.

main :-
    maplist(depths,
            [ true, fail, a = a, fact, (fact, fact), (fact ; fact), \+ fail, !, same(_), both(_, _), identical(a, a), differ(a, b),
              identical_atom(a), unbound(_), bound(a), typed(a), whole(1), unlike(a), sum(_), less(1), truth, negated, called, called_with,
              called_both, variable(fact), qualified, caught, first, every, call(fact), call(same, a), coat(_), down(3), down(7), down(8),
              changing(_), (colour(_), !), (colour(_), user:!), twice(fact), between(1, 2, _), member(_, [a, b, c]), append(_, _, [a, b]), append(_, [a], b), select(_, [a, b], _),
              maplist(same, [_, _]), findall(_, loop, _), \+ loop, call(loop, 1, 2, 3, 4, 5, 6), phrase(loop, []),
              phrase(([], loop), []), setof(A, B^loop(A, B), _), maplist([Y]>>loop(Y), [a]), apply(loop, [a]), ignore(loop),
              call_with_inference_limit(loop, 1000, _)
            ]),
    call_with_inference_limit(call_with_depth_limit(loop, 5, Inner), 1000, Outer), print(Inner-Outer), nl,
    call_with_inference_limit(call(loop, a), 100, Called), print(Called), nl,
    setof(N, Depth^call_with_depth_limit(reach(N), 100, Depth), Reached), print(Reached), nl,
    call_with_depth_limit(fact, 0, Zero), print(Zero), nl,
    forall(member(Text, ["later :- fact.", "later :- coat(red)."]),
           ( open_string(Text, In), load_files(later, [stream(In)]), depths(later) )).
