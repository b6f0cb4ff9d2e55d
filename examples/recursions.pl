% Plain recursions of each kind that the rrru directive unfolds.
%
%   gochr -e '_N is 10^30, sum(_N, Sum)' examples/recursions.pl
%   gochr unfold examples/recursions.pl 'gcd(1071, 21, G)'

:- use_module(library(chr)).
:- use_module(library(rrru)).
:- chr_constraint sum/2, generator/3, distinct/2, gcd/3, fib/2, halvings/2.

% Arithmetic after the call.
:- rrru(sum/2).
sum(1, Sum) <=> Sum = 1.
sum(N, Sum) <=> N > 1 | M is N-1, sum(M, Rest), Sum is N+Rest.

% An accumulator under a modulus: the Nth state of a random number generator.
:- rrru(generator/3).
generator(0, Seed, State) <=> State = Seed.
generator(N, Seed, State) <=> N > 0 |
    Next is (1103515245*Seed + 12345) mod 2^31, M is N-1, generator(M, Next, State).

% A list, combined by an operation of the program's own.
:- rrru(distinct/2, [associative(unite/3)]).
distinct([], Set) <=> Set = [].
distinct([X|Xs], Set) <=> distinct(Xs, Rest), unite([X], Rest, Set).

unite(As, Bs, Set) :- append(As, Bs, Both), sort(Both, Set).

% Two rules that take turns.
:- rrru(gcd/3).
gcd(A, A, Gcd) <=> Gcd = A.
gcd(A, B, Gcd) <=> A < B | C is B-A, gcd(A, C, Gcd).
gcd(A, B, Gcd) <=> A > B | C is A-B, gcd(C, B, Gcd).

% Two calls in one rule.
:- rrru(fib/2).
fib(N, F) <=> N < 2 | F = N.
fib(N, F) <=> A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

% None of those: the program brings its own scheme.
:- rrru(halvings/2, [scheme(twice/2)]).
halvings(N, Count) <=> N < 2 | Count = 0.
halvings(N, Count) <=> N >> 1 > 0 | M is N >> 1, halvings(M, Rest), Count is Rest+1.

twice((halvings(N, Count) <=> N >> Bits > 0 | M is N >> Bits, halvings(M, Rest), Count is Rest+Bits),
      (halvings(N, Count) <=> N >> More > 0 | M is N >> More, halvings(M, Rest), Count is Rest+More)) :-
    More is 2*Bits.
