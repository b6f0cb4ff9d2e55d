:- module(date,
          [ stamp_date_time/3, date_time_stamp/2, date_time_value/3, day_of_the_week/2,
            day_of_the_year/2, format_time/3, format_time/4, parse_time/2, parse_time/3
          ]).

/** Dates and times

    ?- date_time_stamp(date(2001, 9, 9, 1, 46, 40, 0, -, -), Stamp),
       stamp_date_time(Stamp, Date, 'UTC'),
       format_time(atom(Text), '%d %b %Y', Date).
    Stamp = 1000000000.0, Text = '09 Sep 2001'.

A stamp counts seconds since 1970, as get_time/1 does. A date is date(Y, M, D) or
date(Y, M, D, Hour, Minute, Second, Offset, Zone, Summer), where Offset is in
seconds west of Greenwich. The calendar is Gregorian, and names are English.
*/

%!  stamp_date_time(+Stamp, -Date, ?Zone)
%
%   Zone is `local`, 'UTC' or an offset. If unbound, it is the local zone.

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer), Zone) :-
    Whole is floor(Stamp),
    zone(Zone, Whole, Offset, Name, Summer),
    divmod_of(Whole - Offset, 86400, Days, InDay),
    divmod_of(InDay, 3600, Hour, InHour),
    divmod_of(InHour, 60, Minute, InMinute),
    Second is float(InMinute + (Stamp - Whole)),
    days_date(Days, Year, Month, Day).

zone(local, Seconds, Offset, Name, Summer) :-
    !,
    '$local_zone'(Seconds, Offset, Name, Summer).
zone('UTC', _, 0, 'UTC', -) :-
    !.
zone(Offset, _, Offset, -, -) :-
    must_be(integer, Offset).

divmod_of(Expression, Divisor, Quotient, Remainder) :-
    Dividend is Expression,
    divmod(Dividend, Divisor, Quotient, Remainder).

%!  date_time_stamp(+Date, -Stamp)
%
%   Fields may be out of their range: month 14 is February of the next year. A
%   date/3 is midnight in the local zone. So is a date/9 local if its offset is unbound,
%   and then the offset, the zone and the summer flag are filled in.

date_time_stamp(date(Year, Month, Day), Stamp) :-
    !,
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, _, _, _), Stamp).
date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer), Stamp) :-
    !,
    maplist(must_be(integer), [Year, Month, Day, Hour, Minute]),
    date_days(Year, Month, Day, Days),
    Wall is ((Days * 24 + Hour) * 60 + Minute) * 60,
    (   var(Offset)
    ->  '$local_zone'(Wall, Guess, _, _),
        Near is Wall + Guess,
        '$local_zone'(Near, West, _, _),
        % In the hour that summer time skips, the offset of the result is another.
        Whole is Wall + West,
        '$local_zone'(Whole, Offset, LocalName, LocalSummer),
        ignore(Name = LocalName),
        ignore(Summer = LocalSummer)
    ;   must_be(integer, Offset),
        West = Offset
    ),
    Stamp is float(Wall + West + Second).
date_time_stamp(Date, _) :-
    type_error(date, Date).

% Both conversions start the year in March, which puts the leap day last.

date_days(Year, Month, Day, Days) :-
    divmod_of(Year * 12 + Month - 3, 12, Y, M),
    Days is Y * 365 + Y div 4 - Y div 100 + Y div 400 + (153 * M + 2) div 5 + Day - 719469.

days_date(Days, Year, Month, Day) :-
    divmod_of(Days + 719468, 146097, Era, InEra),
    Y is (InEra - InEra div 1460 + InEra div 36524 - InEra div 146096) div 365,
    InYear is InEra - (Y * 365 + Y div 4 - Y div 100),
    M is (5 * InYear + 2) div 153,
    Day is InYear - (153 * M + 2) div 5 + 1,
    Month is (M + 2) mod 12 + 1,
    Year is Era * 400 + Y + M div 10.

%!  day_of_the_week(+Date, -Day)
%!  day_of_the_year(+Date, -Day)
%
%   Monday and the first of January are 1.

day_of_the_week(date(Year, Month, Day), Weekday) :-
    date_days(Year, Month, Day, Days),
    Weekday is (Days + 3) mod 7 + 1.

day_of_the_year(date(Year0, Month, Day), Number) :-
    date_days(Year0, Month, Day, Days),
    days_date(Days, Year, _, _),
    date_days(Year, 1, 0, Before),
    Number is Days - Before.

%!  date_time_value(?Key, +Date, ?Value)

date_time_value(Key, Date, Value) :-
    nth1(Position, [year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving], Key),
    arg(Position, Date, Value),
    Value \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%!  parse_time(+Text, -Stamp) is semidet.
%!  parse_time(+Text, ?Format, -Stamp) is semidet.
%
%   Format is iso_8601, as in '2020-03-01T10:20:30+01:00', or rfc_1123, as in
%   'Sun, 01 Mar 2020 10:20:30 GMT'. A text without a zone is in UTC.

parse_time(Text, Stamp) :-
    parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    atom_codes(Text, Codes),
    once(phrase(moment(Format, Date), Codes)),
    date_time_stamp(Date, Stamp).

moment(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, _, _)) -->
    ( "-" -> digits(4, Before), { Year is -Before } ; digits(4, Year) ),
    day_in_year(Year, Month, Day),
    (   ( "T" ; " " ),
        clock(Hour, Minute, Second),
        offset(Offset)
    ;   { [Hour, Minute, Second, Offset] = [0, 0, 0, 0] }
    ).
moment(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, _, _)) -->
    [_, _, _], ", ", digits(2, Day), " ",
    [A, B, C], { atom_codes(Short, [A, B, C]), month_name(Month, Name), sub_atom(Name, 0, 3, _, Short) },
    " ", digits(4, Year), " ",
    clock(Hour, Minute, Second),
    maybe(0'\s),
    offset(Offset).

day_in_year(_, Month, Day) -->
    maybe(0'-), bounded(2, 1, 12, Month), maybe(0'-), bounded(2, 1, 31, Day).
day_in_year(_, 1, Day) -->
    maybe(0'-), bounded(3, 1, 366, Day).
day_in_year(Year, 1, Day) -->
    maybe(0'-), "W", bounded(2, 1, 53, Week), maybe(0'-), bounded(1, 1, 7, Weekday),
    % The first week is the one with the fourth of January.
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 4 - Fourth + 7 * (Week - 1) + Weekday }.
day_in_year(_, Month, 1) -->
    "-", bounded(2, 1, 12, Month).

clock(Hour, Minute, Second) -->
    bounded(2, 0, 24, Hour),
    (   maybe(0':), bounded(2, 0, 59, Minute)
    ->  (   maybe(0':), bounded(2, 0, 60, Whole)
        ->  fraction(Fraction),
            { Second is Whole + Fraction }
        ;   { Second = 0 }
        )
    ;   { Minute = 0, Second = 0 }
    ).

fraction(Fraction) -->
    ( "." ; "," ),
    !,
    digit_codes([Digit|Digits]),
    { number_codes(Fraction, [0'0, 0'., Digit|Digits]) }.
fraction(0) -->
    [].

offset(0) -->
    "Z" ; "GMT" ; "UTC".
offset(Offset) -->
    ( "+" -> { Sign = -1 } ; "-", { Sign = 1 } ),
    bounded(2, 0, 24, Hours),
    ( maybe(0':), bounded(2, 0, 59, Minutes) -> [] ; { Minutes = 0 } ),
    { Offset is Sign * (Hours * 60 + Minutes) * 60 }.
offset(0) -->
    [].

maybe(Code) -->
    [Code] -> [] ; [].

bounded(Width, Least, Most, Number) -->
    digits(Width, Number),
    { between(Least, Most, Number) }.

digits(Width, Number) -->
    { length(Codes, Width) },
    digit_codes(Codes),
    { number_codes(Number, Codes) }.

digit_codes([Code|Codes]) -->
    [Code],
    { between(0'0, 0'9, Code) },
    digit_codes(Codes).
digit_codes([]) -->
    [].

%!  format_time(+Sink, +Format, +StampOrDate)
%!  format_time(+Sink, +Format, +StampOrDate, +Locale)
%
%   Format is as for C's strftime, and %Nf gives N digits of the fraction of the
%   second. The only Locale is posix.

format_time(Sink, Format, Time, Locale) :-
    must_be(atom, Locale),
    ( memberchk(Locale, [posix, current]) -> true ; domain_error(locale, Locale) ),
    format_time(Sink, Format, Time).

format_time(Sink, Format, Time) :-
    full_date(Time, Date),
    with_output_to(Sink, write_time(Format, Date)).

full_date(Stamp, Date) :-
    number(Stamp),
    !,
    stamp_date_time(Stamp, Date, local).
full_date(date(Year, Month, Day), Date) :-
    !,
    date_time_stamp(date(Year, Month, Day), Stamp),
    stamp_date_time(Stamp, Date, local).
full_date(Date, Date) :-
    date_time_stamp(Date, _).

write_time(Format, Date) :-
    text_to_string(Format, String),
    string_chars(String, Chars),
    write_fields(Chars, Date).

write_fields([], _).
write_fields([Char|Chars], Date) :-
    (   Char \== '%'
    ->  put_char(Char),
        Rest = Chars
    ;   phrase(conversion(Conversion), Chars, Rest),
        field(Conversion, Date, Field)
    ->  write_field(Field, Date)
    ;   atom_chars(Unknown, [Char|Chars]),
        domain_error(time_format, Unknown)
    ),
    write_fields(Rest, Date).

conversion(f(6)) --> [f].
conversion(f(Digits)) --> [Digit, f], { char_type(Digit, digit(Digits)) }.
conversion(f(Digits)) --> [A, B, f], { char_type(A, digit(Tens)), char_type(B, digit(Ones)), Digits is 10 * Tens + Ones }.
conversion(z(:)) --> [:, z].
conversion(z('')) --> [z].
conversion(Letter) --> [Letter].

write_field(text(Text), _) :- write(Text).
write_field(short(Name), _) :- sub_atom(Name, 0, 3, _, Short), write(Short).
write_field(zeros(Width, Expression), _) :- Value is Expression, format("~|~`0t~d~*+", [Value, Width]).
write_field(spaces(Expression), _) :- Value is Expression, format("~|~t~d~2+", [Value]).
write_field(as(Format), Date) :- write_time(Format, Date).
write_field(all(Fields), Date) :- forall(member(Field, Fields), write_field(Field, Date)).

field(Conversion, _, as(Format)) :-
    abbreviation(Conversion, Format).
field(Conversion, date(Year, Month, Day, _, _, _, _, _, _), Field) :-
    date_field(Conversion, date(Year, Month, Day), Field).
field(Conversion, date(_, _, _, Hour, Minute, Second, _, _, _), Field) :-
    time_field(Conversion, time(Hour, Minute, Second), Field).
field(z(Separator), Date, all([text(Sign), zeros(2, Hours), text(Separator), zeros(2, Minutes)])) :-
    arg(7, Date, Offset),
    ( Offset > 0 -> Sign = (-) ; Sign = (+) ),
    divmod_of(abs(Offset) // 60, 60, Hours, Minutes).
field('Z', Date, text(Zone)) :-
    (   arg(8, Date, Zone), atom(Zone), Zone \== (-)
    ->  true
    ;   date_time_stamp(Date, Stamp),
        stamp_date_time(Stamp, date(_, _, _, _, _, _, _, Zone, _), local)
    ).
field(s, Date, text(Seconds)) :- date_time_stamp(Date, Stamp), Seconds is floor(Stamp).
field(n, _, text('\n')).
field(t, _, text('\t')).
field('%', _, text('%')).

abbreviation(c, '%a %b %e %T %Y').
abbreviation(+, '%c').
abbreviation('D', '%m/%d/%y').
abbreviation('F', '%Y-%m-%d').
abbreviation(h, '%b').
abbreviation(r, '%I:%M:%S %p').
abbreviation('R', '%H:%M').
abbreviation('T', '%H:%M:%S').
abbreviation(x, '%D').
abbreviation('X', '%T').

date_field('Y', date(Year, _, _), text(Year)).
date_field(y, date(Year, _, _), zeros(2, Year mod 100)).
date_field('C', date(Year, _, _), zeros(2, Year div 100)).
date_field(m, date(_, Month, _), zeros(2, Month)).
date_field('B', date(_, Month, _), text(Name)) :- month_name(Month, Name).
date_field(b, date(_, Month, _), short(Name)) :- month_name(Month, Name).
date_field(d, date(_, _, Day), zeros(2, Day)).
date_field(e, date(_, _, Day), spaces(Day)).
date_field(j, Date, zeros(3, Day)) :- day_of_the_year(Date, Day).
date_field(u, Date, text(Day)) :- day_of_the_week(Date, Day).
date_field(w, Date, zeros(1, Day mod 7)) :- day_of_the_week(Date, Day).
date_field('U', Date, zeros(2, (Day + 6 - Weekday mod 7) // 7)) :- day_of_the_year(Date, Day), day_of_the_week(Date, Weekday).
date_field('W', Date, zeros(2, (Day + 7 - Weekday) // 7)) :- day_of_the_year(Date, Day), day_of_the_week(Date, Weekday).
date_field('V', Date, zeros(2, (Day + 6) // 7)) :- thursday(Date, Thursday), day_of_the_year(Thursday, Day).
date_field('G', Date, text(Year)) :- thursday(Date, date(Year, _, _)).
date_field(g, Date, zeros(2, Year mod 100)) :- thursday(Date, date(Year, _, _)).
date_field('A', Date, text(Name)) :- day_name(Date, Name).
date_field(a, Date, short(Name)) :- day_name(Date, Name).

time_field('H', time(Hour, _, _), zeros(2, Hour)).
time_field(k, time(Hour, _, _), spaces(Hour)).
time_field('I', time(Hour, _, _), zeros(2, (Hour - 1) mod 12 + 1)).
time_field(l, time(Hour, _, _), spaces((Hour - 1) mod 12 + 1)).
time_field(p, time(Hour, _, _), text(Half)) :- ( Hour < 12 -> Half = 'AM' ; Half = 'PM' ).
time_field('P', time(Hour, _, _), text(Half)) :- ( Hour < 12 -> Half = am ; Half = pm ).
time_field('M', time(_, Minute, _), zeros(2, Minute)).
time_field('S', time(_, _, Second), zeros(2, floor(Second))).
time_field(f(Digits), time(_, _, Second), zeros(Digits, min(round((Second - floor(Second)) * 10^Digits), 10^Digits - 1))).

% In ISO 8601, a week belongs to the year that has its Thursday.
thursday(date(Year0, Month0, Day0), date(Year, Month, Day)) :-
    date_days(Year0, Month0, Day0, Days),
    day_of_the_week(date(Year0, Month0, Day0), Weekday),
    Thursday is Days + 4 - Weekday,
    days_date(Thursday, Year, Month, Day).

month_name(Month, Name) :-
    nth1(Month, [ 'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September',
                  'October', 'November', 'December'
                ], Name).

day_name(Date, Name) :-
    day_of_the_week(Date, Day),
    nth1(Day, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Name).
