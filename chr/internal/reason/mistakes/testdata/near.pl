% Mistakes, with words of their warnings, beside rules that only look like them.
:- use_module(library(chr)).
:- chr_constraint g/2, whole(+int), sign/1, band/1, low/1, peer/1, partner/0, waits/1, min/1, any/1,
    up/1, down/1, grow/1, spin/1, swap/2, stops/1, stop/0, tick/1, count/1, simp/2, peano/1, seen/1, note/1.

g(X, _) ==> X > 0, X < 1 | true.
g(X, _) ==> integer(X), X > 0, X < 1 | true. % guard never holds
whole(X) ==> X > 0, X < 1 | true. % guard never holds
g(X, Y) ==> X < Y, Y < X | true. % guard never holds
g(X, _) ==> X > 0.5, X < 0.25 | true. % guard never holds
g(X, _) ==> X mod 2 =:= 2 | true. % guard never holds
g(X, _) ==> atom(X), number(X) | true. % guard never holds
g(X, X) ==> X \== X | true. % guard never holds
g(X, _) ==> X == a, X == b | true. % guard never holds
g(X, Y) ==> X =:= Y, X \== Y | true.
g(X, _) ==> X > 0, (X < 0 ; X > 5) | true.
g(X, _) ==> X > pi, X < 4 | true.
g(X, _) ==> compound(X), X > 0 | true.
g(X, _) ==> random(X) > 3, random(X) < 3 | true.
g(X, _) ==> length(X, 1), copy_term(X, [Y]), var(Y), Y = 1 | true.

sign(X) <=> X >= 0 | true.
sign(X) <=> X < 0 | true.
sign(_) <=> writeln(other). % rule 16 (line 22) or rule 17 (line 23) fires first
band(X) <=> X =< 17 | true.
band(X) <=> X >= 18 | true.
band(_) <=> writeln(between).
low(X) <=> X < 10 | true.
low(X), partner ==> X < 5 | true. % can never fire
peer(X) ==> X > 0 | partner.
peer(X) <=> X < 10 | true.
peer(X), partner ==> X < 5 | true.
waits(X) # passive <=> X > 0 | true. % all its heads are passive
waits(X) <=> X > 5 | true.
min(X) \ min(Y) <=> X =< Y | true.
min(_), min(_) <=> true. % can never fire
any(_) <=> true.
any(X) <=> X > 0 | true. % removes every any/1

up(0) <=> true.
up(N) <=> N > 0 | M is N+1, up(M). % never ends
down(N) <=> N > 0 | M is N-1, down(M).
grow(X) ==> grow(s(X)). % never ends
spin(done) <=> true.
spin(X) <=> writeln(X), spin(X). % never ends
swap(X, Y) <=> X > Y | swap(Y, X).
swap(X, Y) <=> swap(Y, X), partner.
stop, stops(_) <=> true.
stops(X) <=> stop, stops(X).
tick(N) <=> N > 9 | true.
tick(N) <=> M is N+1, tick(M).

count(N) ==> N > 0 | true.
count(N-1) ==> writeln(N). % does not evaluate N-1
simp(X+0, R) <=> simp(X, R).
simp(X+Y, R) <=> R = X+Y.
simp(N, R) <=> number(N) | R is N.
peano(N+1) <=> peano(N).

g(X, _) ==> Y > X | writeln(Y). % Y is unbound
g(X, _) ==> Z is Z+X, writeln(Z). % Z is unbound
g(X, Y) ==> var(X) | X = Y, X > 0.
g(X, _) ==> note(Y), X > Y.

seen(X) \ seen(X) <=> true.
seen(X) ==> note(X).
note(X) ==> writeln(X).
note(X) \ note(X) <=> true.

is_seen(X) :- find_chr_constraint(seen(X)).
is_noted :- find_chr_constraint(note). % did you mean note/1?
is_there(C) :- current_chr_constraint(_:C).

:- chr_constraint reading/1, floor/1, lift/1.
reading(X) ==> X =\= X | true.
reading(X) ==> integer(X), X =\= X | true. % guard never holds
floor(N), lift(N+1) ==> true. % does not evaluate N+1
