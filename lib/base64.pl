:- module(base64, [base64/2, base64url/2, base64_encoded/3]).

/** Base64, as in RFC 4648

    ?- base64(tea, Encoded).
    Encoded = dGVh.
*/

%!  base64(?Plain, ?Encoded)
%!  base64url(?Plain, ?Encoded)

base64(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), encoding(iso_latin_1)]).

base64url(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), charset(url)]).

%!  base64_encoded(?Plain, ?Encoded, +Options)
%
%   The options are encoding(utf8), padding(true), charset(classic) or charset(url),
%   and as(string) or as(atom).

base64_encoded(Plain, Encoded, Options) :-
    option(encoding(Encoding), Options, utf8),
    option(charset(Charset), Options, classic),
    must_be(oneof([classic, url]), Charset),
    alphabet(Charset, Alphabet),
    option(as(Form), Options, string),
    must_be(oneof([atom, string]), Form),
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, Encoding),
        regrouped(Bytes, 8, 6, 0, 0, Sextets),
        maplist(letter(Alphabet), Sextets, Letters),
        length(Letters, Length),
        ( option(padding(false), Options) -> Padding = 0 ; Padding is -Length mod 4 ),
        result(Form, "~s~*c", [Letters, Padding, 0'=], Encoded)
    ;   split_string(Encoded, "", "=", [Unpadded]),
        string_codes(Unpadded, Letters),
        maplist(sextet(Alphabet), Letters, Sextets),
        regrouped(Sextets, 6, 8, 0, 0, Bytes),
        string_bytes(Text, Bytes, Encoding),
        result(Form, "~s", [Text], Plain)
    ).

result(Form, Format, Arguments, Text) :-
    Sink =.. [Form, Text],
    format(Sink, Format, Arguments).

alphabet(classic, `ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/`).
alphabet(url, `ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_`).

letter(Alphabet, Sextet, Letter) :-
    nth0(Sextet, Alphabet, Letter).

sextet(Alphabet, Letter, Sextet) :-
    (   nth0(Sextet, Alphabet, Letter)
    ->  true
    ;   char_code(Char, Letter),
        syntax_error(base64_char(Char))
    ).

% regrouped(+Numbers, +From, +To, +Bits, +Count, -Groups) cuts numbers of From bits
% into groups of To bits. Bits holds the Count bits that are left over so far.
regrouped(Numbers, From, To, Bits, Count, Groups) :-
    (   Count >= To
    ->  Left is Count - To,
        Group is Bits >> Left,
        Rest is Bits - (Group << Left),
        Groups = [Group|More],
        regrouped(Numbers, From, To, Rest, Left, More)
    ;   Numbers = [Number|Later]
    ->  Joined is (Bits << From) + Number,
        Total is Count + From,
        regrouped(Later, From, To, Joined, Total, Groups)
    ;   Count > 0, From > To
    ->  Group is Bits << (To - Count),
        Groups = [Group]
    ;   Groups = []
    ).
