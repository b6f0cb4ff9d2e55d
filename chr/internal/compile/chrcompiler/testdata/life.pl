% Conway's life in phases, with neighbours found through arithmetic in guards.
:- use_module(library(chr)).
:- chr_constraint cell/2, vote/3, next/2, count/0, decide/0, commit/0, run/1, pair/2.

count, cell(X,Y) ==> forall_neighbours(X, Y).
count <=> true.
vote(X,Y,N), vote(X,Y,M) <=> K is N+M, vote(X,Y,K).
decide \ vote(X,Y,3) <=> next(X,Y).
decide, cell(X,Y) \ vote(X,Y,2) <=> next(X,Y).
decide \ vote(_,_,_) <=> true.
decide \ cell(_,_) <=> true.
decide <=> true.
commit \ next(X,Y) <=> cell(X,Y).
commit <=> true.
run(0) <=> true.
run(N) <=> N > 0 | count, decide, commit, M is N-1, run(M).

cell(X,Y), cell(X1,Y1) ==> X1 =:= X+1, Y1 =:= Y | pair(X,Y).
pair(X,Y) \ pair(X,Y) <=> true.

forall_neighbours(X, Y) :-
    findall(A-B, ( between(-1,1,I), between(-1,1,J), \+ (I =:= 0, J =:= 0), A is X+I, B is Y+J ), Ns),
    maplist([A1-B1]>>vote(A1,B1,1), Ns).

main :-
    cell(1,0), cell(2,0), cell(0,1), cell(1,1), cell(1,2),
    run(25),
    setof(X-Y, find_chr_constraint(cell(X,Y)), Cells), print(Cells), nl,
    aggregate_all(count, find_chr_constraint(pair(_,_)), Pairs), print(Pairs), nl.
