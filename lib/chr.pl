:- module(chr,
          [ find_chr_constraint/1,
            current_chr_constraint/1,
            chr_show_store/1,
            chr_trace/0,
            chr_notrace/0,
            chr_leash/1,
            op(1200, xfx, @),
            op(1190, xfx, pragma),
            op(1180, xfx, [<=>, ==>]),
            op(1150, fx, [ chr_constraint, chr_derived, chr_type, chr_declaration, chr_preprocessor,
                           constraints, handler, rules, ?
                         ]),
            op(1130, xfx, --->),
            op(1100, xfx, \),
            op(500, yfx, #)
          ]).

/** Constraint Handling Rules

A file that loads this library may declare constraints and give rules for them.

    :- use_module(library(chr)).
    :- chr_constraint gcd/1.

    gcd(0) <=> true.
    gcd(N) \ gcd(M) <=> N =< M | R is M mod N, gcd(R).

    ?- gcd(12), gcd(18), find_chr_constraint(gcd(G)).
    G = 6.

The compiler and the store are built in. The predicates here look into the
store, by constraint in order of declaration and then newest first.
*/

:- meta_predicate current_chr_constraint(:).

%!  find_chr_constraint(?Constraint) is nondet.
%   Constraint unifies with a stored constraint of any module.

find_chr_constraint(Constraint) :-
    '$chr_stored'(_, Constraint).

%!  current_chr_constraint(:Constraint) is nondet.
%   As find_chr_constraint/1, for the calling module or the one given.

current_chr_constraint(Module:Constraint) :-
    '$chr_stored'(Module, Constraint).

%!  chr_show_store(+Module) is det.
%   Prints the stored constraints of Module, one to a line.

chr_show_store(Module) :-
    forall('$chr_stored'(Module, Constraint),
           ( print(Constraint), nl )).

%!  chr_trace is det.
%!  chr_notrace is det.
%   Start and stop writing each insertion, wake-up, firing and removal to
%   user_error.

chr_trace :-
    '$chr_trace'(true).

chr_notrace :-
    '$chr_trace'(false).

%!  chr_leash(+Ports) is det.
%   On a terminal, has the tracer stop and ask at these kinds of event. Ports
%   is none, all, default, or a list of insert, wake, fire, remove, fail and undo.

chr_leash(Ports) :-
    '$chr_leash'(Ports).
