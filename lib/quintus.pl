:- module(quintus,
          [ otherwise/0, simple/1, genarg/3, atom_char/2, prolog_flag/2,
            on_exception/3, raise_exception/1, unknown/2, date/1, abs/2
          ]).

/** Names from Quintus and SICStus Prolog

    ?- ( 1 > 2 -> X = more ; otherwise -> X = less ).
    X = less.
*/

:- meta_predicate on_exception(?, 0, 0).

otherwise.
simple(Term) :- \+ compound(Term).
genarg(Position, Term, Arg) :- arg(Position, Term, Arg).
atom_char(Char, Code) :- char_code(Char, Code).
prolog_flag(Name, Value) :- current_prolog_flag(Name, Value).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
raise_exception(Ball) :- throw(Ball).
abs(Number, Absolute) :- Absolute is abs(Number).

unknown(Old, New) :-
    current_prolog_flag(unknown, Old),
    set_prolog_flag(unknown, New).

date(Today) :-
    get_time(Now),
    stamp_date_time(Now, Date, local),
    date_time_value(date, Date, Today).
