% Prints the answers to a query on one line. It runs on gochr and, to record the
% expected answers, on SWI-Prolog. Variables whose names start with _ are hidden.

answer(Text) :-
    term_string(Goal, Text, [variable_names(Names)]),
    exclude(hidden, Names, Shown),
    catch(forall(limit(8, last_solution(Goal, Last)), show(Shown, Last)),
          Ball,
          show_ball(Ball)),
    nl.

hidden(Name = _) :-
    sub_atom(Name, 0, 1, _, '_').

last_solution(Goal, Last) :-
    call_cleanup(Goal, Done = true),
    (   Done == true
    ->  Last = true,
        !
    ;   Last = false
    ).
last_solution(_, none).

show(_, none) :-
    !,
    write('false.').
show(Bindings, Last) :-
    copy_term(Bindings, Plain, Residuals),
    maplist(name_variable, Plain),
    exclude(trivial, Plain, Bound),
    append(Bound, Residuals, Parts),
    show_parts(Parts),
    (   Last == true
    ->  write('.')
    ;   write(' ; ')
    ).

name_variable(Name = Value) :-
    ignore(Value = '$VAR'(named(Name))).

trivial(Name = Value) :-
    Value == '$VAR'(named(Name)).

show_parts([]) :-
    write(true).
show_parts([First|Rest]) :-
    term_variables([First|Rest], Vars),
    foldl(name_anonymous, Vars, 1, _),
    show_part(First),
    forall(member(Part, Rest), (write(', '), show_part(Part))).

name_anonymous('$VAR'(named(Name)), N, Next) :-
    atom_concat('_', N, Name),
    Next is N + 1.

show_part(Part) :-
    (   Part = (Name = Value)
    ->  format("~w = ", [Name])
    ;   Value = Part
    ),
    unnamed(Value, Term, Names, []),
    write_term(Term, [quoted(true), priority(699), variable_names(Names)]).

unnamed('$VAR'(named(Name)), Var, [Name = Var|Names], Names) :-
    !.
unnamed(Term, Plain, Names0, Names) :-
    Term =.. [Functor|Args],
    foldl(unnamed, Args, PlainArgs, Names0, Names),
    Plain =.. [Functor|PlainArgs].

show_ball(Ball) :-
    (   Ball = error(Formal, _)
    ->  write('error: ')
    ;   write('thrown: '),
        Formal = Ball
    ),
    copy_term_nat(Formal, Shown),
    show_parts([Shown]).

% For the cases.

:- dynamic fact/2, nothing/0.

fact(a, 1).
fact(b, 2).
fact(a, 3).

add(X, Y, Sum) :- Sum is X + Y.

digits_of([D|Ds]) --> [D], { code_type(D, digit) }, !, digits_of(Ds).
digits_of([]) --> [].

% nested(+Depth, ?Leaf, -Term): Term is nested to the left, which is the hard way.
nested(0, Term, Term) :- !.
nested(Depth, Leaf, Term) :- Less is Depth - 1, nested(Less, f(Leaf, x), Term).

% doubled(+Depth, ?Leaf, -Term): Term shares its subterms, and is huge as a tree.
doubled(0, Term, Term) :- !.
doubled(Depth, Leaf, Term) :- Less is Depth - 1, doubled(Less, f(Leaf, Leaf), Term).

% Whether a goal holds, without showing what it binds.
holds(Goal) :- \+ \+ Goal.

% The name of the error that a goal raises.
raises(Goal, Name) :- catch((Goal, fail), error(Formal, _), functor(Formal, Name, _)).

:- use_module(library(chr)).
:- chr_constraint not_one/1, among/2.

not_one(X) <=> nonvar(X) | X \== 1.
among(X, List) <=> memberchk(X, List) | write(found).

even:attr_unify_hook(_, Value) :- Value mod 2 =:= 0.

% Answers each line of standard input, for recording.
record :-
    read_line_to_string(user_input, Line),
    (   Line == end_of_file
    ->  true
    ;   answer(Line),
        record
    ).
