% N queens, with rules to prune and Prolog to search. Placing a queen strikes
% the squares that she attacks from the other rows; backtracking restores them.
%
%   gochr --all -e 'queens(6, Columns)' examples/queens.pl

:- use_module(library(chr)).
:- chr_constraint
    options/3,  % options(Row, Column, Candidates): the column is still open
    queen/2,    % queen(Row, Column)
    search/0.

dead_end @ options(_, _, []) <=> fail.
prune    @ queen(R, C) \ options(Row, Column, Candidates) <=>
    exclude(attacks(R, C, Row), Candidates, Safe), Safe \== Candidates |
    options(Row, Column, Safe).
% After prune, so that no queen attacks the last candidate.
forced   @ options(Row, Column, [Only]) <=> Column = Only, queen(Row, Column).

choose @ search, options(Row, Column, Candidates) # passive <=>
    member(Column, Candidates), queen(Row, Column), search.
solved @ search \ queen(_, _) # passive <=> true.
done   @ search <=> true.

attacks(R, C, Row, Column) :-
    ( Column =:= C -> true ; abs(Column - C) =:= abs(Row - R) ).

%!  queens(+N, -Columns) is nondet.
queens(N, Columns) :-
    numlist(1, N, Lines),
    maplist(open_row(Lines), Lines, Columns),
    search.

open_row(Candidates, Row, Column) :- options(Row, Column, Candidates).
