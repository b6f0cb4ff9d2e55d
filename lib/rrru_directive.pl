% :- rrru(Name/Arity) makes a plain CHR recursion run through unf/3 and mip/2.
%
%     :- chr_constraint sum/2.
%     :- rrru(sum/2).
%     sum(1, S) <=> S = 1.
%     sum(N, S) <=> N > 1 | M is N-1, sum(M, T), S is N+T.
%
%     ?- N is 10^30, sum(N, S).
%     S = 500000000000000000000000000000500000000000000000000000000000.
%
% The directive only makes a note. At the end of the file the loader offers the
% rules for rewriting, and '$rrru_rewrite'/5, which the Go package rrru
% installs, does the algebra. Items are numbered from 0, and a request is
% request(Constraint, Associative, Scheme), with predicates as most general goals.

:- module(rrru_directive, [rrru/1, rrru/2]).
:- use_module(library(rrru), []).
:- use_module(library(rrru_runtime), []).

:- dynamic requested/4.
:- multifile system:'$chr_expand'/3.

%!  inspect(+Module, +Requests, +Plain, +Rewritten, -Items)
%   Lets a tool see the CHR program of each file, and instrument it.
:- multifile inspect/5.
:- dynamic inspect/5.

%!  rrru(+Constraints)
%!  rrru(+Constraints, +Options)
%   Constraints is Name/Arity, or several in a list or with commas. Options are
%   associative(Name/3), any number of times, and scheme(Name/2).

rrru(Constraints) :- rrru(Constraints, []).

rrru(Constraints, Options) :-
    must_be(list, Options),
    maplist(option, Options, Parsed),
    findall(Operation, member(associative(Operation), Parsed), Associative),
    findall(Predicate, member(scheme(Predicate), Parsed), Scheme),
    phrase(constraints(Constraints), Goals),
    (   prolog_load_context(source, File)
    ->  prolog_load_context(module, Module),
        '$load_position'(Place),
        forall(member(Goal, Goals), note(File, Module, request(Goal, Associative, Scheme), Place)),
        initialization(unanswered(File))
    ;   throw(error(context_error(nodirective, rrru(Constraints)), _))
    ).

constraints(Spec) --> { var(Spec), !, instantiation_error(Spec) }.
constraints([]) --> !.
constraints([First|Others]) --> !, constraints(First), constraints(Others).
constraints((First, Others)) --> !, constraints(First), constraints(Others).
constraints(Spec) --> { general(Spec, Goal) }, [Goal].

option(Option, Parsed) :-
    must_be(nonvar, Option),
    (   option_arity(Option, Name, Spec, Arity),
        general(Spec, Goal),
        functor(Goal, _, Arity)
    ->  Parsed =.. [Name, Goal]
    ;   throw(error(domain_error(rrru_option, Option),
                    context(rrru/2, 'the options are associative(Name/3) and scheme(Name/2)')))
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

note(File, Module, Request, Place) :-
    arg(1, Request, Goal),
    retractall(requested(File, Module, request(Goal, _, _), _)),
    assertz(requested(File, Module, Request, Place)).

%   The loader offers nothing for a file without CHR.
unanswered(File) :-
    forall(retract(requested(File, _, Request, Place)),
           warn(Request, Place, [], "~w", ["this file has no rules for it"])).

system:'$chr_expand'(Module, Plain, Items) :- rrru_directive:expand(Module, Plain, Items).

expand(Module, Plain, Items) :-
    prolog_load_context(source, File),
    findall(Request-Place, retract(requested(File, Module, Request, Place)), Requests),
    rewrite(Requests, Module, Plain, Rewritten),
    (   inspect(Module, Requests, Plain, Rewritten, Inspected)
    ->  Items = Inspected
    ;   Requests \== [],
        Items = Rewritten
    ).

rewrite([], _, Items, Items) :- !.
rewrite(Requests, Module, Plain, Items) :-
    program(Module, Plain, Sources, Definitions),
    maplist(edits(Module, Plain, Sources, Definitions), Requests, Lists),
    append(Lists, Edits),
    edited(Plain, 0, Edits, Items).

edits(Module, Plain, Sources, Definitions, Request-Place, Edits) :-
    (   current_predicate(system:'$rrru_rewrite'/5)
    ->  '$rrru_rewrite'(Module, Sources, Definitions, Request, result(Edits, Warnings, Modules)),
        maplist(rrru_runtime:forget, Modules),
        maplist(report(Request, Place, Plain), Warnings)
    ;   Edits = [],
        warn(Request, Place, [], "~w", ["the Go program has not called rrru.Install"])
    ).

edited([], _, _, []).
edited([Item|Plain], Index, Edits, Items) :-
    Item = item(_, Place, Names),
    findall(item(Term, Place, Names), ( member(edit(Index, Terms, _), Edits), member(Term, Terms) ), New),
    (   memberchk(edit(Index, _, true), Edits)
    ->  append(New, Rest, Items)
    ;   append(New, [Item|Rest], Items)
    ),
    Next is Index + 1,
    edited(Plain, Next, Edits, Rest).

report(Request, DirectivePlace, Plain, warning(Index, message(Format, Args))) :-
    ( nth0(Index, Plain, item(_, Place, _)) -> true ; Place = DirectivePlace ),
    maplist(arg(3), Plain, Lists),
    append(Lists, Names),
    warn(Request, Place, Names, Format, Args).

warn(request(Goal, _, _), Place, Names, Format, Args) :-
    functor(Goal, Name, Arity),
    \+ \+ ( maplist(call, Names),
            term_variables(Args, Unnamed),
            maplist(=('_'), Unnamed),
            format(string(Why), Format, Args),
            format(string(Text), "~q runs plain, without unfolding: ~w", [Name/Arity, Why]),
            '$load_diagnostic'(warning, Place, Text) ).

%!  program(+Module, +Items, -Sources, -Definitions)
%   The items as Go takes them, and the user's predicates that they can reach.

program(Module, Items, Sources, Definitions) :-
    maplist(source, Items, Sources, Terms),
    reachable(Terms, Module, [], Definitions).

source(item(Term, pos(File, Line, _), _), item(Term, File, Line), Term).

reachable([], _, Definitions, Definitions).
reachable([Term|Terms], Module, Known, Definitions) :-
    (   \+ callable(Term)
    ->  reachable(Terms, Module, Known, Definitions)
    ;   parts(Term, Parts)
    ->  append(Parts, Terms, Todo),
        reachable(Todo, Module, Known, Definitions)
    ;   functor(Term, Name, Arity),
        functor(Head, Name, Arity),
        \+ memberchk(definition(Head, _), Known),
        definition(Module:Head, Clauses)
    ->  append(Clauses, Terms, Todo),
        reachable(Todo, Module, [definition(Head, Clauses)|Known], Definitions)
    ;   reachable(Terms, Module, Known, Definitions)
    ).

parts(@(_, Rule), [Rule]).
parts(<=>(_, Body), [Body]).
parts((_ :- Body), [Body]).
parts('|'(Guard, Body), [Guard, Body]).
parts((A, B), [A, B]).
parts((A ; B), [A, B]).
parts((A -> B), [A, B]).
parts((A *-> B), [A, B]).
parts(\+ A, [A]).
parts(not(A), [A]).
parts(once(A), [A]).
parts(call(A), [A]).

%   Clauses is empty for a predicate of the user's that cannot be looked into.
definition(Module:Head, Clauses) :-
    predicate_property(Module:Head, defined),
    \+ predicate_property(Module:Head, built_in),
    \+ ( predicate_property(Module:Head, imported_from(From)), module_property(From, class(library)) ),
    (   \+ ( member(Property, [dynamic, multifile, imported_from(_)]), predicate_property(Module:Head, Property) ),
        predicate_property(Module:Head, number_of_clauses(Count)),
        Count =< 64
    ->  findall((Head :- Body), clause(Module:Head, Body), Clauses)
    ;   Clauses = []
    ).
