% What the suite fd uses of library(clpfd), in GNU Prolog's words.
:- op(700, xfx, ins).
:- op(450, xfx, ..).

Xs ins Low..High :- fd_domain(Xs, Low, High).
all_different(Xs) :- fd_all_different(Xs).
labeling([], Xs) :- fd_labeling(Xs).
labeling([ff], Xs) :- fd_labeling(Xs, [variable_method(ff)]).
writeln(Term) :- write(Term), nl.
