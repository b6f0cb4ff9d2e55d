:- module(csv,
          [ csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3,
            csv_read_row/3, csv_options/2, csv_write_file/2, csv_write_file/3, csv_write_stream/3
          ]).

/** Comma-separated values

    ?- phrase(csv(Rows), `tea,2\n"milk, whole",1.5\n`).
    Rows = [row(tea, 2), row('milk, whole', 1.5)].

The options, with their defaults:

    separator(0',)          a tab for a file whose name ends in .tsv
    functor(row), arity(_)  the term for each row
    match_arity(true)       every row must be as long as the first
    convert(true)           a field that reads as a number becomes one
    strip(false)            remove the blanks around a field
    case(preserve)          or up, or down
    ignore_quotes(false)    a double quote is an ordinary character
    skip_header(Start)      skip the first lines that begin with Start, and the empty ones after them

A blank line is skipped, unless it is a row of a table with one column, or
match_arity is false.
*/

%!  csv_options(-Compiled, +Options)

csv_options(csv(layout(Separator, Quote, Strip), value(Convert, Case), shape(Functor, Arity, Match), Header), Options) :-
    typed(separator(Separator), integer, 0',, Options),
    typed(ignore_quotes(Ignore), boolean, false, Options),
    ( Ignore == true -> Quote = none ; Quote = 0'" ),
    typed(strip(Strip), boolean, false, Options),
    typed(convert(Convert), boolean, true, Options),
    typed(case(Case), atom, preserve, Options),
    ( memberchk(Case, [down, preserve, up]) -> true ; type_error(oneof([down, preserve, up]), Case) ),
    typed(functor(Functor), atom, row, Options),
    option(arity(Arity), Options, _),
    typed(match_arity(Match), boolean, true, Options),
    typed(skip_header(Header), atom, '', Options).

typed(Option, Type, Default, Options) :-
    option(Option, Options, Default),
    arg(1, Option, Value),
    must_be(Type, Value).

file_options(File, Given, Options) :-
    (   atomic(File),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  append(Given, [separator(0'\t)], Options)
    ;   Options = Given
    ).

%!  csv(?Rows)//
%!  csv(?Rows, +Options)//
%
%   Writes the rows if they are ground, and otherwise reads them.

csv(Rows) -->
    csv(Rows, []).

csv(Rows, Options) -->
    { csv_options(Compiled, Options) },
    (   { ground(Rows) }
    ->  written(Rows, Compiled)
    ;   table(Compiled, grammar, Found),
        { Rows = Found }
    ).

% Reading

%!  csv_read_file(+File, -Rows)
%!  csv_read_file(+File, -Rows, +Options)
%!  csv_read_stream(+In, -Rows, +Options)

csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Given) :-
    file_options(File, Given, Options),
    csv_options(Compiled, Options),
    read_file_to_codes(File, Codes, Options),
    whole_table(text(File, 1, Codes), Compiled, Options, Rows).

csv_read_stream(In, Rows, Options) :-
    csv_options(Compiled, Options),
    line_count(In, Line),
    read_stream_to_codes(In, Codes),
    whole_table(text(stream(In), Line, Codes), Compiled, Options, Rows).

% A source is `grammar`, or text(Origin, FirstLine, Codes) if mistakes can be located.
whole_table(Source, Compiled, Options, Rows) :-
    Source = text(_, _, Codes),
    phrase(table(Compiled, Source, Found), Codes),
    (   \+ option(separator(_), Options),
        Found = [First|_],
        functor(First, _, 1),
        exclude(is_blank, Found, Filled),
        Filled = [_, _|_],
        forall(member(Row, Filled), ( Row =.. [_, Field], sub_atom(Field, _, _, _, ;) ))
    ->  explanation(Source, Compiled, Codes, "each row has only one field", Text),
        print_message(warning, format("~w", [Text]))
    ;   true
    ),
    Rows = Found.

is_blank(Row) :-
    arg(1, Row, '').

%!  csv_read_file_row(+File, -Row, +Options) is nondet.
%
%   Reads one row for each solution. The option line(N) gives its number. The
%   rows may differ in length.

csv_read_file_row(File, Row, Given) :-
    file_options(File, Given, Options),
    csv_options(Compiled, Options),
    option(line(Number), Options, _),
    setup_call_cleanup(open(File, read, In, Options), numbered_row(In, Compiled, 1, Number, Row), close(In)).

numbered_row(In, Compiled, Here, Number, Row) :-
    copy_term(Compiled, ForThisRow),
    csv_read_row(In, Found, ForThisRow),
    Found \== end_of_file,
    (   Number-Row = Here-Found
    ;   Next is Here + 1,
        numbered_row(In, Compiled, Next, Number, Row)
    ).

%!  csv_read_row(+In, -Row, +Compiled)
%
%   Row is the next row, or end_of_file. Compiled comes from csv_options/2.

csv_read_row(In, Row, Compiled) :-
    (   at_end_of_stream(In)
    ->  Row = end_of_file
    ;   Compiled = csv(Layout, _, _, _),
        line_count(In, Line),
        row_lines(In, Layout, start, Codes),
        (   phrase(blank_line(Compiled), Codes)
        ->  csv_read_row(In, Row, Compiled)
        ;   phrase(row(Compiled, text(stream(In), Line, Codes), Found), Codes),
            Row = Found
        )
    ).

% A row goes on to the next line while a quoted field is open.
row_lines(In, Layout, State0, Codes) :-
    read_line_to_codes(In, Codes, More),
    quoting(Codes, Layout, State0, State),
    (   State == quoted,
        var(More)
    ->  row_lines(In, Layout, State, More)
    ;   More = []
    ).

quoting(Codes, Layout, State0, State) :-
    (   nonvar(Codes),
        Codes = [Code|Rest]
    ->  Layout = layout(Separator, Quote, _),
        (   State0 == quoted
        ->  ( Code == Quote -> State1 = start ; State1 = quoted )
        ;   Code == Separator
        ->  State1 = start
        ;   Code == Quote, State0 == start
        ->  State1 = quoted
        ;   State1 = plain
        ),
        quoting(Rest, Layout, State1, State)
    ;   State = State0
    ).

table(Compiled, Source, Rows) -->
    { Compiled = csv(_, _, _, Header) },
    (   { Header == '' }
    ->  []
    ;   { atom_codes(Header, Start) },
        comments(Start),
        empty_lines
    ),
    rows(Compiled, Source, Rows).

comments(Start, Codes, Rest) :-
    (   append(Start, Comment, Codes)
    ->  rest_of_line(Comment, Next),
        comments(Start, Next, Rest)
    ;   Rest = Codes
    ).

rest_of_line --> row_end, !.
rest_of_line --> [_], rest_of_line.

empty_lines --> line_end, !, empty_lines.
empty_lines --> [].

line_end --> "\n", !.
line_end --> "\r", ( "\n" -> [] ; [] ).

row_end([], []) :- !.
row_end --> line_end.

rows(_, _, [], [], []) :-
    !.
rows(Compiled, Source, Rows, Codes, End) :-
    Compiled = csv(_, _, shape(_, Arity, _), _),
    var(Arity),
    blank_line(Compiled, Codes, After),
    !,
    % Only the rows after it show whether the table has one column.
    rows(Compiled, Source, Rest, After, End),
    (   Arity = 1
    ->  row(Compiled, Source, Row, Codes, _),
        Rows = [Row|Rest]
    ;   Rows = Rest
    ).
rows(Compiled, Source, Rows) -->
    (   blank_line(Compiled)
    ->  { Rows = Rest }
    ;   row(Compiled, Source, Row),
        { Rows = [Row|Rest] }
    ),
    rows(Compiled, Source, Rest).

blank_line(csv(layout(Separator, _, _), _, shape(_, Arity, true), _)) -->
    { Arity \== 1 },
    blank_rest(Separator).

blank_rest(Separator) -->
    (   row_end
    ->  []
    ;   [Code],
        { ( Code == 0'\s ; Code == 0'\t ), Code \== Separator }
    ->  blank_rest(Separator)
    ).

row(Compiled, Source, Row, Codes, Rest) :-
    Compiled = csv(Layout, Form, shape(Functor, Arity, Match), _),
    (   fields(Layout, Form, Values, Codes, After)
    ->  Rest = After
    ;   Source \== grammar,
        explanation(Source, Compiled, Codes, "a quoted field is not closed, or text follows its closing quote", Text),
        throw(error(syntax_error(csv(illegal_quote)), context(_, Text)))
    ),
    Row =.. [Functor|Values],
    functor(Row, _, Length),
    (   ( Arity = Length ; Match == false )
    ->  true
    ;   Source == grammar
    ->  domain_error(row_arity(Arity), Length)
    ;   format(string(Cause), "the number of fields is ~d, and should be ~w", [Length, Arity]),
        explanation(Source, Compiled, Codes, Cause, Text),
        throw(error(domain_error(row_arity(Arity), Length), context(_, Text)))
    ).

% Text says where the row at the start of Rest is, and what may be wrong with it.
explanation(text(Origin, FirstLine, Codes), csv(layout(Separator, _, _), _, _, _), Rest, Cause, Text) :-
    (   Origin = stream(In)
    ->  ( stream_property(In, file_name(Name)) -> true ; Name = In )
    ;   Name = Origin
    ),
    line_at(Codes, Rest, FirstLine, Line),
    (   member(Other-Written, [0';-"0';", 0'\t-"0'\\t", 0',-"0',"]),
        Other \== Separator,
        empty_lines(Codes, Top),
        member(Start, [Top, Rest]),
        plain(none, Sample, Start, _),
        memberchk(Other, Sample)
    ->  separator_name(Other, Word),
        format(string(Hint), "; if the separator is a ~w, give the option separator(~w)", [Word, Written])
    ;   Hint = ""
    ),
    format(string(Text), "~w:~d: ~w~w", [Name, Line, Cause, Hint]).

separator_name(0';, semicolon).
separator_name(0'\t, tab).
separator_name(0',, comma).

line_at(Codes, Rest, Line0, Line) :-
    (   same_term(Codes, Rest)
    ->  Line = Line0
    ;   line_end(Codes, Next)
    ->  Line1 is Line0 + 1,
        line_at(Next, Rest, Line1, Line)
    ;   Codes = [_|Next],
        line_at(Next, Rest, Line0, Line)
    ).

fields(Layout, Form, [Value|Values]) -->
    field(Layout, Codes),
    { value(Form, Codes, Value), Layout = layout(Separator, _, _) },
    (   [Separator]
    ->  fields(Layout, Form, Values)
    ;   row_end,
        { Values = [] }
    ).

field(layout(Separator, Quote, Strip), Codes) -->
    (   [Quote]
    ->  quoted(Codes)
    ;   { Strip == true }
    ->  spaces,
        plain(Separator, Padded),
        { split_string(Padded, "", " \t", [Stripped]), string_codes(Stripped, Codes) }
    ;   plain(Separator, Codes)
    ).

spaces --> [Code], { Code == 0'\s ; Code == 0'\t }, !, spaces.
spaces --> [].

plain(Separator, Codes) -->
    (   [Code],
        { Code \== Separator, Code \== 0'\n, Code \== 0'\r }
    ->  { Codes = [Code|Rest] },
        plain(Separator, Rest)
    ;   { Codes = [] }
    ).

quoted(Codes) -->
    [Code],
    (   ( { Code \== 0'" } ; "\"" )
    ->  { Codes = [Code|Rest] },
        quoted(Rest)
    ;   { Codes = [] }
    ).

value(value(Convert, Case), Codes, Value) :-
    (   Convert == true
    ->  name(Read, Codes)
    ;   atom_codes(Read, Codes)
    ),
    (   ( Case == preserve ; number(Read) )
    ->  Value = Read
    ;   Case == up
    ->  upcase_atom(Read, Value)
    ;   downcase_atom(Read, Value)
    ).

% Writing

%!  csv_write_file(+File, +Rows)
%!  csv_write_file(+File, +Rows, +Options)
%!  csv_write_stream(+Out, +Rows, +Options)
%
%   Each row ends in a carriage return and a line feed, as RFC 4180 asks.

csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Given) :-
    must_be(list, Rows),
    file_options(File, Given, Options),
    setup_call_cleanup(open(File, write, Out, Options), csv_write_stream(Out, Rows, Options), close(Out)).

csv_write_stream(Out, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Compiled, Options),
    forall(member(Row, Rows), ( phrase(written([Row], Compiled), Codes), format(Out, "~s", [Codes]) )).

written([], _) -->
    [].
written([Row|Rows], Compiled) -->
    { Compiled = csv(layout(Separator, _, _), _, _, _), Row =.. [_|Values] },
    written_fields(Values, [], Separator),
    "\r\n",
    written(Rows, Compiled).

written_fields([], _, _) -->
    [].
written_fields([Value|Values], Before, Separator) -->
    literal(Before),
    { ( atomic(Value) -> true ; must_be(number, Value) ), format(codes(Codes), "~w", [Value]) },
    (   { member(Code, Codes), memberchk(Code, [Separator, 0'", 0'\n, 0'\r]) }
    ->  "\"", doubled_quotes(Codes), "\""
    ;   literal(Codes)
    ),
    written_fields(Values, [Separator], Separator).

literal(Codes, List, Rest) :-
    append(Codes, Rest, List).

doubled_quotes([]) -->
    [].
doubled_quotes([Code|Codes]) -->
    ( { Code == 0'" } -> "\"\"" ; [Code] ),
    doubled_quotes(Codes).
