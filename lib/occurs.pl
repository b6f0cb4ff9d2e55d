:- module(occurs,
          [ sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
            occurrences_of_term/3, occurrences_of_var/3
          ]).

/** Finding and counting subterms

    ?- occurrences_of_term(f(_), g(f(a), f(b)), Count).
    Count = 2.

The predicates named for terms match by unification, those named for variables
by identity.
*/

%!  sub_term(?Sub, +Term)
%
%   Enumerates Term and its subterms, depth-first.

sub_term(Sub, Term) :-
    must_be(acyclic, Term),
    within(Term, Sub).

within(Term, Sub) :-
    (   compound(Term)
    ->  (   Sub = Term
        ;   arg(_, Term, Arg),
            within(Arg, Sub)
        )
    ;   Sub = Term
    ).

identical_within(Sub, Term) :-
    sub_term(Found, Term),
    Found == Sub.

contains_term(Sub, Term) :- once(sub_term(Sub, Term)).
contains_var(Sub, Term) :- once(identical_within(Sub, Term)).
sub_var(Sub, Term) :- contains_var(Sub, Term).
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).
free_of_var(Sub, Term) :- \+ identical_within(Sub, Term).
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).
occurrences_of_var(Sub, Term, Count) :- aggregate_all(count, identical_within(Sub, Term), Count).
