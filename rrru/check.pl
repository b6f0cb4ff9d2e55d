% The Prolog side of Check. It notes what there is to test while the files
% load, and runs single trials on the inputs that Go makes up.
%
% A subject is one of
%   scheme(Module, Doubler, Goal, Earlier, Rules, Kind)
%       Rules start with the template to unfold by the predicate Doubler, and run
%       in Module. Earlier are the templates of the rules that come before it.
%       Kind is by_hand or directive.
%   operation(Module:Name, Shapes)
%       Shapes are the forms that its operands take.
%
% A trial gives verdict(agrees, _), verdict(unfit, _) for an input that shows
% nothing, or verdict(differs, Explanation).

:- module(rrru_check, []).
:- use_module(library(chr)).
:- use_module(library(rrru_directive), []).

:- dynamic subject/3.

%!  requested(?Place, ?Subject)
%   The plans for the directives add these. An operation has the bodies of the
%   recursion's rules in place of its shapes.
:- dynamic requested/2.

:- multifile system:'$chr_expand'/3.
system:'$chr_expand'(Module, Items, Items) :-
    forall(rrru_check:by_hand(Module, Items, Place, Subject), rrru_check:note(Place, Subject)).

note(Place, Subject) :-
    aggregate_all(count, subject(_, _, _), Id),
    assertz(subject(Id, Place, Subject)).

by_hand(Module, Items, Place, scheme(Module, Module:simp_unf, Goal, [], Rules, by_hand)) :-
    member(item(Rule, Place, _), Items),
    body(Rule, Head, Goals),
    Head \= unf(_, _, _),
    append(Before, [unf(Goal, Rules, _)|_], Goals),
    callable(Goal),
    maplist(prepare(Module, Head, Rules), Before).

note_requested(Place, operation(Operation, Bodies)) :- !,
    shapes(Operation, Bodies, Shapes),
    note(Place, operation(Operation, Shapes)).
note_requested(Place, Scheme) :- note(Place, Scheme).

body(_ @ Rule, Head, Goals) :- nonvar(Rule), body(Rule, Head, Goals).
body((Head <=> Right), Head, Goals) :-
    ( nonvar(Right), Right = (_ | Body) -> true ; Body = Right ),
    phrase(goals(Body), Goals).

goals(Goal) --> { var(Goal) }, !.
goals((A, B)) --> !, goals(A), goals(B).
goals((A ; B)) --> !, goals(A), goals(B).
goals((A -> B)) --> !, goals(A), goals(B).
goals(Goal) --> [Goal].

%   Runs a goal that makes templates without looking at the call.
prepare(Module, Head, Rules, Goal) :-
    (   shares(Goal, Rules), \+ shares(Goal, Head)
    ->  ignore(catch(Module:Goal, _, fail))
    ;   true
    ).

shares(A, B) :-
    term_variables(A, As), term_variables(B, Bs),
    member(V, As), member(W, Bs), V == W, !.

%   Operands as the rules write them, or else as the operation takes them.
shapes(Module:Name, Bodies, Shapes) :-
    functor(Operation, Name, 3),
    findall(Shape, ( member(Body, Bodies), phrase(goals(Body), Goals),
                     member(Operation, Goals), operand(Operation, Shape) ), Written),
    (   Written \== []
    ->  Shapes = Written
    ;   findall(Shape, ( catch(clause(Module:Operation, _), _, fail),
                         operand(Operation, Shape), Shape \= [], Shape \= [_|_] ), Taken),
        Shapes = [_|Taken]
    ).

operand(Operation, Shape) :- ( arg(1, Operation, Shape) ; arg(2, Operation, Shape) ), nonvar(Shape).

%!  subjects(-Subjects)
%   As Go takes them: Holes has the number of values to make up for each shape.
subjects(Subjects) :-
    forall(retract(requested(Place, Requested)), note_requested(Place, Requested)),
    findall(subject(Id, Kind, Name, position(File, Line, Column), Holes),
            ( subject(Id, pos(File, Line, Column), Subject),
              functor(Subject, Kind, _),
              outline(Subject, Indicator, Shapes),
              format(string(Name), "~q", [Indicator]),
              maplist(holes, Shapes, Holes) ),
            Subjects).

outline(scheme(_, _, Goal, _, _, _), Name/Arity, [Goal]) :- functor(Goal, Name, Arity).
outline(operation(_:Name, Shapes), Name/3, Shapes).

holes(Shape, Count) :- term_variables(Shape, Holes), length(Holes, Count).

filled(Shape, Values, Term) :- copy_term(Shape, Term), term_variables(Term, Values).

%!  scheme_trial(+Id, +Level, +Values, -Verdict)
%   Compares one step of rule Level+1 with two of rule Level.
scheme_trial(Id, Level, Values, Verdict) :-
    subject(Id, _, scheme(Module, Doubler, Shape, Earlier, [Original|Bases], Kind)),
    filled(Shape, Values, Goal),
    append(Earlier, [Original|Bases], Plain),
    Context = context(Module, Earlier, Plain),
    unfolded(Level, Doubler, Original, Rule),
    outcome(Context, [Rule], Goal, Single),
    (   Single == inapplicable,
        outcome(Context, [Original], Goal, inapplicable)
    ->  Verdict = verdict(unfit, "")
    ;   doubled(Doubler, Rule, Doubled)
    ->  outcome(Context, [Rule, Rule], Goal, Twice),
        outcome(Context, [Doubled], Goal, Once),
        judged(Kind, Level, Goal, Twice, Once, Verdict)
    ;   Single = solved(_)
    ->  explained("it does not unfold ~w, which applies to ~w", [Rule, Goal], Verdict)
    ;   Verdict = verdict(unfit, "")
    ).

unfolded(0, _, Rule, Rule) :- !.
unfolded(Level, Doubler, Original, Rule) :-
    doubled(Doubler, Original, Doubled),
    Next is Level - 1,
    unfolded(Next, Doubler, Doubled, Rule).

doubled(Doubler, Rule, Doubled) :- catch(call(Doubler, Rule, Doubled), error(_, _), fail), !.

%   Takes the given steps, and finishes with the plain rules.
outcome(Context, Steps, Goal, Outcome) :-
    findall(Found, catch(first_outcome(Context, Steps, Goal, Found), Ball, stopped(Ball, Found)), [Outcome]).

first_outcome(Context, Steps, Goal, Outcome) :-
    ( stepped(Steps, Context, Goal) -> copy_term_nat(solved(Goal), Outcome) ; Outcome = failed ).

stopped(stop(Outcome), Outcome) :- !.
stopped(error(Formal, _), raised(Formal)) :- !.
stopped(Ball, raised(Ball)).

stepped([], Context, Goal) :- finished(2000, Context, Goal).
stepped([Rule|Rules], Context, Goal) :-
    Context = context(Module, Earlier, _),
    (   \+ ( member(Other, Earlier), selected(Module, Other, Goal, _) ),
        selected(Module, Rule, Goal, (Before, Recursive, After))
    ->  Module:Before, stepped(Rules, Context, Recursive), Module:After
    ;   throw(stop(inapplicable))
    ).

finished(Fuel, Context, Goal) :-
    Context = context(Module, _, Plain),
    (   Goal == true
    ->  true
    ;   Fuel > 0, member(Rule, Plain), selected(Module, Rule, Goal, (Before, Recursive, After))
    ->  Less is Fuel - 1,
        Module:Before, finished(Less, Context, Recursive), Module:After
    ;   throw(stop(stuck))
    ).

selected(Module, Rule, Goal, Body) :-
    '$chr_guard'(( copy_term(Rule, (Head <=> Guard | Body0)), Head = Goal, Module:Guard )),
    Body = Body0.

judged(Kind, Level, Goal, Twice, Once, Verdict) :-
    (   Twice = solved(_), ( Twice =@= Once ; Once == inapplicable, Kind == directive )
    ->  Verdict = verdict(agrees, "")
    ;   ( Twice = solved(_) ; Twice == inapplicable, Once \== inapplicable, Once \= raised(_) )
    ->  Next is Level + 1,
        told(Twice, Expected, ExpectedTerms),
        told(Once, Actual, ActualTerms),
        format(string(Format), "for ~~w~n    rule r~d, applied twice, ~w~n    rule r~d, applied once, ~w",
               [Level, Expected, Next, Actual]),
        append([[Goal], ExpectedTerms, ActualTerms], Terms),
        explained(Format, Terms, Verdict)
    ;   Verdict = verdict(unfit, "")
    ).

told(solved(Term), "gives ~w", [Term]).
told(inapplicable, "does not apply", []).
told(failed, "fails", []).
told(stuck, "leads to a call that no rule solves", []).
told(raised(Formal), "raises ~w", [Formal]).

explained(Format, Terms, verdict(differs, Text)) :-
    maplist(written, Terms, Texts),
    format(string(Text), Format, Texts).

written(Term, Text) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _),
    format(string(Text), "~W", [Copy, [quoted(true), numbervars(true), max_depth(50)]]).

%!  operation_trial(+Id, +Shape, +Values, -Verdict)
%   Values has three lists of operands; each is first combined into one value.
operation_trial(Id, Index, Values, Verdict) :-
    subject(Id, _, operation(Operation, Shapes)),
    nth0(Index, Shapes, Shape),
    (   catch(maplist(combined(Operation, Shape), Values, [A, B, C]), error(_, _), fail)
    ->  grouped(( call(Operation, A, B, AB), call(Operation, AB, C, Left) ), Left, First),
        grouped(( call(Operation, B, C, BC), call(Operation, A, BC, Right) ), Right, Second),
        compared([A, B, C], First, Second, Verdict)
    ;   Verdict = verdict(unfit, "")
    ).

combined(Operation, Shape, Values, Value) :-
    maplist(filled(Shape), Values, [First|Others]),
    foldl(Operation, Others, First, Value).

grouped(Goal, Result, Outcome) :-
    catch(( Goal -> Outcome = solved(Result) ; Outcome = failed ), error(Formal, _), Outcome = raised(Formal)).

compared(Operands, First, Second, Verdict) :-
    (   First \= solved(_), Second \= solved(_)
    ->  Verdict = verdict(unfit, "")
    ;   First =@= Second
    ->  Verdict = verdict(agrees, "")
    ;   told(First, Left, LeftTerms),
        told(Second, Right, RightTerms),
        format(string(Format), "for A = ~~w, B = ~~w, C = ~~w~n    (A with B) with C ~w~n    A with (B with C) ~w", [Left, Right]),
        append([Operands, LeftTerms, RightTerms], Terms),
        explained(Format, Terms, Verdict)
    ).
