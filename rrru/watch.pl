% The Prolog side of Unfold and Benchmark.Run.
%
% Generated code calls unfolder/1, round/3 and applied/1. So that hand-written recursions
% are seen too, the calls of unf/3 and mip/2 in a program's rules are wrapped, also where
% a file defines those two itself.

:- module(rrru_watch, []).
:- use_module(library(chr)).
:- use_module(library(rrru_directive), []).

:- initialization(nb_setval('$rrru_unfolder', 0.0)).

% showing holds while Unfold runs its goal.
:- dynamic showing/0.

:- multifile system:'$chr_expand'/3.
system:'$chr_expand'(Module, Items, Watched) :-
    maplist(rrru_watch:watched_item(Module), Items, Watched).

watched_item(Module, item(Term, Place, Names), item(Watched, Place, Names)) :-
    watched(Term, Module, Watched).

watched(Term, _, Term) :- var(Term), !.
watched(Term, Module, Watched) :-
    around(Term, Inner, Watched, Wrapped), !,
    maplist(watched_in(Module), Inner, Wrapped).
watched(Library:Goal, _, Watched) :- Library == rrru, !, watched(Goal, rrru, Watched).
watched(unf(Goal, Rules, Unfolded), Module, rrru_watch:unfolder(Module:unf(Goal, Rules, Unfolded))) :- !.
watched(mip(Goal, Rules), Module, rrru_watch:interpreter(Module, Goal, Rules)) :- !.
watched(Term, _, Term).

watched_in(Module, Term, Watched) :- watched(Term, Module, Watched).

%   around(+Term, -Inner, -New, -NewInner): the parts of Term that hold goals.
around(@(Name, A), [A], @(Name, B), [B]).
around(pragma(A, Pragmas), [A], pragma(B, Pragmas), [B]).
around((Head <=> A), [A], (Head <=> B), [B]) :- Head \= unf(_, _, _), Head \= mip(_, _).
around((Head :- A), [A], (Head :- B), [B]).
around((Guard | A), [A], (Guard | B), [B]).
around((A *-> B), [A, B], (C *-> D), [C, D]).
around((A, B), [A, B], (C, D), [C, D]).
around((A ; B), [A, B], (C ; D), [C, D]).
around((A -> B), [A, B], (C -> D), [C, D]).

unfolder(Goal) :-
    get_time(Start),
    call(Goal),
    get_time(End),
    nb_getval('$rrru_unfolder', Before),
    Spent is Before + (End - Start),
    nb_setval('$rrru_unfolder', Spent),
    nb_setval('$rrru_unfolded', true).

%   Reports the rules for a goal. Each comes as Mark-Rule, and gets a mark for applied/1.
%   Steps has an expression for the steps of each rule, or is doubling.
round(Goal, Rules, doubling) :- !,
    reverse(Rules, Upwards),
    foldl(doubled, Upwards, Ascending, 0, _),
    reverse(Ascending, Steps),
    round(Goal, Rules, Steps).
round(Goal, Rules, Steps) :-
    strip_module(Goal, _, Plain),
    texts([Plain], [Text]),
    '$rrru_round'(Text, Round),
    maplist(report(Round), Rules, Steps).

%   The base cases come first here, and take no steps.
doubled(_-(_ <=> _ | _, Recursive, _), Steps, Below, Steps) :-
    (   Below == 0, Recursive == true -> Steps = 0 ; Steps is max(1, 2*Below) ).

report(Round, (Round-Index)-(Head <=> Guard | Before, Recursive, After), Steps) :-
    texts([Head, Guard, Before, Recursive, After], Texts),
    format(string(Text), "~w <=> ~w | ~w, ~w, ~w", Texts),
    Count is Steps,
    '$rrru_rule'(Round, Text, Count, Index).

applied(Round-Index) :- '$rrru_applied'(Round, Index).

%   Reports a walk of a tree, which has no rules to unfold.
walk(Goal) :-
    nb_setval('$rrru_unfolded', true),
    (   showing
    ->  texts([Goal], [Text]),
        '$rrru_round'(Text, Round),
        '$rrru_rule'(Round, "its own rules, with each result left open at the end, so that appending copies nothing twice", 0, Index),
        applied(Round-Index)
    ;   true
    ).

%   mip/2 for hand-written templates.
interpreter(Module, Goal, Rules) :-
    (   showing
    ->  foldl(marked, Rules, Marked, Shown, []),
        round(Goal, Shown, doubling)
    ;   Marked = Rules
    ),
    Module:mip(Goal, Marked).

%   Has a rule report its own application, unless it only hands back to the plain rules.
marked(Rule, Marked) -->
    (   { Rule = (Head <=> Guard | Before, Recursive, After), \+ ( Recursive == true, Before == Head ) }
    ->  { Marked = (Head <=> Guard | (rrru_watch:applied(Mark), Before), Recursive, After) },
        [Mark-Rule]
    ;   { Marked = Rule }
    ).

texts(Terms, Texts) :-
    copy_term_nat(Terms, Copy),
    numbervars(Copy, 0, _),
    maplist(goals_text, Copy, Texts).

%   Long lists and conjunctions are cut short: a rule may have a million goals.
goals_text(Conjunction, Text) :-
    phrase(goals(Conjunction), Goals),
    length(First, 32),
    (   append(First, [_|_], Goals) -> append(First, ['...'], Shown) ; Shown = Goals ),
    maplist(term_text, Shown, Texts),
    atomic_list_concat(Texts, ', ', Text).

goals((A, B)) --> !, goals(A), goals(B).
goals(_:Goal) --> !, goals(Goal).
goals(Goal) --> { Goal =.. [Name|Args], job(Name, Job), !, Short =.. [Job|Args] }, [Short].
goals(Goal) --> [Goal].

%   A generated predicate such as '$rrru fact/2 block 1' is shown as block. The one that
%   stands for a mutual recursion has no number, and is shown as 'a/2 and b/2'.
job(Name, Job) :-
    atom(Name),
    atomic_list_concat(['$rrru'|Words], ' ', Name),
    (   append(_, [Job, Number], Words), atom_number(Number, _)
    ->  true
    ;   atomic_list_concat(Words, ' ', Job)
    ).

term_text(Term, Text) :-
    format(string(Text), "~W", [Term, [quoted(true), numbervars(true), priority(999), max_depth(40)]]).

%!  size(+Text, -N)
size(Text, N) :-
    term_string(Expression, Text),
    N is Expression,
    must_be(positive_integer, N).

%!  timed(+N, +SetupText, +GoalText, +Least, -Cost, -Unfolded)
%   Cost is cost(Total, Unfolder, CPU, Steps), with times in seconds: the means of as many
%   runs as it takes to fill Least. Of three such batches the best time by each clock
%   counts, unless one takes over a second.
timed(N, SetupText, GoalText, Least, Cost, Unfolded) :-
    term_string(Setup, SetupText, [variable_names(SetupNames)]),
    term_string(Goal, GoalText, [variable_names(GoalNames)]),
    maplist(share(['N'=N|SetupNames]), SetupNames),
    maplist(share(['N'=N|SetupNames]), GoalNames),
    once(user:Setup),
    garbage_collect,
    nb_setval('$rrru_unfolded', false),
    (   predicate_property(_:_, tabled)
    ->  runs(1, (abolish_all_tables, user:Goal), Least, Cost)
    ;   runs(1, user:Goal, Least, Cost)
    ),
    nb_getval('$rrru_unfolded', Unfolded).

share(Known, Name=Var) :- ignore(memberchk(Name=Var, Known)).

runs(Count, Goal, Least, Cost) :-
    batch(Goal, Count, First),
    First = cost(_, _, Mean, _),
    (   Mean * Count < Least
    ->  More is 4 * Count,
        runs(More, Goal, Least, Cost)
    ;   findall(Other, ( Mean * Count < 1, between(1, 2, _), batch(Goal, Count, Other) ), Others),
        msort([First|Others], [cost(Total, Unfolder, _, Steps)|_]),
        aggregate_all(min(Time), member(cost(_, _, Time, _), [First|Others]), CPU),
        Cost = cost(Total, Unfolder, CPU, Steps)
    ).

batch(Goal, Count, cost(Total, Unfolder, CPU, Steps)) :-
    nb_setval('$rrru_unfolder', 0.0),
    statistics(cputime, CPU0),
    get_time(Start),
    statistics(inferences, Steps0),
    forall(between(1, Count, _), Goal),
    statistics(inferences, Steps1),
    get_time(End),
    statistics(cputime, CPU1),
    nb_getval('$rrru_unfolder', Spent),
    Total is (End - Start) / Count,
    Unfolder is Spent / Count,
    CPU is (CPU1 - CPU0) / Count,
    Steps is (Steps1 - Steps0) // Count.
