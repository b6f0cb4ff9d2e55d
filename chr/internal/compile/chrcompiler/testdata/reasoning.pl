% Forward chaining over triples, abduction with integrity constraints, and tree unification.
:- use_module(library(chr)).
:- op(700, xfx, ~).
:- chr_constraint t/3, rained/0, sprinkler/0, sunny/0, wet/1, (~)/2.

t(S,P,O) \ t(S,P,O) <=> true.
t(A,subclass,B), t(B,subclass,C) ==> t(A,subclass,C).
t(X,type,A), t(A,subclass,B) ==> t(X,type,B).
t(P,domain,C), t(X,P,_) ==> t(X,type,C).
t(P,inverse,Q), t(X,P,Y) ==> t(Y,Q,X).
t(P,type,transitive), t(X,P,Y), t(Y,P,Z) ==> t(X,P,Z).
t(P,subproperty,Q), t(X,P,Y) ==> t(X,Q,Y).

rained, sunny ==> false.
wet(grass) <=> ( rained ; sprinkler ).
wet(shoes) <=> wet(grass).
wet(road) <=> rained.

X ~ X <=> true.
T ~ X <=> var(X), nonvar(T) | X ~ T.
X ~ Y <=> var(X), var(Y) | X = Y.
S ~ T <=> nonvar(S), nonvar(T) | S =.. [F|Ss], T =.. [F|Ts], maplist(~, Ss, Ts).
X ~ S \ X ~ T <=> var(X) | S ~ T.

explain(Goal) :- forall(Goal, ( findall(C, find_chr_constraint(C), Cs), writeln(Goal:Cs) )).

main :-
    explain(wet(shoes)), explain((sunny, wet(shoes))), explain((wet(grass), wet(road))),
    \+ \+ ( f(X, g(Y), X) ~ f(h(Z), g(Z), h(a)), Y == Z, find_chr_constraint(V ~ a), V == Y, writeln(unified) ),
    ( f(W, W) ~ f(g(a), g(b)) -> writeln(unified) ; writeln(clash) ),
    t(parent,subproperty,ancestor), t(ancestor,type,transitive), t(ancestor,inverse,descendant),
    t(parent,domain,adult), t(adult,subclass,person), t(person,subclass,animal),
    t(ann,parent,bob), t(bob,parent,cy), t(cy,parent,di), t(eve,parent,cy),
    forall(setof(O, find_chr_constraint(t(S,P,O)), Os), writeln(S-P-Os)).
