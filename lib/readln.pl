:- module(readln, [readln/1, readln/2, readln/5]).

/** Reading a line as words

    ?- readln(Words).
    |: Add 2 eggs.
    Words = ['Add', 2, eggs, '.'].
*/

%!  readln(-Words)
%!  readln(-Words, -Last)
%!  readln(-Words, -Last, ?Stops, ?WordCodes, ?Case)
%
%   Reads up to one of the codes Stops, by default a line's end. Last is that
%   code, or end_of_file. A word has letters and WordCodes, by default digits and
%   the underscore. Case is lowercase, or else the words stay as they are.

readln(Words) :-
    readln(Words, _).

readln(Words, Last) :-
    readln(Words, Last, _, _, _).

readln(Words, Last, Stops, WordCodes, Case) :-
    ( var(Stops) -> Stops = `\n` ; true ),
    ( var(WordCodes) -> WordCodes = `_0123456789` ; true ),
    current_input(In),
    read_string(In, Stops, "", Stop, Text),
    ( Case == lowercase -> string_lower(Text, Cased) ; Cased = Text ),
    (   Stop == -1
    ->  Ending = end_of_file,
        string_codes(Cased, Codes)
    ;   Ending = Stop,
        format(codes(Codes), "~s~c", [Cased, Stop])
    ),
    phrase(tokens(WordCodes, Found), Codes),
    Words-Last = Found-Ending.

tokens(WordCodes, Tokens) -->
    [Code],
    !,
    (   { code_type(Code, space) }
    ->  { Tokens = Rest }
    ;   token(Code, WordCodes, Token),
        { Tokens = [Token|Rest] }
    ),
    tokens(WordCodes, Rest).
tokens(_, []) -->
    [].

token(First, WordCodes, Token) -->
    (   { is_digit(First) }
    ->  span(is_digit, Whole),
        (   ".", span(is_digit, [Digit|Digits])
        ->  { append(Whole, [0'., Digit|Digits], Codes) }
        ;   { Codes = Whole }
        ),
        { number_codes(Token, [First|Codes]) }
    ;   { in_word(WordCodes, First) }
    ->  span(in_word(WordCodes), Codes),
        { atom_codes(Token, [First|Codes]) }
    ;   { char_code(Token, First) }
    ).

is_digit(Code) :-
    between(0'0, 0'9, Code).

in_word(WordCodes, Code) :-
    (   memberchk(Code, WordCodes)
    ->  true
    ;   code_type(Code, csymf),
        Code \== 0'_
    ).

span(Test, Codes) -->
    (   [Code], { call(Test, Code) }
    ->  { Codes = [Code|Rest] },
        span(Test, Rest)
    ;   { Codes = [] }
    ).
