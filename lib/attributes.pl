:- module(attributes, [copy_term/3, frozen/2, call_residue_vars/2, residual_goals/1]).

/** Attributes as goals

    ?- dif(X, a), copy_term(X, Y, Goals).
    Goals = [dif(Y, a)], dif(X, a).

A module describes its attribute with the nonterminal attribute_goals//1.
Without one, the attribute shows as a call to put_attr/3.
*/

:- meta_predicate call_residue_vars(0, -), residual_goals(//).

%!  residual_goals(:Nonterminal)
%
%   Each answer at the top level also shows the goals that Nonterminal gives.
%   It is for a solver that keeps its state elsewhere than in attributes.

residual_goals(Nonterminal) :-
    dynamic(collector/1),
    (   collector(Nonterminal)
    ->  true
    ;   assertz(collector(Nonterminal))
    ).

% As copy_term/3, but the goals start with those of residual_goals/1.
answer_goals(Term, Copy, Goals) :-
    findall(Nonterminal, collector(Nonterminal), Collectors),
    foldl(collected, Collectors, Collected, []),
    copy_term(Term-Collected, Copy-First, Waiting),
    append(First, Waiting, Goals).

collected(Nonterminal, Goals, Rest) :-
    (   phrase(Nonterminal, Goals, Rest)
    ->  true
    ;   Goals = Rest
    ).

%!  call_residue_vars(:Goal, -Vars)
%
%   Vars has the variables that Goal has left with new constraints, also those
%   that nothing else refers to.

call_residue_vars(Goal, Vars) :-
    '$chr_variables'(Before),
    '$residue'(Outer, []),
    call(Goal),
    '$residue'(Noted, off),
    (   Outer == off
    ->  true
    ;   append(Noted, Outer, All),
        '$residue'(_, All)
    ),
    '$chr_variables'(After),
    term_variables(Before, Old),
    term_variables(Old-After, Both),
    append(Old, Posted, Both),
    reverse(Noted, InOrder),
    append(InOrder, Posted, Candidates),
    include(attvar, Candidates, Constrained),
    term_variables(Constrained, Vars).

%!  copy_term(@Term, -Copy, -Goals)
%
%   Copy has no attributes, and calling Goals gives it those of Term.

copy_term(Term, Copy, Goals) :-
    findall(Plain, described(Term, Plain), [Copy-Goals]).

described(Term, Plain) :-
    term_attvars(Term, Found),
    sort(Found, Vars),
    variables_goals(Vars, Goals, []),
    copy_term_nat(Term-Goals, Plain).

%!  frozen(@Term, -Goal)
%
%   Goal is the conjunction of the goals that wait on the variables of Term.

frozen(Term, Goal) :-
    term_attvars(Term, AttVars),
    convlist(get_attrs, AttVars, Attributes),
    term_variables(AttVars-Attributes, Vars),
    copy_term(Vars, Copies, Goals),
    maplist(relink, Copies, Vars),
    (   Goals == []
    ->  Goal = true
    ;   comma_list(Goal, Goals)
    ).

% A copy is bound if attribute_goals//1 used that variable as a mark.
relink(Copy, Var) :-
    (   var(Copy)
    ->  Copy = Var
    ;   true
    ).

variables_goals([]) -->
    [].
variables_goals([Var|Vars]) -->
    (   { get_attrs(Var, Attributes) }
    ->  attributes_goals(Attributes, Var)
    ;   []
    ),
    variables_goals(Vars).

attributes_goals([], _) -->
    [].
attributes_goals(att(Module, Value, More), Var) -->
    (   { nonvar(Var) }
    ->  []
    ;   { current_predicate(Module:attribute_goals/3) },
        call(Module:attribute_goals, Var)
    ->  []
    ;   [put_attr(Var, Module, Value)]
    ),
    attributes_goals(More, Var).
