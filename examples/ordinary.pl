% Ordinary Prolog, with no directive. --unfold makes each of these faster.
%
%   gochr --unfold -e '_N is 10^30, sum(_N, Sum)' examples/ordinary.pl
%   gochr --unfold -e 'fib(1000, F)' examples/ordinary.pl

sum(0, 0).
sum(N, Sum) :- N > 0, M is N-1, sum(M, Rest), Sum is Rest+N.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, X), fib(B, Y), F is X+Y.

factorial(0, 1).
factorial(N, F) :- N > 0, M is N-1, factorial(M, G), F is N*G.

% A loop that calls a loop.
pyramid(0, 0).
pyramid(N, Balls) :- N > 0, sum(N, Layer), M is N-1, pyramid(M, Above), Balls is Above+Layer.

% Sequences that are defined by each other: Top/Bottom tends to the root of 2.
top(0, 1).
top(N, T) :- N > 0, M is N-1, top(M, P), bottom(M, Q), T is P+2*Q.
bottom(0, 1).
bottom(N, B) :- N > 0, M is N-1, top(M, P), bottom(M, Q), B is P+Q.

isort([], []).
isort([X|Xs], Sorted) :- isort(Xs, Rest), insert(X, Rest, Sorted).

insert(X, [], [X]).
insert(X, [Y|Ys], [X, Y|Ys]) :- X =< Y.
insert(X, [Y|Ys], [Y|Zs]) :- X > Y, insert(X, Ys, Zs).
