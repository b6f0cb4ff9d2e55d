% An operation that was put off still fails, though the base case ignores the accumulator.
:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint rules/3.
:- rrru(rules/3, [associative(unite/3)]).
:- rrru(clauses/3, [associative(unite/3)]).

rules(_, R, []) <=> R = done.
rules(A, R, [X|Xs]) <=> unite(X, A, B), rules(B, R, Xs).

clauses(_, done, []).
clauses(A, R, [X|Xs]) :- unite(X, A, B), clauses(B, R, Xs).

unite(A, B, C) :- append(A, B, AB), sort(AB, C).

main :-
    findall([I], between(1, 600, I), Sets),
    forall(( member(Name, [rules, clauses]), member(Last, [[0], no_list]) ),
           ( append(Sets, [Last, [1]], Operands),
             ( call(Name, [], R, Operands) -> writeln(R) ; writeln(failed) ) )).
