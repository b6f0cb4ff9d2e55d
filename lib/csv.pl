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
    ;   table(Compiled, Found),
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
    phrase(table(Compiled, Found), Codes),
    Rows = Found.

csv_read_stream(In, Rows, Options) :-
    csv_options(Compiled, Options),
    read_stream_to_codes(In, Codes),
    phrase(table(Compiled, Found), Codes),
    Rows = Found.

%!  csv_read_file_row(+File, -Row, +Options) is nondet.
%
%   Reads one row for each solution. The option line(N) gives its number.

csv_read_file_row(File, Row, Given) :-
    file_options(File, Given, Options),
    csv_options(Compiled, Options),
    option(line(Number), Options, _),
    setup_call_cleanup(open(File, read, In, Options), numbered_row(In, Compiled, 1, Number, Row), close(In)).

numbered_row(In, Compiled, Here, Number, Row) :-
    csv_read_row(In, Found, Compiled),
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
        row_lines(In, Layout, start, Codes),
        phrase(row(Compiled, Found), Codes),
        Row = Found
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

table(Compiled, Rows) -->
    { Compiled = csv(_, _, _, Header) },
    (   { Header == '' }
    ->  []
    ;   { atom_codes(Header, Start) },
        comments(Start),
        empty_lines
    ),
    rows(Compiled, Rows).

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

rows(_, [], [], []) :-
    !.
rows(Compiled, [Row|Rows]) -->
    row(Compiled, Row),
    rows(Compiled, Rows).

row(csv(Layout, Form, shape(Functor, Arity, Match), _), Row) -->
    fields(Layout, Form, Values),
    {   Row =.. [Functor|Values],
        functor(Row, _, Length),
        (   ( Arity = Length ; Match == false )
        ->  true
        ;   domain_error(row_arity(Arity), Length)
        )
    }.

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
