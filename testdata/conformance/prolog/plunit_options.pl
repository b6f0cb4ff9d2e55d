% Each option of a test decides what is run and whether it passes.
run(Options, Body) :-
    gensym(unit, Unit),
    format(string(Text), ":- begin_tests(~w). ~q. :- end_tests(~w).", [Unit, (test(t, Options) :- Body), Unit]),
    open_string(Text, In), load_files(Unit, [stream(In)]),
    ( run_tests(Unit) -> writeln(passed) ; writeln(failed) ).

main :-
    run(exception(a), throw(b)),
    run(all(X =:= [1.0, 2.0]), member(X, [1, 2])),
    run(all(X =:= [1.0]), member(X, [1, 2])),
    run([true, nondet], member(_, [1, 2])),
    run(condition = 1, true),
    run([], (assertion(fail), writeln(goes_on))),
    run(fail, (assertion(fail), fail)),
    run(throws(_), assertion(fail)),
    set_test_options([load(never)]),
    open_string(":- begin_tests(off). :- writeln(loaded). :- end_tests(off). :- writeln(after).", In), load_files(off, [stream(In)]).
