:- module(utf8, [utf8_codes//1]).

/** UTF-8 as a grammar over bytes

    ?- phrase(utf8_codes([233]), Bytes).
    Bytes = [195, 169].
*/

%!  utf8_codes(?Codes)//

utf8_codes([Code|Codes]) -->
    utf8_code(Code),
    !,
    utf8_codes(Codes).
utf8_codes([]) -->
    [].

utf8_code(Code, Bytes, Rest) :-
    (   nonvar(Code)
    ->  string_bytes([Code], Own, utf8),
        append(Own, Rest, Bytes)
    ;   Bytes = [First|_],
        ( First < 0xC0 -> Length = 1 ; First < 0xE0 -> Length = 2 ; First < 0xF0 -> Length = 3 ; Length = 4 ),
        length(Own, Length),
        append(Own, Rest, Bytes),
        string_bytes(String, Own, utf8),
        string_code(1, String, Code)
    ).
