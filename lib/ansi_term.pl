:- module(ansi_term, [ansi_format/3]).

/** Coloured text

    ?- ansi_format([bold, fg(red)], "~w~n", [stop]).
    stop
*/

%!  ansi_format(+Style, +Format, +Arguments)
%
%   Is format/2, in a style if the current output is a terminal. Style is an
%   attribute or a list of them; unknown ones are ignored.

ansi_format(Style, Format, Arguments) :-
    (   '$is_terminal'(current_output)
    ->  flatten(Style, Attributes),
        convlist(attribute_code, Attributes, Codes),
        atomic_list_concat(Codes, ;, Sequence),
        format(string(Text), Format, Arguments),
        format("\e[~wm~w\e[0m", [Sequence, Text])
    ;   format(Format, Arguments)
    ).

attribute_code(bold, 1).
attribute_code(faint, 2).
attribute_code(italic, 3).
attribute_code(underline, 4).
attribute_code(negative, 7).
attribute_code(crossed_out, 9).
attribute_code(fg(Colour), Code) :- colour_code(Colour, 30, Code).
attribute_code(bg(Colour), Code) :- colour_code(Colour, 40, Code).
attribute_code(hfg(Colour), Code) :- colour_code(Colour, 90, Code).
attribute_code(hbg(Colour), Code) :- colour_code(Colour, 100, Code).

colour_code(Colour, Black, Code) :-
    nth0(Index, [black, red, green, yellow, blue, magenta, cyan, white], Colour),
    Code is Black + Index.
