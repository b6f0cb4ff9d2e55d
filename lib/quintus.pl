:- module(quintus,
          [ otherwise/0, simple/1, genarg/3, atom_char/2, prolog_flag/2,
            on_exception/3, raise_exception/1, unknown/2, date/1, compile/1, skip_line/0, skip_line/1,
            midstring/3, midstring/4, midstring/5, midstring/6, abs/2, pow/3, atan2/3,
            sin/2, cos/2, tan/2, asin/2, acos/2, atan/2, log/2,
            log10/2, sqrt/2, floor/2, ceiling/2, round/2, sign/2
          ]).

/** Names from Quintus and SICStus Prolog

    ?- ( 1 > 2 -> X = more ; otherwise -> X = less ).
    X = less.
*/

:- meta_predicate on_exception(?, 0, 0), compile(:).

otherwise.
simple(Term) :- \+ compound(Term).
genarg(Position, Term, Arg) :- arg(Position, Term, Arg).
atom_char(Char, Code) :- char_code(Char, Code).
prolog_flag(Name, Value) :- current_prolog_flag(Name, Value).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
raise_exception(Ball) :- throw(Ball).
compile(Files) :- consult(Files).
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).

abs(X, Y) :- Y is abs(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
sqrt(X, Y) :- Y is sqrt(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).
pow(X, Y, Z) :- Z is X ** Y.
atan2(X, Y, Z) :- Z is atan2(X, Y).

%!  midstring(+Whole, ?Middle, ?Fringes, ?Before, ?Length, ?After)
%
%   Fringes is Whole without Middle.

midstring(Whole, Middle, Fringes) :- midstring(Whole, Middle, Fringes, _, _, _).
midstring(Whole, Middle, Fringes, Before) :- midstring(Whole, Middle, Fringes, Before, _, _).
midstring(Whole, Middle, Fringes, Before, Length) :- midstring(Whole, Middle, Fringes, Before, Length, _).

midstring(Whole, Middle, Fringes, Before, Length, After) :-
    (   var(Whole)
    ->  sub_atom(Fringes, 0, Before, After, Left),
        sub_atom(Fringes, Before, After, 0, Right),
        atom_length(Middle, Length),
        atomic_list_concat([Left, Middle, Right], Whole)
    ;   sub_atom(Whole, Before, Length, After, Middle),
        sub_atom(Whole, 0, Before, _, Left),
        sub_atom(Whole, _, After, 0, Right),
        atom_concat(Left, Right, Fringes)
    ).

unknown(Old, New) :-
    current_prolog_flag(unknown, Old),
    set_prolog_flag(unknown, New).

date(Today) :-
    get_time(Now),
    stamp_date_time(Now, Date, local),
    date_time_value(date, Date, Today).
