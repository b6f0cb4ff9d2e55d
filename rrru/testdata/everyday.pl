% Everyday recursions. everyday.txt has what gochr check --why says of each.
:- use_module(library(chr)).

% Lists

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

len([], 0).
len([_|Rest], N) :- len(Rest, M), N is M+1.

total([], Sum, Sum).
total([X|Xs], Acc, Sum) :- Next is Acc+X, total(Xs, Next, Sum).

elem(X, [X|_]).
elem(X, [_|Rest]) :- elem(X, Rest).

nth(1, [X|_], X) :- !.
nth(N, [_|Rest], X) :- M is N-1, nth(M, Rest, X).

doubled([], []).
doubled([X|Xs], [Y|Ys]) :- Y is 2*X, doubled(Xs, Ys).

dot([], [], 0).
dot([X|Xs], [Y|Ys], Dot) :- dot(Xs, Ys, Rest), Dot is Rest+X*Y.

zip([], [], []).
zip([K|Ks], [V|Vs], [K-V|Pairs]) :- zip(Ks, Vs, Pairs).

range(Low, High, []) :- Low > High, !.
range(Low, High, [Low|Rest]) :- Next is Low+1, range(Next, High, Rest).

backwards([], Done, Done).
backwards([X|Xs], Acc, Done) :- backwards(Xs, [X|Acc], Done).

evens([], 0).
evens([X|Xs], N) :- evens(Xs, M), N is M + 1 - X mod 2.

split(_, [], [], []).
split(Pivot, [X|Xs], [X|Small], Large) :- X =< Pivot, split(Pivot, Xs, Small, Large).
split(Pivot, [X|Xs], Small, [X|Large]) :- X > Pivot, split(Pivot, Xs, Small, Large).

join([], Ys, Ys) :- !.
join(Xs, [], Xs) :- !.
join([X|Xs], [Y|Ys], [X|Zs]) :- X =< Y, !, join(Xs, [Y|Ys], Zs).
join([X|Xs], [Y|Ys], [Y|Zs]) :- join([X|Xs], Ys, Zs).

common([], _, []).
common([X|Xs], Ys, Both) :- ( memberchk(X, Ys) -> Both = [X|Rest] ; Both = Rest ), common(Xs, Ys, Rest).

sublist([], []).
sublist([X|Xs], [X|Ys]) :- sublist(Xs, Ys).
sublist([_|Xs], Ys) :- sublist(Xs, Ys).

perm([], []).
perm(List, [X|Perm]) :- select(X, List, Rest), perm(Rest, Perm).

concat([], []).
concat([List|Lists], All) :- concat(Lists, Rest), append(List, Rest, All).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Rest), append(Rest, [X], Reversed).

unions([], []).
unions([Set|Sets], All) :- unions(Sets, Rest), unite(Set, Rest, All).
unite(As, Bs, Set) :- append(As, Bs, Both), sort(Both, Set).

powerset([], [[]]).
powerset([X|Xs], Sets) :- powerset(Xs, Without), findall([X|S], member(S, Without), With), append(Without, With, Sets).

qsort([], []).
qsort([P|Xs], Sorted) :- split(P, Xs, Small, Large), qsort(Small, Left), qsort(Large, Right), append(Left, [P|Right], Sorted).

mergesort(List, List) :- length(List, N), N < 2, !.
mergesort(List, Sorted) :- halve(List, As, Bs), mergesort(As, Left), mergesort(Bs, Right), join(Left, Right, Sorted).
halve([], [], []).
halve([X|Xs], [X|As], Bs) :- halve(Xs, Bs, As).

bubble(List, Sorted) :- append(Front, [A, B|Back], List), A > B, !, append(Front, [B, A|Back], Next), bubble(Next, Sorted).
bubble(List, List).

show([]).
show([X|Xs]) :- writeln(X), show(Xs).

even_length([]).
even_length([_|Rest]) :- odd_length(Rest).
odd_length([_|Rest]) :- even_length(Rest).

digits([D|Ds]) --> [D], { code_type(D, digit) }, digits(Ds).
digits([]) --> [].

% Calls that overlap

maximum([X], X).
maximum([X|Xs], X) :- maximum(Xs, Max), X >= Max.
maximum([X|Xs], Max) :- maximum(Xs, Max), X < Max.

largest([X], X) :- !.
largest([X|Xs], Max) :- ( largest(Xs, Other), X >= Other -> Max = X ; largest(Xs, Max) ).

pascal(_, 0, 1) :- !.
pascal(N, N, 1) :- !.
pascal(N, K, C) :- M is N-1, J is K-1, pascal(M, J, Left), pascal(M, K, Right), C is Left+Right.

lcs([], _, 0) :- !.
lcs(_, [], 0) :- !.
lcs([X|Xs], [X|Ys], N) :- !, lcs(Xs, Ys, M), N is M+1.
lcs([X|Xs], [Y|Ys], N) :- lcs(Xs, [Y|Ys], A), lcs([X|Xs], Ys, B), N is max(A, B).

change(0, _, 1) :- !.
change(Amount, Coins, 0) :- ( Amount < 0 ; Coins = [] ), !.
change(Amount, [Coin|Coins], Ways) :- Left is Amount-Coin, change(Left, [Coin|Coins], With), change(Amount, Coins, Without), Ways is With+Without.

exchange(N, N) :- N < 12, !.
exchange(N, Best) :- A is N//2, B is N//3, exchange(A, X), exchange(B, Y), Best is max(N, X+Y).

% Calls that do not

size(nil, 0).
size(t(Left, _, Right), N) :- size(Left, A), size(Right, B), N is A+B+1.

between_sum(N, N, N) :- !.
between_sum(Low, High, Sum) :- Mid is (Low+High)//2, Next is Mid+1, between_sum(Low, Mid, A), between_sum(Next, High, B), Sum is A+B.

hanoi(0, _, _, _) :- !.
hanoi(N, From, To, Via) :- M is N-1, hanoi(M, From, Via, To), format("~w to ~w~n", [From, To]), hanoi(M, Via, To, From).

ackermann(0, N, A) :- !, A is N+1.
ackermann(M, 0, A) :- !, L is M-1, ackermann(L, 1, A).
ackermann(M, N, A) :- L is M-1, K is N-1, ackermann(M, K, Inner), ackermann(L, Inner, A).

% Other terms

add(0, N, N).
add(s(M), N, s(Sum)) :- add(M, N, Sum).

lookup(Key, t(_, Key, _)) :- !.
lookup(Key, t(Left, Here, _)) :- Key @< Here, !, lookup(Key, Left).
lookup(Key, t(_, _, Right)) :- lookup(Key, Right).

derivative(x, 1) :- !.
derivative(U+V, DU+DV) :- !, derivative(U, DU), derivative(V, DV).
derivative(U*V, DU*V+U*DV) :- !, derivative(U, DU), derivative(V, DV).
derivative(_, 0).

nodes(node(Children), N) :- maplist(nodes, Children, Ns), sum_list(Ns, Below), N is Below+1.

parent(ann, bob).
parent(bob, cy).
ancestor(Old, Young) :- parent(Old, Young).
ancestor(Old, Young) :- parent(Old, Child), ancestor(Child, Young).

route(To, To, [To]).
route(From, To, [From|Rest]) :- parent(From, Next), route(Next, To, Rest).

:- dynamic known/1.
known(s(N)) :- known(N).

forever.
forever :- forever.

% Integers

sum(0, 0).
sum(N, Sum) :- N > 0, M is N-1, sum(M, Rest), Sum is Rest+N.

euclid(A, 0, A) :- !.
euclid(A, B, Gcd) :- Rest is A mod B, euclid(B, Rest, Gcd).

digit_sum(0, 0) :- !.
digit_sum(N, Sum) :- Front is N//10, digit_sum(Front, Rest), Sum is Rest + N mod 10.

collatz(1, 0) :- !.
collatz(N, Steps) :- ( N mod 2 =:= 0 -> Next is N//2 ; Next is 3*N+1 ), collatz(Next, Rest), Steps is Rest+1.

harmonic(0, 0) :- !.
harmonic(N, Sum) :- M is N-1, harmonic(M, Rest), Sum is Rest + 1/N.

interest(0, Money, Money) :- !.
interest(Years, Money, End) :- More is Money*1.05, Left is Years-1, interest(Left, More, End).

tower(0, 2).
tower(N, Tower) :- N > 0, M is N-1, tower(M, Lower), Tower is Lower*Lower.

no_factor(N, D) :- D*D > N, !.
no_factor(N, D) :- N mod D =\= 0, Next is D+1, no_factor(N, Next).

prime_count(1, 0) :- !.
prime_count(N, Count) :- M is N-1, prime_count(M, Rest), ( no_factor(N, 2) -> Count is Rest+1 ; Count = Rest ).

remainders(0, 0) :- !.
remainders(N, Sum) :- M is N-1, remainders(M, Rest), Sum is Rest + N mod 1000.

peak(0, 0) :- !.
peak(N, Peak) :- M is N-1, peak(M, Rest), Peak is max(Rest, N*N mod 97).

fact_mod(0, 1) :- !.
fact_mod(N, F) :- M is N-1, fact_mod(M, G), F is N*G mod 1000003.

naturals(N, N).
naturals(N, Later) :- Next is N+1, naturals(Next, Later).

dice(0, 0) :- !.
dice(N, Sum) :- M is N-1, dice(M, Rest), Sum is Rest+random(6).

report(0) :- !.
report(N) :- line(N), M is N-1, report(M).
line(N) :- write(N), nl.

lift(0, 0) :- !.
lift(Floor, Stops) :- Floor > 10, !, Below is Floor-1, lift(Below, Stops).
lift(Floor, Stops) :- writeln(Floor), Below is Floor-1, lift(Below, Rest), Stops is Rest+1.

% CHR

:- chr_constraint gcd/1, candidate/1, prime/1, leq/2, part/1, fib/2, choose/3, count/1, tally/1, cell/2, length_of/2.

gcd(0) <=> true.
gcd(N) \ gcd(M) <=> N =< M | Rest is M mod N, gcd(Rest).

candidate(1) <=> true.
candidate(N) <=> prime(N), M is N-1, candidate(M).
prime(I) \ prime(J) <=> J mod I =:= 0 | true.

leq(X, Y) \ leq(X, Y) <=> true.
leq(X, Y), leq(Y, Z) ==> leq(X, Z).

part(A), part(B) <=> Sum is A+B, part(Sum).

fib(N, Known) \ fib(N, F) <=> F = Known.
fib(N, F) ==> N < 2 | F = 1.
fib(N, F) ==> N > 1 | A is N-1, B is N-2, fib(A, X), fib(B, Y), F is X+Y.

choose(N, K, C) <=> ( K =:= 0 ; K =:= N ) | C = 1.
choose(N, K, C) <=> M is N-1, J is K-1, choose(M, J, A), choose(M, K, B), C is A+B.

count(N), tally(Sum) <=> N > 0 | More is Sum+N, M is N-1, tally(More), count(M).

cell(I, V), cell(J, W) <=> I < J, V > W | cell(I, W), cell(J, V).

length_of([], N) <=> N = 0.
length_of([_|Rest], N) <=> length_of(Rest, M), N is M+1.
