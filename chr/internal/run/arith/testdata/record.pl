% Records SWI-Prolog's answers for the tests:
%
%     swipl -q -g main -t halt record.pl > answers.txt
%
% Each line is a clause Expression = Answer. Cases where gochr differs on purpose
% are left out here, and tested in eval_test.go.

main :-
    set_random(seed(1)),
    forall(( case(E), \+ differs(E) ), record(E)).

record(E) :-
    catch(V is E, error(Formal, _), V = error(Formal)),
    write_term(E = V, [quoted(true), ignore_ops(true), fullstop(true), nl(true)]).

integer_operand(X) :-
    member(E, [0, 1, -1, 2, -7, 2**60-1, -(2**60), 2**63-1, -(2**63), 2**64, -(2**70), 3**50]),
    X is E.

operand(X) :- integer_operand(X).
operand(X) :- member(E, [0.0, -0.0, 1.0, -2.5, 1.0e308, inf, nan]), X is E.

fraction(X) :-
    member(E, [1r2, -5r2, 2r3, -7r6, 2147483647r2147483646, -2147483649r2, 1 rdiv 2**64, 3**50 rdiv 2**70]),
    X is E.

case(E) :-
    member(F, [+, -, abs, sign, \, msb, lsb, popcount, float, integer, truncate, floor, ceiling,
               float_integer_part, float_fractional_part, sqrt, exp, log, log10, asin, acos, atan,
               numerator, denominator]),
    operand(X),
    E =.. [F, X].
case(E) :-
    member(F, [+, -, *, /, min, max, copysign]),
    operand(X), operand(Y),
    E =.. [F, X, Y].
case(E) :-
    member(F, [//, mod, rem, div, /\, \/, xor, gcd, lcm]),
    integer_operand(X), integer_operand(Y),
    E =.. [F, X, Y].
case(E) :-
    member(F, [<<, >>, getbit, **]),
    operand(X), member(Y, [0, 1, -1, 3, -3, 63, 64, 0.0, 0.5]),
    E =.. [F, X, Y].
case(E) :-
    between(1, 20, _),
    X is random_float * 2 - 1, Y is random_float * 100,
    member(E, [exp(X*Y), log(Y), sin(X*Y), cos(Y), tan(Y), asin(X), acos(X), atan(X*Y), atan2(X, Y),
               Y**X, X**7]).
case(E) :-
    member(F, [-, abs, sign, \, msb, float, integer, truncate, floor, ceiling, float_integer_part,
               float_fractional_part, sqrt, numerator, denominator, rational, rationalize]),
    fraction(X),
    E =.. [F, X].
case(E) :-
    member(F, [+, -, *, /, rdiv, min, max, copysign]),
    fraction(X),
    ( fraction(Y) ; member(Y, [0, 1, -6, 18446744073709551616, 0.5, -0.0]) ),
    ( E =.. [F, X, Y] ; \+ fraction(Y), E =.. [F, Y, X] ).
case(X rdiv Y) :- integer_operand(X), integer_operand(Y).
case(X ** Y) :-
    member(X, [0, 1, -1, 4, -8, 2, 4r9, -27r8, 1r2, 2.0, -8.0, 0.0]),
    member(Y, [1r2, -1r2, 1r3, 2r3, -5r3, 0, 2, -3]).
case(E) :-
    member(X, [0.0, 0.1, -0.3, 0.25, 1.0e23, pi, e, 1/3.0, 123.456, 1.0e-5, inf, nan]),
    member(E, [rational(X), rationalize(X)]).
case(roundtoward(E, Mode)) :-
    member(E, [1/3.0, -1/3.0, 0.1+0.2, 0.1*0.3, sqrt(2), 0.5+0.25, float(1r3), float(-1r10), float(3**50)]),
    member(Mode, [to_nearest, to_positive, to_negative, to_zero]).
case(E) :-
    member(E, [pi, e, epsilon, sin(pi), cos(pi/2), log10(1000), 10.0**15, 1.1**10, 2** -1074,
               [1], [a], [1,2], [1+1], "a", "ab", [], a, a+b, foo(1), foo(a), f(1,2,3,4),
               7.0//2, 7 mod 2.0, 1r3//2, 2 mod 1r2, gcd(1r3, 1), 1r2<<1, random(7r2), eval(1+2), nexttoward(1, 2), roundtoward(1, up), random(0),
               powm(2, 10, 1000), powm(3**50, 2**70, 7**40), powm(2, -1, 7), powm(2, 0, 1), powm(2, 3, 0),
               1^(10**30), (-1)^(10**30+1), 0^(10**30), rational(2.0), 4 rdiv 2, 1.0 rdiv 2,
               sinh(0), cosh(0), tanh(0), acosh(0), atanh(1), erf(0), erfc(0), lgamma(0), lgamma(1)]).

differs(_ / 1.0Inf).
differs(1.0Inf / 1.5NaN).
differs(1.0Inf ** Y) :- Y < 0.
differs(min(1.0Inf, 1.0Inf)).
differs(max(1.0Inf, 1.0Inf)).
differs(-9223372036854775808 / -1).
differs(E) :-
    E =.. [F, X|_],
    memberchk(F, [\, msb, lsb, popcount, <<, >>, getbit]),
    memberchk(X, [1.0Inf, 1.5NaN]).
