% Runs goals for the tests that compare a plain program with an unfolded one.

:- use_module(library(chr)).
:- chr_constraint watched/2.

observe(Goal, Solutions) :- forall(limit(Solutions, Goal), solved(Goal)), writeln(end).

solved(Goal) :-
    findall(C, (find_chr_constraint(Stored), copy_term_nat(Stored, C)), Left),
    shown(Goal-Left),
    writeln(solved).

shown(Term) :- \+ \+ ( copy_term_nat(Term, Copy), numbervars(Copy, 0, _), write_canonical(Copy), nl ).

%!  disguised(+Ways, +Seed, +Goal)
%   Calls Goal as an awkward caller would. Ways are applied in order:
%
%     answered   its results are bound already, to its own first answer
%     hollowed   a variable stands for an argument, or a part of one, until the call is over
%     aliased    two of its variables are one
%     watched    its variables wake goals that print
disguised(Ways, Seed, Goal) :- set_random(seed(Seed)), disguised(Ways, Goal).

disguised([], Goal) :- call(Goal).
disguised([answered|Ways], Goal) :-
    findall(Copy, (once(Goal), copy_term_nat(Goal, Copy)), [Goal]),
    disguised(Ways, Goal).
disguised([hollowed|Ways], Goal) :-
    hollow_goal(Goal, Hollow, Hole-Part),
    disguised(Ways, Hollow),
    shown(Hollow),
    Hole = Part.
disguised([aliased|Ways], Goal) :-
    term_variables(Goal, Vars),
    ignore(( random_select(Var, Vars, Others), random_member(Var, Others) )),
    disguised(Ways, Goal).
disguised([watched|Ways], Goal) :-
    term_variables(Goal, Vars),
    foldl(watch_somehow, Vars, 0, _),
    disguised(Ways, Goal).

hollow_goal((A, B), (C, D), Taken) :- !,
    ( random(2) =:= 0 -> hollow_goal(A, C, Taken), D = B ; hollow_goal(B, D, Taken), C = A ).
hollow_goal(Goal, Hollow, Taken) :- hollow_argument(Goal, Hollow, Taken).

hollow_argument(Term, Hollow, Taken) :-
    (   compound(Term)
    ->  Term =.. [Name|Args], hollow_element(Args, Others, Taken), Hollow =.. [Name|Others]
    ;   Hollow = Term, Taken = Hole-Hole
    ).

hollow_element(List, Hollow, Taken) :-
    length(List, Length), At is random(Length),
    nth0(At, List, Element, Others), hollow(Element, Part, Taken), nth0(At, Hollow, Part, Others).

hollow(Term, Hollow, Taken) :-
    Way is random(4),
    (   ( Way =:= 0 ; \+ compound(Term) ) -> Taken = Hollow-Term
    ;   \+ is_list(Term) -> hollow_argument(Term, Hollow, Taken)
    ;   Way =:= 1 -> hollow_element(Term, Hollow, Taken)
    ;   length(Term, Length), Kept is 1 + random(Length), length(Front, Kept),
        append(Front, Back, Term), append(Front, Hole, Hollow), Taken = Hole-Back
    ).

watch_somehow(Var, N, Next) :-
    Next is N+1,
    random_member(How, [not, frozen, frozen, frozen, inside, fussy, constraint, different]),
    watch(How, N, Var).

watch(not, _, _).
watch(frozen, N, Var) :- freeze(Var, shown(woke(N, Var))).
watch(inside, N, Var) :- freeze(Var, ( writeln(woke(N)), term_variables(Var, Vars), maplist(watch(frozen, N), Vars) )).
watch(fussy, N, Var) :- freeze(Var, ( writeln(woke(N)), \+ atom(Var), Var \== [] )).
watch(constraint, N, Var) :- watched(N, Var).
watch(different, _, Var) :- dif(Var, 0), dif(Var, []).

watched(N, Var) <=> nonvar(Var) | shown(fired(N, Var)).
