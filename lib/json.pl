:- module(json,
          [ json_read/2, json_read/3, json_write/2, json_write/3, atom_json_term/3,
            is_json_term/1, is_json_term/2,
            json_read_dict/2, json_read_dict/3, json_write_dict/2, json_write_dict/3, atom_json_dict/3
          ]).

/** Reading and writing JSON

    ?- atom_json_term('{"name": "tea", "sizes": [1, 2.5], "hot": true}', Term, []).
    Term = json([name=tea, sizes=[1, 2.5], hot= @(true)]).

An object is json(Pairs), an array is a list, and a string is an atom. The
options true(Term), false(Term) and null(Term) replace @(true), @(false) and
@(null). Every atom and string is written as a string, even `true`.
*/

%!  json_dict_pairs(+Dict, -Pairs)
%
%   A program may add clauses, to choose the order in which keys are written.

:- multifile json_dict_pairs/2.
:- dynamic json_dict_pairs/2.

constants(Options, constants(True, False, Null)) :-
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)),
    option(null(Null), Options, @(null)).

%!  atom_json_term(?Text, ?Term, +Options)
%
%   Reads Text if it is given. Otherwise as(Form) says whether it is to be an
%   atom, a string, codes or chars.

atom_json_term(Text, Term, Options) :-
    (   nonvar(Text)
    ->  setup_call_cleanup(open_string(Text, In), json_read(In, Term, Options), close(In))
    ;   option(as(Form), Options, atom),
        must_be(oneof([atom, string, codes, chars]), Form),
        Sink =.. [Form, Text],
        with_output_to(Sink, ( current_output(Out), json_write(Out, Term, Options) ))
    ).

% Reading

%!  json_read(+In, -Term)
%!  json_read(+In, -Term, +Options)
%
%   Reads one value, and nothing after it. The option value_string_as(Form)
%   makes each string an atom, a string or codes, and so does string(Form) unless
%   objects are dicts. end_of_file(Term) is given for no value.

json_read(In, Term) :-
    json_read(In, Term, []).

json_read(In, Term, Options) :-
    constants(Options, Constants),
    (   option('$objects'(dicts), Options)
    ->  option(tag(TagKey), Options, ''),
        option(default_tag(Tag), Options, _),
        Objects = dict(TagKey, Tag),
        Usual = string
    ;   Objects = term,
        option(string(Usual), Options, atom)
    ),
    option(value_string_as(Form), Options, Usual),
    must_be(oneof([atom, string, codes]), Form),
    next(In, Code),
    (   Code \== -1
    ->  value(Code, In, how(Constants, Form, Objects), Value)
    ;   option(end_of_file(Value), Options),
        Value \== error
    ->  true
    ;   malformed(In, json(unexpected_end_of_file))
    ),
    Term = Value.

next(In, Code) :-
    get_code(In, First),
    (   ( First == 0'\s ; First == 0'\n ; First == 0'\t ; First == 0'\r )
    ->  next(In, Code)
    ;   Code = First
    ).

malformed(In, What) :-
    raise_at(In, syntax_error(What)).

raise_at(In, Formal) :-
    line_count(In, Line),
    line_position(In, Column),
    character_count(In, Count),
    (   stream_property(In, file_name(File))
    ->  Place = file(File, Line, Column, Count)
    ;   Place = stream(In, Line, Column, Count)
    ),
    throw(error(Formal, Place)).

value(0'{, In, How, Object) :- !, pairs(In, How, Pairs), arg(3, How, Objects), object(Objects, In, Pairs, Object).
value(0'[, In, How, Values) :- !, elements(In, How, Values).
value(0'", In, how(_, Form, _), Text) :- !, text(In, Form, Text).
value(0't, In, how(constants(True, _, _), _, _), True) :- !, spelled(In, true).
value(0'f, In, how(constants(_, False, _), _, _), False) :- !, spelled(In, false).
value(0'n, In, how(constants(_, _, Null), _, _), Null) :- !, spelled(In, null).
value(First, In, _, Number) :-
    (   ( First == 0'- ; between(0'0, 0'9, First) )
    ->  numeral(In, Rest),
        (   name(Number, [First|Rest]),
            number(Number)
        ->  true
        ;   malformed(In, illegal_number)
        )
    ;   malformed(In, json(illegal_json))
    ).

numeral(In, Codes) :-
    peek_code(In, Code),
    (   ( Code >= 0'0, Code =< 0'9 ; memberchk(Code, `.eE+-`) )
    ->  get_code(In, _),
        Codes = [Code|Rest],
        numeral(In, Rest)
    ;   Codes = []
    ).

spelled(In, Word) :-
    atom_codes(Word, [_|Codes]),
    (   maplist(get_code(In), Codes)
    ->  true
    ;   malformed(In, json(json_expected(Word)))
    ).

text(In, Form, Text) :-
    '$json_read_string'(In, Result),
    (   atom(Result)
    ->  malformed(In, json(Result))
    ;   Form == atom
    ->  atom_string(Text, Result)
    ;   Form == codes
    ->  string_codes(Result, Text)
    ;   Text = Result
    ).

elements(In, How, Values) :-
    next(In, Code),
    (   Code == 0']
    ->  Values = []
    ;   Values = [Value|Rest],
        value(Code, In, How, Value),
        ( goes_on(In, 0'], illegal_array) -> elements(In, How, Rest) ; Rest = [] )
    ).

pairs(In, How, Pairs) :-
    next(In, Code),
    (   Code == 0'}
    ->  Pairs = []
    ;   Code == 0'",
        text(In, atom, Key),
        next(In, 0':)
    ->  Pairs = [Key=Value|Rest],
        next(In, First),
        value(First, In, How, Value),
        ( goes_on(In, 0'}, illegal_object) -> pairs(In, How, Rest) ; Rest = [] )
    ;   malformed(In, json(illegal_json))
    ).

goes_on(In, Closer, Mistake) :-
    next(In, Code),
    (   Code == 0',
    ->  true
    ;   Code \== Closer,
        malformed(In, json(Mistake))
    ).

% Writing

%!  json_write(+Out, +Term)
%!  json_write(+Out, +Term, +Options)
%
%   A pair may be Key=Value, Key-Value or Key(Value), and #(Term) is the text of
%   Term. What does not fit in width(72) gets a line for each element, indented by
%   step(2) from indent(0), with a tab for each tab(8) columns; width(0) gives one
%   line. With serialize_unknown(true), any other term is written as its text.

json_write(Out, Term) :-
    json_write(Out, Term, []).

json_write(Out, Term, Options) :-
    constants(Options, Constants),
    option(serialize_unknown(Unknown), Options, false),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    option(indent(Indent), Options, 0),
    maplist(must_be(nonneg), [Width, Step, Tab, Indent]),
    must_be(acyclic, Term),
    option(tag(TagKey), Options, ''),
    measured(Term, how(Constants, Unknown, TagKey), Value, _),
    put_value(Value, Out, layout(Width, Step, Tab), Indent).

% measured(+Term, +How, -Value, -Length) checks all of Term before anything is
% written. Length counts what decides whether it fits on a line.
measured(Term, How, Value, Length) :-
    How = how(constants(True, False, Null), Unknown, TagKey),
    (   var(Term)
    ->  instantiation_error(Term)
    ;   ( Term == True -> Word = true ; Term == False -> Word = false ; Term == Null -> Word = null )
    ->  bare(Word, Value, Length)
    ;   number(Term)
    ->  ( ( integer(Term) ; float(Term) ) -> Number = Term ; Number is float(Term) ),
        ( ( integer(Number) ; abs(Number) < inf ) -> bare(Number, Value, Length) ; domain_error(json_number, Term) )
    ;   is_list(Term)
    ->  Value = group('[', ' ]', ']', Items, Length),
        foldl(measured_element(How), Term, Items, 0, Sum),
        Length is max(2, Sum)
    ;   object_pairs(Term, TagKey, Pairs)
    ->  Value = group('{', '}', '}', Items, Length),
        foldl(measured_pair(How), Pairs, Items, 0, Sum),
        Length is max(2, Sum)
    ;   atomic(Term)
    ->  quoted(Term, Value, Length)
    ;   ( Term = #(Shown) -> Format = "~w" ; Unknown == true -> Shown = Term, Format = "~q" )
    ->  format(string(Text), Format, [Shown]),
        quoted(Text, Value, Length)
    ;   type_error(json_term, Term)
    ).

bare(Atomic, bare(Atomic), Length) :-
    atom_length(Atomic, Length).

quoted(Text, quoted(Text), Length) :-
    atom_length(Text, Inside),
    Length is Inside + 2.

measured_element(How, Term, Value, Sum0, Sum) :-
    measured(Term, How, Value, Length),
    Sum is Sum0 + Length + 2.

measured_pair(How, Pair, pair(Name, Value), Sum0, Sum) :-
    must_be(nonvar, Pair),
    (   ( Pair = (Key=Term) ; Pair = Key-Term ; Pair =.. [Key, Term] )
    ->  must_be(text, Key),
        text_to_string(Key, String)
    ;   type_error(pair, Pair)
    ),
    quoted(String, Name, KeyLength),
    measured(Term, How, Value, Length),
    Sum is Sum0 + KeyLength + Length + 4.

put_value(bare(Atomic), Out, _, _) :-
    write(Out, Atomic).
put_value(quoted(Text), Out, _, _) :-
    '$json_write_string'(Out, Text).
put_value(pair(Name, Value), Out, Layout, Indent) :-
    put_value(Name, Out, Layout, Indent),
    write(Out, :),
    put_value(Value, Out, Layout, Indent).
put_value(group(Opener, SpacedCloser, Closer, Items, Length), Out, Layout, Indent) :-
    ( line_position(Out, Column), Column > Indent -> write(Out, ' ') ; true ),
    write(Out, Opener),
    Layout = layout(Width, Step, _),
    (   ( Width =:= 0 ; Indent + Length =< Width )
    ->  put_across(Items, '', Out, Layout, Indent),
        ( Items == [] -> write(Out, Closer) ; write(Out, SpacedCloser) )
    ;   Inner is Indent + Step,
        put_down(Items, '', Out, Layout, Inner),
        new_line(Out, Layout, Indent),
        write(Out, Closer)
    ).

put_across([], _, _, _, _).
put_across([Item|Items], Before, Out, Layout, Indent) :-
    write(Out, Before),
    put_value(Item, Out, Layout, Indent),
    put_across(Items, ', ', Out, Layout, Indent).

put_down([], _, _, _, _).
put_down([Item|Items], Before, Out, Layout, Indent) :-
    write(Out, Before),
    new_line(Out, Layout, Indent),
    put_value(Item, Out, Layout, Indent),
    put_down(Items, ',', Out, Layout, Indent).

new_line(Out, layout(_, _, Tab), Indent) :-
    ( Tab > 1 -> divmod(Indent, Tab, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format(Out, "~n~*c~*c", [Tabs, 0'\t, Spaces, 0'\s]).

%!  is_json_term(@Term)
%!  is_json_term(@Term, +Options)
%
%   Term is in the form that json_read/3 gives.

is_json_term(Term) :-
    is_json_term(Term, []).

is_json_term(Term, Options) :-
    constants(Options, Constants),
    ground(Term),
    acyclic_term(Term),
    is_value(Constants, Term).

is_value(Constants, Term) :-
    (   ( atomic(Term) ; arg(_, Constants, Term) )
    ->  true
    ;   Term = json(Pairs)
    ->  maplist(is_pair(Constants), Pairs)
    ;   maplist(is_value(Constants), Term)
    ).

is_pair(Constants, Key=Value) :-
    atom(Key),
    is_value(Constants, Value).

% Dicts

%!  json_read_dict(+In, -Dict)
%!  json_read_dict(+In, -Dict, +Options)
%!  json_write_dict(+Out, +Dict)
%!  json_write_dict(+Out, +Dict, +Options)
%!  atom_json_dict(?Text, ?Dict, +Options)
%
%   These differ only in their defaults: an object is a dict, a string is a string,
%   and true, false and null are atoms. With tag(Key), that key holds the tag of a
%   dict. default_tag(Tag) is for the objects that have none.

json_read_dict(In, Dict) :-
    json_read_dict(In, Dict, []).

json_read_dict(In, Dict, Given) :-
    dict_defaults(Given, Options),
    json_read(In, Dict, Options).

json_write_dict(Out, Dict) :-
    json_write_dict(Out, Dict, []).

json_write_dict(Out, Dict, Given) :-
    dict_defaults(Given, Options),
    json_write(Out, Dict, Options).

atom_json_dict(Text, Dict, Given) :-
    dict_defaults(Given, Options),
    atom_json_term(Text, Dict, Options).

dict_defaults(Given, Options) :-
    merge_options(Given, ['$objects'(dicts), true(true), false(false), null(null)], Options).

object(term, _, Pairs, json(Pairs)).
object(dict(TagKey, Default), In, Pairs, Dict) :-
    (   TagKey \== '',
        selectchk(TagKey=Name, Pairs, Others),
        ( atom(Name) ; string(Name) )
    ->  atom_string(Tag, Name)
    ;   Others = Pairs,
        ( var(Default) -> true ; Tag = Default )
    ),
    catch(dict_create(Dict, Tag, Others), error(duplicate_key(Key), _), raise_at(In, duplicate_key(Key))).

object_pairs(json(Pairs), _, Pairs) :-
    !,
    must_be(list, Pairs).
object_pairs(Dict, TagKey, Pairs) :-
    is_dict(Dict, Tag),
    ( json_dict_pairs(Dict, Keyed) -> true ; dict_pairs(Dict, _, Keyed) ),
    maplist(with_text_key, Keyed, Entries),
    ( TagKey \== '', nonvar(Tag) -> Pairs = [TagKey-Tag|Entries] ; Pairs = Entries ).

with_text_key(Pair, Named) :-
    ( Pair = Key-Value, integer(Key) -> number_string(Key, Name), Named = Name-Value ; Named = Pair ).
