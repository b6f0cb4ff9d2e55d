:- module(dcg_basics,
          [ eos//0, eol//0, remainder//1, string//1, string_without//2,
            blank//0, blanks//0, blanks_to_nl//0, white//0, whites//0, nonblank//1, nonblanks//1,
            digit//1, digits//1, integer//1, float//1, number//1,
            xdigit//1, xdigits//1, xinteger//1, alpha_to_lower//1, prolog_var_name//1, atom//1
          ]).

/** Nonterminals for lists of character codes

    ?- phrase((integer(X), blanks, ",", blanks, number(Y)), `12, -2.5`).
    X = 12, Y = -2.5.

The plural ones take the longest match and leave no choice. The ones for numbers
generate text if their argument is bound and the list is not.
*/

eos([], []).

eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

remainder(Rest, Rest, []).

%!  string(-Codes)//
%
%   Takes as little as it can, and more on backtracking.

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%!  string_without(+Stops, -Codes)//
%
%   Stops is a string, which stands for its codes, or a list of whatever the
%   input is made of: codes, characters or tokens.

string_without(Stops, Codes) -->
    { is_list(Stops) -> List = Stops ; string_codes(Stops, List) },
    longest(other_than(List), Codes).

other_than(Stops, Code) --> [Code], { \+ memberchk(Code, Stops) }.

longest(Element, [Value|Values]) --> call(Element, Value), !, longest(Element, Values).
longest(_, []) --> [].

typed(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

blank --> typed(space, _).
blanks --> longest(typed(space), _).
white --> typed(white, _).
whites --> longest(typed(white), _).
nonblank(Code) --> typed(graph, Code).
nonblanks(Codes) --> longest(nonblank, Codes).
digit(Code) --> typed(digit, Code).
digits(Codes) --> longest(digit, Codes).
xdigit(Weight) --> typed(xdigit(Weight), _).
xdigits(Weights) --> longest(xdigit, Weights).

blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

alpha_to_lower(Lower) -->
    (   generating(Lower)
    ->  [Lower]
    ;   typed(alpha, Code),
        { code_type(Lower, to_lower(Code)) }
    ).

prolog_var_name(Name) -->
    typed(prolog_var_start, First),
    longest(typed(prolog_identifier_continue), Rest),
    { atom_codes(Name, [First|Rest]) }.

%!  atom(+Atomic)//

atom(Atomic) --> { nonvar(Atomic) }, formatted("~w", Atomic).

formatted(Format, Value, List, Rest) :-
    format(codes(Codes), Format, [Value]),
    append(Codes, Rest, List).

generating(Value, List, List) :-
    nonvar(Value),
    var(List).

%!  integer(?Integer)//
%!  xinteger(?Integer)//
%!  number(?Number)//
%!  float(?Float)//

integer(Integer) -->
    (   generating(Integer)
    ->  formatted("~d", Integer)
    ;   signed_digits(Codes),
        { number_codes(Integer, Codes) }
    ).

xinteger(Integer) -->
    (   generating(Integer)
    ->  formatted("~16r", Integer)
    ;   ( "-" -> { Sign = -1 } ; ( "+" -> [] ; [] ), { Sign = 1 } ),
        xdigits([First|Rest]),
        { foldl(shift_in, Rest, First, Size), Integer is Sign * Size }
    ).

shift_in(Weight, Value0, Value) :-
    Value is Value0 * 16 + Weight.

number(Number) -->
    (   generating(Number)
    ->  formatted("~w", Number)
    ;   signed_digits(Whole),
        fraction(Fraction),
        exponent(Exponent),
        { append([Whole, Fraction, Exponent], Codes),
          number_codes(Number, Codes)
        }
    ).

float(Float) -->
    (   generating(Float)
    ->  formatted("~w", Float)
    ;   number(Float),
        { float(Float) }
    ).

signed_digits(Codes) -->
    (   "-"
    ->  { Codes = [0'-, First|Rest] }
    ;   ( "+" -> [] ; [] ),
        { Codes = [First|Rest] }
    ),
    digits([First|Rest]).

fraction(Codes) -->
    (   ".", digits([First|Rest])
    ->  { Codes = [0'., First|Rest] }
    ;   { Codes = [] }
    ).

exponent(Codes) -->
    (   ( "e" ; "E" ), signed_digits(Digits)
    ->  { Codes = [0'e|Digits] }
    ;   { Codes = [] }
    ).
