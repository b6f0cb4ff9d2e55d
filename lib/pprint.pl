:- module(pprint, [print_term/2]).

/** Laying out large terms

    ?- print_term(path([first, second], 2), [right_margin(16)]).
    path([ first,
           second
         ],
         2)
*/

%!  print_term(+Term, +Options)
%
%   Prints Term on one line if it fits, and otherwise each argument or element
%   on a line of its own. Takes the options output(Stream), right_margin(Column),
%   left_margin(Column), indent_arguments(false), which keeps a compound on one line,
%   tab_width(Columns), write_options(Options), fullstop(true) and nl(true).

print_term(Term, Options) :-
    option(output(Stream), Options, current_output),
    option(right_margin(Margin), Options, 72),
    option(tab_width(Tab), Options, 8),
    option(write_options(Write), Options, [portray(true), numbervars(true), quoted(true)]),
    Style = style(Stream, Margin, Tab, Write),
    ( option(left_margin(Left), Options) -> set_stream(Stream, line_position(Left)) ; true ),
    line_position(Stream, Column),
    (   acyclic_term(Term),
        ( is_list(Term) -> true ; \+ option(indent_arguments(false), Options) )
    ->  lay_out(Term, 1200, Column, Style)
    ;   write_term(Stream, Term, Write)
    ),
    forall(( member(Option-Text, [fullstop(true)-'.', nl(true)-'\n']), option(Option, Options) ),
           write(Stream, Text)).

lay_out(Term, Priority, Column, Style) :-
    Style = style(Stream, Margin, _, Write),
    Options = [priority(Priority), module(user)|Write],
    Room is Margin - Column,
    (   compound(Term),
        Room > 0,
        \+ write_length(Term, _, [max_length(Room)|Options]),
        broken(Term, Priority, Column, Style)
    ->  true
    ;   write_term(Stream, Term, Options)
    ).

broken(List, _, Column, Style) :-
    is_list(List),
    !,
    emit(Style, '[ '),
    stacked(List, Style),
    new_line(Column, Style),
    emit(Style, ']').
broken(Dict, _, Column, Style) :-
    is_dict(Dict, Tag),
    !,
    dict_pairs(Dict, _, [First|Rest]),
    lay_out(Tag, 0, Column, Style),
    emit(Style, '{ '),
    column(Style, Inner),
    entry(First, Style),
    forall(member(Pair, Rest), ( emit(Style, ','), new_line(Inner, Style), entry(Pair, Style) )),
    Closing is Inner - 2,
    new_line(Closing, Style),
    emit(Style, '}').
broken(Term, Priority, Column, Style) :-
    Term =.. [Name, Left, Right],
    infix(Name, Own, LeftPriority, RightPriority),
    !,
    (   Own > Priority
    ->  emit(Style, '('),
        Inner is Column + 1,
        broken(Term, Own, Inner, Style),
        emit(Style, ')')
    ;   lay_out(Left, LeftPriority, Column, Style),
        operator(Name, Column, Style),
        column(Style, Next),
        lay_out(Right, RightPriority, Next, Style)
    ).
broken(Term, _, _, Style) :-
    Term \= [_|_],
    Term =.. [Name|Arguments],
    format(atom(Opening), "~q(", [Name]),
    emit(Style, Opening),
    stacked(Arguments, Style),
    emit(Style, ')').

entry(Key-Value, Style) :-
    Style = style(Stream, _, _, Write),
    write_term(Stream, Key, Write),
    write(Stream, ' : '),
    column(Style, Column),
    lay_out(Value, 999, Column, Style).

operator(',', Column, Style) :-
    !,
    emit(Style, ','),
    new_line(Column, Style).
operator(Name, _, style(Stream, _, _, _)) :-
    format(Stream, " ~q ", [Name]).

column(style(Stream, _, _, _), Column) :-
    line_position(Stream, Column).

infix(Name, Priority, Left, Right) :-
    member(Kind-LeftGap-RightGap, [xfx-1-1, xfy-1-0, yfx-0-1]),
    current_op(Priority, Kind, Name),
    Left is Priority - LeftGap,
    Right is Priority - RightGap.

stacked([First|Rest], Style) :-
    column(Style, Column),
    lay_out(First, 999, Column, Style),
    forall(member(Term, Rest),
           ( emit(Style, ','),
             new_line(Column, Style),
             lay_out(Term, 999, Column, Style)
           )).

new_line(Column, style(Stream, _, Tab, _)) :-
    (   Tab > 0
    ->  divmod(Column, Tab, Tabs, Spaces)
    ;   Tabs-Spaces = 0-Column
    ),
    format(Stream, "~n~*c~*c", [Tabs, 0'\t, Spaces, 0'\s]).

emit(style(Stream, _, _, _), Text) :-
    write(Stream, Text).
