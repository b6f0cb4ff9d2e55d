% What becomes of asserted clauses when a file gives clauses for their predicate.
load(Name, Text) :- open_string(Text, In), load_files(Name, [stream(In)]).
show(Head) :- findall(Head, Head, All), ( predicate_property(Head, dynamic) -> Kind = (dynamic) ; Kind = static ), print(All-Kind), nl.

:- assertz(own(1)).
own(2).

main :-
    show(own(_)),
    assertz(a(1)), load(a, "a(2)."), show(a(_)),
    assertz(b(1)), load(b, ":- dynamic b/1. b(2)."), show(b(_)),
    assertz(c(1)), load(c, ":- multifile c/1. c(2)."), show(c(_)),
    assertz(d(1)), load(d, ":- discontiguous d/1. d(2)."), show(d(_)),
    retractall(e(_)), load(e, "e(2)."), show(e(_)),
    dynamic([f/1], [multifile(true)]), assertz(f(1)), load(f, "f(2)."), show(f(_)).
