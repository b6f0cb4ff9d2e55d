:- module(arithmetic,
          [ arithmetic_function/1, arithmetic_expression_value/2,
            nth_integer_root_and_remainder/4, float_class/2, float_parts/4, bounded_number/3
          ]).

/** Arithmetic functions of a program's own

    :- arithmetic_function(double/1).
    double(X, Y) :- Y is 2 * X.

    area(Side, Area) :- Area is double(Side) * Side.

The clauses that are loaded after the declaration call the predicate before
they evaluate the rest. So a function is not known in an expression that is only
put together at run time; arithmetic_expression_value/2 evaluates those.
*/

:- meta_predicate arithmetic_function(:), arithmetic_expression_value(:, -).
:- dynamic function/3.

%!  arithmetic_function(:NameArity)

arithmetic_function(Module:Indicator) :-
    ( Indicator = Name/Arity -> true ; type_error(predicate_indicator, Indicator) ),
    must_be(atom, Name),
    must_be(nonneg, Arity),
    (   function(_, _, _)
    ->  true
    ;   assertz(system:(goal_expansion(Goal, Expanded) :- arithmetic:expanded(Goal, Expanded)))
    ),
    retractall(function(Name, Arity, _)),
    assertz(function(Name, Arity, Module)).

%!  arithmetic_expression_value(:Expression, -Value)

arithmetic_expression_value(_:Expression, Value) :-
    phrase(calls(Expression, Plain), Goals),
    maplist(call, Goals),
    Value is Plain.

expanded(Goal, Expanded) :-
    compound(Goal),
    Goal =.. [Name, Left, Right],
    memberchk(Name, [is, <, >, =<, >=, =:=, =\=]),
    (   Name == is
    ->  phrase(calls(Right, Y), Goals, [X is Y]),
        X = Left
    ;   phrase(( calls(Left, X), calls(Right, Y) ), Goals, [Test]),
        Test =.. [Name, X, Y]
    ),
    Goals = [_, _|_],
    comma_list(Expanded, Goals).

% calls(+Expression, -Plain)// lists the goals after which Plain has the same value.
calls(Expression, Plain) -->
    (   { callable(Expression) }
    ->  { Expression =.. [Name|Arguments], length(Arguments, Arity) },
        foldl(calls, Arguments, Plains),
        (   { function(Name, Arity, Module) }
        ->  foldl(value, Plains, Values),
            { append(Values, [Plain], All), Goal =.. [Name|All] },
            [Module:Goal]
        ;   { Plain =.. [Name|Plains] }
        )
    ;   { Plain = Expression }
    ).

value(Expression, Value) -->
    [Value is Expression].

%!  nth_integer_root_and_remainder(+N, +Integer, -Root, -Remainder)
%
%   Integer is Root^N + Remainder, with Root as far from 0 as that allows.

nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, Integer),
    Size is abs(Integer),
    (   Integer < 0, N mod 2 =:= 0
    ->  throw(error(evaluation_error(undefined), _))
    ;   Size =:= 0
    ->  Found = 0
    ;   N > msb(Size)
    ->  Found = 1
    ;   Above is 1 << (msb(Size) // N + 1),
        newton(Above, N, Size, Found)
    ),
    Root is sign(Integer) * Found,
    Remainder is Integer - Root ^ N.

newton(Guess, N, Size, Root) :-
    Next is ((N - 1) * Guess + Size // Guess ^ (N - 1)) // N,
    (   Next < Guess
    ->  newton(Next, N, Size, Root)
    ;   Root = Guess
    ).

%!  float_class(+Float, ?Class)

float_class(Float, Class) :-
    must_be(float, Float),
    (   Float =\= Float -> Class = nan
    ;   abs(Float) =:= inf -> Class = infinite
    ;   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   Class = normal
    ).

%!  float_parts(+Number, ?Mantissa, ?Base, ?Exponent)
%
%   Number is Mantissa * 2^Exponent, with a Mantissa from 0.5 up to 1 in size.
%   Zero, the infinities and NaN are their own mantissa.

float_parts(Number, Mantissa, 2, Exponent) :-
    must_be(number, Number),
    ( float(Number) -> Float = Number ; Float is float(Number) ),
    (   float_class(Float, Class), memberchk(Class, [zero, infinite, nan])
    ->  Mantissa-Exponent = Float-0
    ;   Exact is rational(Float),
        rational(Exact, Numerator, Denominator),
        Bits is msb(abs(Numerator)) + 1,
        Mantissa is float(Numerator rdiv (1 << Bits)),
        Exponent is Bits - msb(Denominator)
    ).

%!  bounded_number(?Low, ?High, +Number)
%
%   Low < Number < High. An unbound limit becomes the nearest integer, if Number
%   is one, and otherwise the nearest float.

bounded_number(Low, High, Number) :-
    must_be(number, Number),
    \+ ( float(Number), float_class(Number, Class), memberchk(Class, [infinite, nan]) ),
    neighbour(Number, -1, Low),
    neighbour(Number, 1, High),
    Low < Number,
    Number < High.

neighbour(Number, Direction, Limit) :-
    (   nonvar(Limit)
    ->  true
    ;   integer(Number)
    ->  Limit is Number + Direction
    ;   Limit is nexttoward(Number, copysign(inf, Direction))
    ).
