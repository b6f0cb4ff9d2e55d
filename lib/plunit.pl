:- module(plunit, [run_tests/0, run_tests/1, set_test_options/1, load_test_files/1]).

/** Unit tests

    :- begin_tests(sums).
    test(small, X == 3) :- X is 1 + 2.
    test(letters, error(type_error(_, _))) :- _ is a + 1.
    :- end_tests(sums).

    ?- run_tests.
    % All 2 tests passed

The loader puts each unit into a module of its own, and describes it with

    '$test_unit'(Unit, Module, Options)
    '$test'(Unit, Name, Options, Body, pos(File, Line, Column))

The bindings and constraints of a test are undone before the next one runs. A test
or a unit with an option that is not known here fails without being run.
*/

% While a test runs, a failed assertion is noted and the test goes on.
:- dynamic testing/0, violation/1.
:- volatile testing/0, violation/1.
:- multifile prolog:assertion_failed/2.

prolog:assertion_failed(_, Goal) :-
    testing,
    !,
    assertz(violation(Goal)).

%!  run_tests is semidet.
%!  run_tests(+Selection) is semidet.
%
%   Runs every test, or those of a Unit, a Unit:Name or a list of these. Reports
%   on user_error, and fails if a test did.

run_tests :-
    findall(Unit, '$test_unit'(Unit, _, _), Units),
    list_to_set(Units, Selection),
    run_tests(Selection).

run_tests(Selection) :-
    must_be(nonvar, Selection),
    findall(Verdict, ( selected(Selection, Unit, Name), unit_verdict(Unit, Name, Verdict) ), Verdicts),
    maplist(count(Verdicts), [passed, failed, blocked], [Passed, Failed, Blocked]),
    (   Blocked > 0
    ->  print_message(informational, format("~d blocked", [Blocked]))
    ;   true
    ),
    summarise(Passed, Failed).

count(Verdicts, Verdict, Count) :-
    aggregate_all(count, member(Verdict, Verdicts), Count).

summarise(0, 0) :-
    !,
    print_message(informational, format("No tests to run", [])).
summarise(Passed, 0) :-
    !,
    print_message(informational, format("All ~d tests passed", [Passed])).
summarise(Passed, Failed) :-
    Total is Passed + Failed,
    print_message(error, format("~d of ~d tests failed", [Failed, Total])),
    fail.

selected(Selection, Unit, Name) :-
    one_of(Selection, Item),
    (   Item = Unit:Names
    ->  one_of(Names, Name)
    ;   Unit = Item
    ).

one_of(ListOrItem, Item) :-
    (   is_list(ListOrItem)
    ->  member(Item, ListOrItem)
    ;   Item = ListOrItem
    ).

unit_verdict(Unit, Name, Verdict) :-
    (   '$test_unit'(Unit, Module, Written)
    ->  true
    ;   existence_error(unit_test, Unit)
    ),
    option_list(Written, Options),
    (   refusal(unit, Options, Why)
    ->  Outcome = failed(Why)
    ;   guarded(prepared(Options, Module, test_verdict(Unit, Options, Module, Name, Outcome), Outcome), Outcome)
    ),
    reported(Outcome, [], "unit ~q"-[Unit], Verdict).

test_verdict(Unit, UnitOptions, Module, Name, Verdict) :-
    '$test'(Unit, Name, Written, Body, pos(File, Line, _)),
    option_list(Written, Options),
    (   refusal(test, Options, Why)
    ->  reported(failed(Why), [], "~w:~d: test ~q"-[File, Line, Name], Verdict)
    ;   findall(Verdict,
                ( guarded(case_outcome(Options, UnitOptions, Module, Body, Outcome), Outcome),
                  reported(Outcome, Options, "~w:~d: test ~q"-[File, Line, Name], Verdict)
                ),
                Verdicts),
        member(Verdict, Verdicts)
    ).

case_outcome(Options, _, _, _, blocked) :-
    memberchk(blocked(_), Options),
    !.
case_outcome(Options, UnitOptions, Module, Body, Outcome) :-
    first(forall(Generator), Options, true),
    call(Module:Generator),
    append(Options, UnitOptions, Inherited),
    guarded(prepared(Options, Module, watched(Inherited, judged(Options, Module, Body, Judged), Judged, Outcome), Outcome), Outcome).

guarded(Goal, Outcome) :-
    catch(Goal, Ball, Outcome = failed(raised(Ball))).

option_list(Options, Options) :-
    is_list(Options),
    !.
option_list(Option, [Option]).

% This is not option/3, because among the options of a test Name = Value is a check.
first(Option, Options, Default) :-
    (   memberchk(Option, Options)
    ->  true
    ;   arg(1, Option, Default)
    ).

%   refusal(+Place, +Options, -Why) is semidet.

refusal(Place, Options, unknown(Option)) :-
    member(Option, Options),
    \+ ( nonvar(Option), is_option(Place, Option) ),
    !.
refusal(test, Options, conflict(One, Other)) :-
    select(One, Options, Others),
    expectation(One, _),
    member(Other, Others),
    ( expectation(Other, _) ; check(Other, _) ),
    !.

is_option(_, blocked(_)).
is_option(_, condition(_)).
is_option(_, setup(_)).
is_option(_, cleanup(_)).
is_option(_, timeout(Seconds)) :- number(Seconds).
is_option(_, Option) :- ground(Option), occurs_check(Option, _).
is_option(test, true).
is_option(test, nondet).
is_option(test, fixme(_)).
is_option(test, forall(_)).
is_option(test, Option) :- check(Option, _).
is_option(test, Option) :- expectation(Option, _).

occurs_check(sto(rational_trees), false).
occurs_check(sto(finite_trees), true).
occurs_check(occurs_check(false), false).
occurs_check(occurs_check(true), true).

%   prepared(+Options, +Module, +Goal, -Outcome)
%
%   Runs Goal between the setup and the cleanup, if the condition holds. Outcome
%   is left to Goal, if that runs.

prepared(Options, _, _, blocked) :-
    memberchk(blocked(_), Options),
    !.
prepared(Options, Module, Goal, Outcome) :-
    first(condition(Condition), Options, true),
    first(setup(Setup), Options, true),
    first(cleanup(Cleanup), Options, true),
    once(Module:Condition),
    (   call(Module:Setup)
    ->  call_cleanup(Goal, Module:Cleanup)
    ;   Outcome = failed(setup(Setup))
    ).

%   watched(+Options, +Goal, ?Judged, -Outcome)
%
%   Runs Goal, which gives Judged, with the time limit and the occurs check that
%   the options ask for. Outcome is Judged unless an assertion has failed.

watched(Options, Goal, Judged, Outcome) :-
    current_prolog_flag(occurs_check, Before),
    ( member(Option, Options), occurs_check(Option, During) -> true ; During = Before ),
    (   memberchk(timeout(Seconds), Options), Seconds > 0
    ->  Limited = call_with_time_limit(Seconds, Goal)
    ;   Limited = once(Goal)
    ),
    setup_call_cleanup(( assertz(testing, Mark), retractall(violation(_)), set_occurs_check(During) ),
                       Limited,
                       ( erase(Mark), set_occurs_check(Before) )),
    (   retract(violation(Assertion))
    ->  Outcome = failed(assertion(Assertion))
    ;   Outcome = Judged
    ).

set_occurs_check(Value) :-
    ( current_prolog_flag(occurs_check, Value) -> true ; set_prolog_flag(occurs_check, Value) ).

%   judged(+Options, +Module, +Body, -Outcome)
%
%   Outcome is passed or failed(Why).

judged(Options, Module, Body, Outcome) :-
    (   member(Option, Options),
        expectation(Option, Expected)
    ->  true
    ;   Expected = success
    ),
    catch(outcome(Expected, Options, Module, Body, Outcome), Ball, thrown(Expected, Ball, Outcome)).

expectation(fail, failure).
expectation(false, failure).
expectation(throws(Ball), ball(Ball)).
expectation(exception(Ball), ball(Ball)).
expectation(error(Formal), ball(error(Formal, _))).
expectation(error(Formal, Context), ball(error(Formal, Context))).
expectation(all(Comparison), solutions(Comparison, =)).
expectation(set(Comparison), solutions(Comparison, sort)).

outcome(solutions(Comparison, Normalise), _, Module, Body, Outcome) :-
    !,
    Comparison =.. [Test, Template, Written],
    findall(Template, Module:Body, Found),
    maplist(Normalise, [Found, Written], [Got, Wanted]),
    (   maplist(Module:Test, Got, Wanted)
    ->  Outcome = passed
    ;   Check =.. [Test, Got, Wanted],
        Outcome = failed(wrong(Check))
    ).
outcome(Expected, Options, Module, Body, Outcome) :-
    (   call(Module:Body)
    ->  succeeded(Expected, Options, Module, Outcome)
    ;   Expected == failure
    ->  Outcome = passed
    ;   Outcome = failed(failed)
    ).

succeeded(success, Options, Module, Outcome) :-
    !,
    convlist(check, Options, Checks),
    checked(Checks, Module, Outcome).
succeeded(_, _, _, failed(succeeded)).

check(true(Check), Check).
check(Check, Check) :-
    functor(Check, Test, 2),
    memberchk(Test, [=, ==, =:=, =@=]).

checked([], _, passed).
checked([Check|Checks], Module, Outcome) :-
    (   call(Module:Check)
    ->  checked(Checks, Module, Outcome)
    ;   Outcome = failed(wrong(Check))
    ).

thrown(ball(Pattern), Ball, passed) :-
    subsumes_term(Pattern, Ball),
    !.
thrown(_, Ball, failed(raised(Ball))).

reported(failed(_), Options, _, blocked) :-
    memberchk(fixme(_), Options),
    !.
reported(failed(Why), _, Format-Arguments, failed) :-
    !,
    format(string(Subject), Format, Arguments),
    reason(Why, Reason),
    print_message(error, format("~w: ~w", [Subject, Reason])).
reported(Verdict, _, _, Verdict).

reason(failed, failed).
reason(succeeded, 'succeeded, but should not have').
reason(wrong(Check), Reason) :-
    format(string(Reason), "wrong answer: ~p is false", [Check]).
reason(unknown(Written), Reason) :-
    copy_term(Written, Option),
    numbervars(Option, 0, _),
    format(string(Reason), "not run: unknown option ~p; a check is written true(Check)", [Option]).
reason(conflict(One, Other), Reason) :-
    format(string(Reason), "not run: the options ~p and ~p exclude each other", [One, Other]).
reason(setup(Setup), Reason) :-
    format(string(Reason), "not run: the setup ~p failed", [Setup]).
reason(assertion(Qualified), Reason) :-
    strip_module(Qualified, _, Goal),
    format(string(Reason), "the assertion ~p failed", [Goal]).
reason(raised(Ball), Reason) :-
    (   Ball = error(_, _)
    ->  message_to_string(Ball, Reason)
    ;   format(string(Reason), "threw ~p", [Ball])
    ).

%!  set_test_options(+Options) is det.
%
%   load(never) has the loader skip the units that follow. Tests are run only by
%   run_tests/0,1, and in one way, so asking for more gives a warning. The other options
%   concern the report.

set_test_options(Options) :-
    (   option(load(When), Options)
    ->  must_be(oneof([never, always, normal]), When),
        create_prolog_flag(load_tests, When, [])
    ;   true
    ),
    forall(( member(Option, [run(make), run(make(all)), sto(true)]), option(Option, Options) ),
           print_message(warning, format("set_test_options/1: gochr does not support ~q", [Option]))).

%!  load_test_files(+Options) is det.
%
%   Loads File.plt, if there is one, for each File.pl that is loaded.

load_test_files(_) :-
    forall(( source_file(File),
             file_name_extension(Base, _, File),
             file_name_extension(Base, plt, Tests),
             exists_source(Tests)
           ),
           user:ensure_loaded(Tests)).
