% The Prolog side of Check. It notes what there is to test while the files
% load, and runs single trials on the inputs that Go makes up.
%
% A subject is one of
%   scheme(Module, Doubler, Goal, Earlier, Rules, Kind)
%       Rules start with the template to unfold by the predicate Doubler, and run
%       in Module. Earlier are the templates of the rules that come before it.
%       Kind is by_hand or directive(Inputs).
%   operation(Module:Name, Shapes)
%       Shapes are the forms that its operands take.
%
% A trial gives verdict(agrees, _), verdict(unfit, _) for an input that shows
% nothing, or verdict(differs, Explanation).

:- module(rrru_check, []).
:- use_module(library(chr)).
:- use_module(library(rrru_directive), []).

:- dynamic subject/3, input/2, remembered/3.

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
    findall(subject(Id, Kind, Name, position(File, Line, Column), Holes, Several, Inputs),
            ( subject(Id, pos(File, Line, Column), Subject),
              functor(Subject, Kind, _),
              outline(Subject, Indicator, Shapes),
              format(string(Name), "~q", [Indicator]),
              maplist(holes, Shapes, Holes),
              ( Subject = scheme(_, _, _, _, [Rule|_], _), several_calls(Rule) -> Several = true ; Several = false ),
              findall(Text, ( supplied(Subject, Call), assertz(input(Id, Call)), written(Call, Text) ), Inputs) ),
            Subjects).

outline(scheme(_, _, Goal, _, _, _), Name/Arity, [Goal]) :- functor(Goal, Name, Arity).
outline(operation(_:Name, Shapes), Name/3, Shapes).

holes(Shape, Count) :- term_variables(Shape, Holes), length(Holes, Count).

filled(Shape, Values, Term) :- copy_term(Shape, Term), term_variables(Term, Values).

several_calls(Rule) :- subsumes_term((_ <=> _ | _, (_, _), _), Rule).

%   The calls that the program wants a scheme tested on.
supplied(scheme(_, _, Call, _, _, directive(Inputs)), Call) :- member(Call, Inputs).
supplied(scheme(Module, _, Call, _, _, _), Call) :-
    current_predicate(Module:rrru_input/1),
    limit(1000, Module:rrru_input(Call)).

scheme(Id, Fuel, Shape, Doubler, Original, Kind, context(Id, Module, Earlier, Plain, Fuel)) :-
    subject(Id, _, scheme(Module, Doubler, Shape, Earlier, [Original|Bases], Kind)),
    append(Earlier, [Original|Bases], Plain).

%!  scheme_trial(+Fuel, +Id, +Level, +Values, -Verdict)
%   Tests rule Level+1. The plain rules may go Fuel steps deep to finish.
scheme_trial(Fuel, Id, Level, Values, Verdict) :-
    scheme(Id, Fuel, Shape, Doubler, Original, Kind, Context),
    filled(Shape, Values, Goal),
    unfolded(Level, Doubler, Original, Rule),
    (   \+ applies(Context, Original, Goal), \+ applies(Context, Rule, Goal)
    ->  Verdict = verdict(unfit, "")
    ;   doubled(Doubler, Rule, Doubled)
    ->  judged(Context, Kind, Level, Rule, Doubled, Goal, Verdict)
    ;   outcome(stepped([Rule], Context), Goal, solved(_))
    ->  explained("it does not unfold ~w, which applies to ~w", [Rule, Goal], Verdict)
    ;   Verdict = verdict(unfit, "")
    ).

%!  input_trial(+Fuel, +Id, +Index, _, -Verdict)
%   Compares a whole run with the plain one.
input_trial(Fuel, Id, Index, _, Verdict) :-
    findall(Call, input(Id, Call), Calls),
    nth0(Index, Calls, Goal),
    scheme(Id, Fuel, _, Doubler, Original, _, Context),
    applies(Context, Original, Goal),
    outcome(stepped([], Context), Goal, Plain),
    Plain = solved(_),
    (   doublings(Context, Doubler, Goal, [Original], Rules)
    ->  outcome(interpreted(Rules, Context), Goal, Unfolded),
        contrasted(Goal, "the plain program"-Plain, "the unfolded one"-Unfolded, Verdict)
    ;   explained("it does not unfold a rule that applies to ~w", [Goal], Verdict)
    ).

%   As unf/3, but it ends: the plain rules have solved the goal in far fewer than 2^24 steps.
doublings(Context, Doubler, Goal, [Rule|Shorter], Rules) :-
    (   length(Shorter, Level), Level < 24, applies(Context, Rule, Goal)
    ->  doubled(Doubler, Rule, Doubled),
        doublings(Context, Doubler, Goal, [Doubled, Rule|Shorter], Rules)
    ;   Rules = Shorter
    ).

unfolded(0, _, Rule, Rule) :- !.
unfolded(Level, Doubler, Original, Rule) :-
    doubled(Doubler, Original, Doubled),
    Next is Level - 1,
    unfolded(Next, Doubler, Doubled, Rule).

doubled(Doubler, Rule, Doubled) :- catch(call(Doubler, Rule, Doubled), error(_, _), fail), !, Doubled \=@= Rule.

outcome(Solver, Goal, Outcome) :-
    findall(Found, catch(first_outcome(Solver, Goal, Found), Ball, stopped(Ball, Found)), [Outcome]).

first_outcome(Solver, Goal, Outcome) :-
    ( call(Solver, Goal) -> copy_term_nat(solved(Goal), Outcome) ; Outcome = failed ).

stopped(stop(Outcome), Outcome) :- !.
stopped(error(Formal, _), raised(Formal)) :- !.
stopped(Ball, raised(Ball)).

%   Takes the given steps, and finishes with the plain rules.
stepped([], Context, Goal) :- arg(5, Context, Fuel), finished(Fuel, Context, Goal).
stepped([Rule|Rules], Context, Goal) :-
    (   next(Context, Rule, Goal, Body)
    ->  performed(Context, Body, stepped(Rules, Context))
    ;   throw(stop(inapplicable))
    ).

%   Tries each rule once, as mip/2 does, and finishes with the plain rules.
interpreted([], Context, Goal) :- stepped([], Context, Goal).
interpreted([Rule|Rules], Context, Goal) :-
    (   Goal = (A, B)
    ->  interpreted([Rule|Rules], Context, A), interpreted([Rule|Rules], Context, B)
    ;   next(Context, Rule, Goal, Body)
    ->  performed(Context, Body, interpreted(Rules, Context))
    ;   interpreted(Rules, Context, Goal)
    ).

finished(Fuel, Context, Goal) :-
    Context = context(_, Module, _, Plain, _),
    (   Goal == true
    ->  true
    ;   Goal = (A, B)
    ->  finished_once(Fuel, Context, A), finished_once(Fuel, Context, B)
    ;   Fuel > 0, member(Rule, Plain), selected(Module, Rule, Goal, (Before, Recursive, After))
    ->  Less is Fuel - 1,
        Module:Before, finished(Less, Context, Recursive), Module:After
    ;   throw(stop(stuck))
    ).

%   Several calls in each step would take exponential time, so their answers are remembered.
finished_once(Fuel, Context, Goal) :-
    arg(1, Context, Id),
    copy_term_nat(Id-Goal, Key),
    numbervars(Key, 0, _),
    term_hash(Key, Hash),
    (   remembered(Hash, Key, Answer)
    ->  Goal = Answer
    ;   once(finished(Fuel, Context, Goal)),
        copy_term_nat(Goal, Answer),
        assertz(remembered(Hash, Key, Answer))
    ).

performed(context(_, Module, _, _, _), (Before, Recursive, After), Solver) :-
    Module:Before, call(Solver, Recursive), Module:After.

applies(Context, Rule, Goal) :- \+ \+ catch(next(Context, Rule, Goal, _), error(_, _), fail).

%   Rule applies, and none that comes before it does.
next(context(_, Module, Earlier, _, _), Rule, Goal, Body) :-
    \+ ( member(Other, Earlier), selected(Module, Other, Goal, _) ),
    selected(Module, Rule, Goal, Body).

selected(Module, Rule, Goal, Body) :-
    '$chr_guard'(( copy_term(Rule, (Head <=> Guard | Body0)), Head = Goal, Module:Guard )),
    Body = Body0.

%   A rule with one call must do what two steps of the rule before it do. With several calls there
%   is no one second step, so it must give what the plain rules give. Those can also take the
%   steps that a cautious guard leaves, except after a hand-written call of mip/2.
judged(Context, Kind, Level, Rule, Doubled, Goal, Verdict) :-
    (   several_calls(Rule) -> Steps = [] ; Steps = [Rule, Rule] ),
    outcome(stepped(Steps, Context), Goal, Expected),
    Next is Level + 1,
    (   Expected = solved(_)
    ->  outcome(stepped([Doubled], Context), Goal, Actual),
        (   ( Actual =@= Expected ; Actual == inapplicable, ( Kind = directive(_) ; Steps == [] ) )
        ->  Verdict = verdict(agrees, "")
        ;   ( Steps == [] -> First = "the plain program" ; format(string(First), "rule r~d, applied twice,", [Level]) ),
            format(string(Second), "rule r~d, applied once,", [Next]),
            contrasted(Goal, First-Expected, Second-Actual, Verdict)
        )
    ;   Expected == inapplicable, applies(Context, Doubled, Goal)
    ->  format(string(Format), "for ~~w~n    rule r~d, applied twice, does not apply~n    rule r~d, applied once, does: its guard lets it jump too far",
               [Level, Next]),
        explained(Format, [Goal], Verdict)
    ;   Verdict = verdict(unfit, "")
    ).

contrasted(_, _-Expected, _-Actual, verdict(agrees, "")) :- Expected =@= Actual, !.
contrasted(Goal, First-Expected, Second-Actual, Verdict) :-
    told(Expected, Right, RightTerms),
    told(Actual, Wrong, WrongTerms),
    format(string(Format), "for ~~w~n    ~w ~w~n    ~w ~w", [First, Right, Second, Wrong]),
    append([[Goal], RightTerms, WrongTerms], Terms),
    explained(Format, Terms, Verdict).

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
