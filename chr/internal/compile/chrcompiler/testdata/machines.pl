% A Turing machine (the four-state busy beaver) and exchange sort on an array.
:- use_module(library(chr)).
:- chr_constraint delta/5, state/1, head/1, tape/2, steps/1, a/2.

delta(Q,S,Q1,S1,Move) \ state(Q), head(P), tape(P,S), steps(N) <=>
    P1 is P+Move, N1 is N+1, steps(N1), tape(P,S1), head(P1), state(Q1).
state(Q), head(P) ==> Q \== halt, \+ find_chr_constraint(tape(P,_)) | tape(P,0).

a(I,V), a(J,W) <=> I > J, V < W | a(I,W), a(J,V).

main :-
    delta(a,0,b,1,1), delta(a,1,b,1,-1), delta(b,0,a,1,-1), delta(b,1,c,0,-1),
    delta(c,0,halt,1,1), delta(c,1,d,1,-1), delta(d,0,d,1,1), delta(d,1,a,0,1),
    steps(0), head(0), state(a),
    find_chr_constraint(steps(N)), aggregate_all(count, find_chr_constraint(tape(_,1)), Ones),
    writeln(N-Ones),
    foldl([V,I,J]>>(a(I,V), J is I+1), [31,4,15,9,26,5,35,8,97,9,3,2,38,4,6], 0, _),
    findall(K-W, find_chr_constraint(a(K,W)), Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Values),
    writeln(Values).
