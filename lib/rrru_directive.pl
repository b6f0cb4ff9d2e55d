% :- rrru(Name/Arity) makes a plain recursion run through unf/3 and mip/2.
%
%     :- rrru(sum/2).
%     sum(1, 1).
%     sum(N, S) :- N > 1, M is N-1, sum(M, T), S is N+T.
%
%     ?- N is 10^30, sum(N, S).
%     S = 500000000000000000000000000000500000000000000000000000000000.
%
% The directive only makes a note. At the end of the file the loader asks the Go
% package rrru for a plan, and again whenever a definition that it rests on changes.

:- module(rrru_directive, [rrru/1, rrru/2]).
:- use_module(library(rrru_runtime), []).

%!  rrru(+Constraints)
%!  rrru(+Constraints, +Options)
%   Constraints is the Name/Arity of a constraint or a predicate, or several
%   in a list or with commas. Options are
%   associative(Name/3), any number of times, scheme(Name/2), and any number
%   of input(Call), on which gochr check tests the scheme.

rrru(Constraints) :- rrru(Constraints, []).

rrru(Constraints, Options) :-
    must_be(list, Options),
    maplist(option, Options, Parsed),
    findall(Operation, member(associative(Operation), Parsed), Associative),
    findall(Predicate, member(scheme(Predicate), Parsed), Scheme),
    phrase(constraints(Constraints), Goals),
    findall(Call, member(input(Call), Parsed), Inputs),
    maplist(usable_input(Goals, Scheme), Inputs),
    (   prolog_load_context(source, _)
    ->  forall(member(Goal, Goals), '$rrru_ask'(Goal, Associative, Scheme, Inputs))
    ;   throw(error(context_error(nodirective, rrru(Constraints)), _))
    ).

usable_input(Goals, Scheme, Call) :-
    must_be(callable, Call),
    (   Scheme \== [], \+ \+ memberchk(Call, Goals)
    ->  true
    ;   throw(error(domain_error(rrru_option, input(Call)),
                    context(rrru/2, 'an input is a call of the recursion, and needs scheme(Name/2)')))
    ).

constraints(Spec) --> { var(Spec), !, instantiation_error(Spec) }.
constraints([]) --> !.
constraints([First|Others]) --> !, constraints(First), constraints(Others).
constraints((First, Others)) --> !, constraints(First), constraints(Others).
constraints(Spec) --> { general(Spec, Goal) }, [Goal].

option(Option, Parsed) :-
    must_be(nonvar, Option),
    (   Option = input(_)
    ->  Parsed = Option
    ;   option_arity(Option, Name, Spec, Arity),
        general(Spec, Goal),
        functor(Goal, _, Arity)
    ->  Parsed =.. [Name, Goal]
    ;   throw(error(domain_error(rrru_option, Option),
                    context(rrru/2, 'the options are associative(Name/3), scheme(Name/2) and input(Call)')))
    ).

option_arity(associative(Spec), associative, Spec, 3).
option_arity(scheme(Spec), scheme, Spec, 2).

general(Spec, Goal) :-
    must_be(nonvar, Spec),
    (   Spec = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity),
        functor(Goal, Name, Arity)
    ;   type_error(predicate_indicator, Spec)
    ).
