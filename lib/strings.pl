:- module(strings,
          [ string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4,
            normalize_space/2, text_concat/3
          ]).

/** Text utilities

    ?- normalize_space(atom(A), "  two   words ").
    A = 'two words'.

Most predicates on atoms and strings are built in.
*/

:- meta_predicate indent_lines(1, +, +, -), interpolate_string(:, -, +, +).

%!  string_lines(?String, ?Lines)

string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [""], Terminated),
        atomics_to_string(Terminated, "\n", String)
    ;   split_string(String, "\n", "", Parts),
        (   append(Complete, [""], Parts)
        ->  Lines = Complete
        ;   Lines = Parts
        )
    ).

% map_lines(:Goal, +Text, -String) gives Goal all the lines, and keeps a final line ending.
map_lines(Goal, Text, String) :-
    split_string(Text, "\n", "", Parts),
    (   append(Lines, [""], Parts)
    ->  Ending = [""]
    ;   Lines = Parts,
        Ending = []
    ),
    call(Goal, Lines, Mapped),
    append(Mapped, Ending, All),
    atomics_to_string(All, "\n", String).

%!  dedent_lines(+Text, -String, +Options)
%
%   Removes the indentation that all lines share, and empties those that have
%   nothing else. It consists of chars(" \t"); tab(N) makes a tab reach to the
%   next multiple of N columns.

dedent_lines(Text, String, Options) :-
    option(chars(Given), Options, " \t"),
    text_to_string(Given, Characters),
    string_codes(Characters, White),
    option(tab(Tab), Options, 0),
    map_lines(dedented(White, Tab), Text, String).

dedented(White, Tab, Lines, Dedented) :-
    maplist(split_indent(White, Tab), Lines, Pairs),
    findall(Indent, member(Indent-[_|_], Pairs), Indents),
    (   Indents = [First|Others]
    ->  foldl(common_prefix, Others, First, Shared)
    ;   Shared = []
    ),
    maplist(without_indent(Shared), Pairs, Dedented).

split_indent(White, Tab, Line, Indent-Rest) :-
    string_codes(Line, Codes),
    indent(Codes, White, Tab, 0, Indent, Rest).

indent([Code|Codes], White, Tab, Column, Indent, Rest) :-
    memberchk(Code, White),
    !,
    (   Code == 0'\t, Tab > 0
    ->  Width is Tab - Column mod Tab,
        format(codes(Indent, More), "~*c", [Width, 0'\s])
    ;   Width = 1,
        Indent = [Code|More]
    ),
    Next is Column + Width,
    indent(Codes, White, Tab, Next, More, Rest).
indent(Rest, _, _, _, [], Rest).

common_prefix([X|Xs], [X|Ys], [X|Prefix]) :-
    !,
    common_prefix(Xs, Ys, Prefix).
common_prefix(_, _, []).

without_indent(_, _-[], "") :-
    !.
without_indent(Shared, Indent-Rest, Line) :-
    append(Shared, Own, Indent),
    append(Own, Rest, Codes),
    string_codes(Line, Codes).

%!  indent_lines(+Prefix, +Text, -String)
%!  indent_lines(:Test, +Prefix, +Text, -String)
%
%   Puts Prefix before each line that is not blank, or that passes Test.

indent_lines(Prefix, Text, String) :-
    indent_lines(is_filled, Prefix, Text, String).

indent_lines(Test, Prefix, Text, String) :-
    map_lines(maplist(indented(Test, Prefix)), Text, String).

is_filled(Line) :-
    \+ split_string(Line, "", " \t\r", [""]).

indented(Test, Prefix, Line, Indented) :-
    (   call(Test, Line)
    ->  string_concat(Prefix, Line, Indented)
    ;   Indented = Line
    ).

%!  interpolate_string(:Template, -String, +Map, +Options)
%
%   Replaces each {Name} or {Name,Default}, where Name is spelled as a variable, by
%   the value that a Name=Value in Map gives it. With the option goals(true), it
%   replaces {@Goal} by what Goal writes.

interpolate_string(Module:Template, String, Map, Options) :-
    atomics_to_string([Template], Text),
    split_string(Text, "{", "", [First|Parts]),
    maplist(interpolated(Module, Map, Options), Parts, Filled),
    atomics_to_string([First|Filled], String).

interpolated(Module, Map, Options, Part, Filled) :-
    (   cut_at("}", Part, Field, Rest),
        field_value(Field, Module, Map, Options, Value)
    ->  format(string(Filled), "~w~s", [Value, Rest])
    ;   string_concat("{", Part, Filled)
    ).

cut_at(Mark, Text, Before, After) :-
    once(sub_string(Text, Length, 1, Left, Mark)),
    sub_string(Text, 0, Length, _, Before),
    sub_string(Text, _, Left, 0, After).

field_value(Field, Module, _, Options, Value) :-
    string_concat("@", Text, Field),
    !,
    option(goals(true), Options),
    term_string(Goal, Text, [module(Module)]),
    with_output_to(string(Value), Module:Goal).
field_value(Field, _, Map, _, Value) :-
    ( cut_at(",", Field, Spelled, Default) -> true ; Spelled = Field ),
    string_chars(Spelled, [Initial|Others]),
    char_type(Initial, prolog_var_start),
    forall(member(Char, Others), char_type(Char, csym)),
    atom_string(Name, Spelled),
    (   memberchk(Name=Value, Map)
    ->  true
    ;   nonvar(Default)
    ->  Value = Default
    ;   existence_error(template_var, Name)
    ).

%!  normalize_space(+Output, +Text)
%
%   Writes the words of Text, one space apart, to an output of format/3.

normalize_space(Output, Text) :-
    atom_string(Text, String),
    White = " \t\n\r\v\f",
    split_string(String, White, White, Words),
    atomics_to_string(Words, " ", Normal),
    format(Output, "~s", [Normal]).

%!  text_concat(?Prefix, ?Suffix, ?Whole)
%
%   As atom_concat/3, for text in any form. What it binds is a string if any
%   argument is one, else a list if any is one, else an atom.

text_concat(Prefix, Suffix, Whole) :-
    Texts = [Prefix, Suffix, Whole],
    maplist(given_string, Texts, Strings),
    Strings = [P, S, W],
    string_concat(P, S, W),
    common_form(Texts, Form),
    maplist(result(Form), Texts, Strings).

given_string(Text, String) :-
    (   var(Text)
    ->  true
    ;   atom_string(Text, String)
    ).

common_form(Texts, Form) :-
    (   member(Text, Texts), string(Text)
    ->  Form = (=)
    ;   member(Text, Texts), is_list(Text), Text = [First|_]
    ->  (   integer(First)
        ->  Form = string_codes
        ;   Form = string_chars
        )
    ;   Form = string_to_atom
    ).

result(Form, Text, String) :-
    (   var(Text)
    ->  call(Form, String, Text)
    ;   true
    ).
