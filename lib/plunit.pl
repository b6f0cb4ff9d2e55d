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

The bindings and constraints of a test are undone before the next one runs.
*/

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
    (   '$test_unit'(Unit, Module, Options)
    ->  prepared(Options, Module, test_verdict(Unit, Module, Name, Verdict), Verdict)
    ;   existence_error(unit_test, Unit)
    ).

test_verdict(Unit, Module, Name, Verdict) :-
    '$test'(Unit, Name, Written, Body, Position),
    findall(Verdict, case_verdict(Written, Module, Body, Name, Position, Verdict), Verdicts),
    member(Verdict, Verdicts).

case_verdict(Written, Module, Body, Name, Position, Verdict) :-
    option_list(Written, Options),
    option(forall(Generator), Options, true),
    call(Module:Generator),
    catch(prepared(Options, Module, judged(Options, Module, Body, Outcome), Outcome),
          Ball,
          Outcome = failed(raised(Ball))),
    reported(Outcome, Options, Name, Position, Verdict).

option_list(Options, Options) :-
    is_list(Options),
    !.
option_list(Option, [Option]).

%   prepared(+Options, +Module, +Goal, -Blocked)
%
%   Runs Goal between the setup and the cleanup, if the condition holds.

prepared(Options, _, _, blocked) :-
    memberchk(blocked(_), Options),
    !.
prepared(Options, Module, Goal, _) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    once(Module:Condition),
    (   call(Module:Setup)
    ->  call_cleanup(Goal, Module:Cleanup)
    ;   throw(error(goal_failed(Setup), _))
    ).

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
expectation(error(Formal), ball(error(Formal, _))).
expectation(error(Formal, Context), ball(error(Formal, Context))).
expectation(all(Comparison), solutions(Comparison, =)).
expectation(set(Comparison), solutions(Comparison, sort)).

outcome(solutions(Comparison, Normalise), _, Module, Body, Outcome) :-
    !,
    Comparison =.. [Test, Template, Written],
    findall(Template, Module:Body, Found),
    maplist(Normalise, [Found, Written], [Got, Wanted]),
    Check =.. [Test, Got, Wanted],
    checked([Check], Module, Outcome).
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

reported(failed(_), Options, _, _, blocked) :-
    memberchk(fixme(_), Options),
    !.
reported(failed(Why), _, Name, pos(File, Line, _), failed) :-
    !,
    reason(Why, Reason),
    print_message(error, format("~w:~d: test ~q: ~w", [File, Line, Name, Reason])).
reported(Verdict, _, _, _, Verdict).

reason(failed, failed).
reason(succeeded, 'succeeded, but should not have').
reason(wrong(Check), Reason) :-
    format(string(Reason), "wrong answer: ~p is false", [Check]).
reason(raised(Ball), Reason) :-
    (   Ball = error(_, _)
    ->  message_to_string(Ball, Reason)
    ;   format(string(Reason), "threw ~p", [Ball])
    ).

%!  set_test_options(+Options) is det.
%
%   The options choose when SWI-Prolog loads and runs tests, and how it reports.
%   Here they are always loaded, and run by run_tests/0,1.

set_test_options(Options) :-
    must_be(list, Options).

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
