:- module(prolog_main, [main/0, argv_options/3, argv_usage/1]).

/** The entry point of a script

    :- initialization(main, main).

    main(Arguments) :- print(Arguments), nl.
*/

%!  main
%
%   Calls the program's main/1 with the command-line arguments. A program with
%   no main/1 is taken to have forgotten main/0.

main :-
    (   current_predicate(Module:main/1)
    ->  current_prolog_flag(argv, [_|Arguments]),
        Module:main(Arguments)
    ;   existence_error(procedure, main/0)
    ).

%!  argv_options(:Arguments, -Positional, -Options)
%
%   If the calling module defines opt_type(Flag, Name, Type), that says which flags
%   there are and converts their values. If not, --name=value gives name(value), --name
%   gives name(true) and --no-name gives name(false). All that follows -- is positional.

:- meta_predicate argv_options(:, -, -), argv_usage(:).

argv_options(Module:Arguments, Positional, Options) :-
    (   current_predicate(Module:opt_type/3)
    ->  Mode = typed(Module)
    ;   Mode = untyped
    ),
    arguments(Arguments, Mode, Positional, Options).

arguments([], _, [], []).
arguments([Argument|Arguments], Mode, Positional, Options) :-
    (   Argument == '--'
    ->  Positional = Arguments,
        Options = []
    ;   flags(Mode, Argument, Found, Arguments, Rest)
    ->  append(Found, More, Options),
        arguments(Rest, Mode, Positional, More)
    ;   Positional = [Argument|More],
        arguments(Arguments, Mode, More, Options)
    ).

% flags(+Mode, +Argument, -Options)// may take a value from the arguments that follow.
flags(untyped, Argument, [Option]) -->
    { atom_concat('--', Flag, Argument), long_option(Flag, Option) }.
flags(typed(Module), Argument, Options) -->
    (   { memberchk(Argument, ['-h', '-?', '--help']), \+ Module:opt_type(_, help, boolean), \+ ( Argument == '-h', Module:opt_type(h, _, _) ) }
    ->  { argv_usage(Module:help), halt(0) }
    ;   { atom_concat('--', Long, Argument) }
    ->  { Options = [Option], atomic_list_concat([Dashed|Parts], =, Long), underscored(Dashed, Flag) },
        long_flag(Parts, Flag, Module, Option)
    ;   { atom_chars(Argument, [-, Letter|Letters]) },
        short_flags([Letter|Letters], Module, Options)
    ).

long_flag([], Flag, Module, Option) -->
    (   { \+ Module:opt_type(Flag, _, _),
          ( atom_concat(no_, Positive, Flag) ; atom_concat(no, Positive, Flag) ),
          Module:opt_type(Positive, Name, Type),
          switch(Type, Default)
        }
    ->  { ( Default == true -> Option =.. [Name, false] ; Option =.. [Name, true] ) }
    ;   bare_flag(Flag, Module, Option)
    ).
long_flag([Part|Parts], Flag, Module, Option) -->
    { atomic_list_concat([Part|Parts], =, Text), typed_option(Flag, Module, Text, Option) }.

short_flags([], _, []) --> [].
short_flags([Flag|Letters], Module, [Option|Options]) -->
    (   { Letters \== [], Module:opt_type(Flag, _, Type), \+ switch(Type, _) }
    ->  { atom_chars(Text, Letters), typed_option(Flag, Module, Text, Option), Options = [] }
    ;   bare_flag(Flag, Module, Option),
        short_flags(Letters, Module, Options)
    ).

bare_flag(Flag, Module, Option) -->
    { declared(Flag, Module, Name, Type) },
    (   { switch(Type, Value) }
    ->  { Option =.. [Name, Value] }
    ;   [Text]
    ->  { typed_option(Flag, Module, Text, Option) }
    ;   { throw(error(opt_error(missing_value(Flag, Type)), _)) }
    ).

declared(Flag, Module, Name, Type) :-
    (   Module:opt_type(Flag, Name, Type)
    ->  true
    ;   throw(error(opt_error(unknown_option(Module:Flag)), _))
    ).

switch(boolean, true).
switch(boolean(Default), Default).

typed_option(Flag, Module, Text, Option) :-
    declared(Flag, Module, Name, Type),
    (   converted(Type, Text, Value)
    ->  Option =.. [Name, Value]
    ;   throw(error(opt_error(value_type(Flag, Type, Text)), _))
    ).

converted('|'(One, Other), Text, Value) :- ( converted(One, Text, Value) ; converted(Other, Text, Value) ).
converted(boolean(_), Text, Value) :- converted(boolean, Text, Value).
converted(boolean, Text, Value) :-
    downcase_atom(Text, Lower),
    memberchk(Lower-Value, [true-true, on-true, '1'-true, false-false, off-false, '0'-false]).
converted(number, Text, Value) :- atom_number(Text, Value).
converted(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
converted(nonneg, Text, Value) :- converted(integer, Text, Value), Value >= 0.
converted(natural, Text, Value) :- converted(integer, Text, Value), Value >= 1.
converted(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
converted(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> converted(float, Text, Value) ; converted(integer, Text, Value) ),
    Low =< Value, Value =< High.
converted(atom, Text, Text).
converted(oneof(Atoms), Text, Text) :- memberchk(Text, Atoms).
converted(string, Text, Value) :- atom_string(Text, Value).
converted(file, Text, Text).
converted(file(Access), Text, Text) :- ( Text == (-) ; access_file(Text, Access) ).
converted(term, Text, Value) :- term_string(Value, Text).
converted(term(Options), Text, Value) :-
    term_string(Term, Text, Options),
    ( option(variable_names(Bindings), Options) -> Value = Term-Bindings ; Value = Term ).

%!  argv_usage(:Level)
%
%   Lists on user_error the flags of opt_type/3, with the texts of opt_help/2.

argv_usage(Module:_) :-
    format(user_error, "Options:~n", []),
    forall(Module:opt_type(Flag, Name, Type),
           ( ( atom_length(Flag, 1) -> Dashes = (-) ; Dashes = '--' ),
             ( switch(Type, _) -> Value = '' ; Value = Type ),
             ( current_predicate(Module:opt_help/2), Module:opt_help(Name, Help) -> true ; Help = '' ),
             format(user_error, "  ~w~w ~w ~t~32|~w~n", [Dashes, Flag, Value, Help])
           )).

underscored(Dashed, Name) :-
    atomic_list_concat(Words, -, Dashed),
    atomic_list_concat(Words, '_', Name).

long_option(Flag, Option) :-
    (   sub_atom(Flag, Before, 1, After, =)
    ->  sub_atom(Flag, 0, Before, _, Dashed),
        sub_atom(Flag, _, After, 0, Text),
        ( atom_number(Text, Value) -> true ; Value = Text )
    ;   atom_concat('no-', Dashed, Flag)
    ->  Value = false
    ;   Dashed = Flag,
        Value = true
    ),
    underscored(Dashed, Name),
    Option =.. [Name, Value].
