:- module(terms,
          [ variant/2, subsumes_chk/2, subsumes/2, term_subsumer/3, term_factorized/3,
            same_functor/2, same_functor/3, same_functor/4,
            mapargs/3, mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5,
            copy_term/4, copy_term_nat/4, functor/4, is_most_general_term/1
          ]).

/** Comparing and mapping whole terms

    ?- mapsubterms([a, b]>>true, f(a, g(a)), Term).
    Term = f(b, g(b)).
*/

:- meta_predicate
    mapargs(2, ?, ?),
    mapsubterms(2, ?, ?),
    mapsubterms_var(2, ?, ?),
    foldsubterms(3, +, +, -),
    foldsubterms(4, +, ?, +, -).

%!  variant(@X, @Y)
%!  subsumes_chk(@General, @Specific)
%!  subsumes(?General, @Specific)

variant(X, Y) :-
    X =@= Y.

subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%!  copy_term(+Vars, +Term, -NewVars, -Copy)
%
%   Copy shares the variables of Term that are not in Vars.

copy_term(Vars, Term, NewVars, Copy) :-
    term_variables(Vars, Renamed),
    '$outline'(Renamed, Term, Outline, Holes, Parts),
    copy_term(Holes-Vars-Outline, Parts-NewVars-Copy).

copy_term_nat(Vars, Term, NewVars, Copy) :-
    term_variables(Vars, Renamed),
    '$outline'(Renamed, Term, Outline, Holes, Parts),
    copy_term_nat(Holes-Vars-Outline, Parts-NewVars-Copy).

%!  term_subsumer(+X, +Y, -General)
%
%   General is the most specific term that subsumes both.

term_subsumer(X, Y, General) :-
    must_be(acyclic, X),
    empty_assoc(None),
    generalised(X, Y, Term, None, _),
    General = Term.

generalised(X, Y, General, Vars0, Vars) :-
    (   compound(X), compound(Y), same_functor(X, Y)
    ->  X =.. [Name|Xs],
        Y =.. [_|Ys],
        foldl(generalised, Xs, Ys, Args, Vars0, Vars),
        General =.. [Name|Args]
    ;   X == Y
    ->  General-Vars = X-Vars0
    ;   get_assoc(X-Y, Vars0, General)
    ->  Vars = Vars0
    ;   put_assoc(X-Y, Vars0, General, Vars)
    ).

%!  term_factorized(+Term, -Skeleton, -Substitution)
%
%   Skeleton has a variable for each compound that Term has more than once, and
%   Substitution a Variable = Value for each. Term may be cyclic.

term_factorized(Term, Skeleton, Substitution) :-
    empty_assoc(None),
    sighted(Term, None, Seen),
    assoc_to_list(Seen, Pairs),
    convlist(factor(Seen), Pairs, Equations),
    factorized(Seen, Term, Found),
    Skeleton-Substitution = Found-Equations.

% Seen maps a compound to once, or to again(Variable).
sighted(Term, Seen0, Seen) :-
    (   \+ compound(Term)
    ->  Seen = Seen0
    ;   get_assoc(Term, Seen0, _)
    ->  put_assoc(Term, Seen0, again(_), Seen)
    ;   put_assoc(Term, Seen0, once, Seen1),
        Term =.. [_|Arguments],
        foldl(sighted, Arguments, Seen1, Seen)
    ).

factor(Seen, Term-again(Variable), Variable = Value) :-
    mapargs(factorized(Seen), Term, Value).

factorized(Seen, Term, Skeleton) :-
    (   \+ compound(Term)
    ->  Skeleton = Term
    ;   get_assoc(Term, Seen, again(Variable))
    ->  Skeleton = Variable
    ;   mapargs(factorized(Seen), Term, Skeleton)
    ).

%!  same_functor(?X, ?Y)
%!  same_functor(?X, ?Y, ?Arity)
%!  same_functor(?X, ?Y, ?Name, ?Arity)

same_functor(X, Y) :-
    same_functor(X, Y, _, _).

same_functor(X, Y, Arity) :-
    same_functor(X, Y, _, Arity).

same_functor(X, Y, Name, Arity) :-
    (   var(X)
    ->  functor(Y, Name, Arity),
        functor(X, Name, Arity)
    ;   functor(X, Name, Arity),
        functor(Y, Name, Arity)
    ).

%!  mapargs(:Goal, ?X, ?Y)

mapargs(Goal, X, Y) :-
    same_functor(X, Y),
    X =.. [_|Xs],
    Y =.. [_|Ys],
    maplist(Goal, Xs, Ys).

%!  mapsubterms(:Goal, +X, -Y)
%
%   Replaces each outermost bound subterm for which Goal succeeds.

mapsubterms(Goal, X, Y) :-
    (   nonvar(X), call(Goal, X, Mapped)
    ->  Y = Mapped
    ;   compound(X)
    ->  parts(X, Xs, Y, Ys),
        maplist(mapsubterms(Goal), Xs, Ys)
    ;   Y = X
    ).

% The compound Y is X with other parts. Those of a dict are its values.
parts(X, Xs, Y, Ys) :-
    (   is_dict(X)
    ->  dict_pairs(X, Tag, Old),
        pairs_keys_values(Old, Keys, Xs),
        pairs_keys_values(New, Keys, Ys),
        dict_pairs(Y, Tag, New)
    ;   same_functor(X, Y),
        X =.. [_|Xs],
        Y =.. [_|Ys]
    ).

%!  foldsubterms(:Goal, +Term, +State0, -State)
%
%   Folds over each outermost bound subterm for which Goal succeeds.

foldsubterms(Goal, Term, State0, State) :-
    (   nonvar(Term), call(Goal, Term, State0, Next)
    ->  State = Next
    ;   compound(Term)
    ->  parts(Term, Args, _, _),
        foldl(foldsubterms(Goal), Args, State0, State)
    ;   State = State0
    ).

%!  foldsubterms(:Goal, +Term, -Mapped, +State0, -State)
%
%   mapsubterms/3 with a state.

foldsubterms(Goal, Term, Mapped, State0, State) :-
    (   nonvar(Term), call(Goal, Term, Replacement, State0, Next)
    ->  Mapped = Replacement,
        State = Next
    ;   compound(Term)
    ->  parts(Term, Args, Mapped, NewArgs),
        foldl(foldsubterms(Goal), Args, NewArgs, State0, State)
    ;   Mapped = Term,
        State = State0
    ).

%!  mapsubterms_var(:Goal, +Term, -Mapped)
%
%   As mapsubterms/3, but Goal is also offered the variables.

mapsubterms_var(Goal, Term, Mapped) :-
    (   call(Goal, Term, Replacement)
    ->  Mapped = Replacement
    ;   compound(Term)
    ->  parts(Term, Args, Mapped, NewArgs),
        maplist(mapsubterms_var(Goal), Args, NewArgs)
    ;   Mapped = Term
    ).

%!  functor(?Term, ?Name, ?Arity, ?Type)
%
%   As functor/3, where Type is compound, atom, callable or atomic.

functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity),
    (   nonvar(Type)
    ->  must_be(oneof([atom, atomic, callable, compound]), Type),
        call(Type, Term)
    ;   compound(Term)
    ->  Type = compound
    ;   atom(Term)
    ->  Type = atom
    ;   Type = atomic
    ).

%!  is_most_general_term(@Term)
%
%   The arguments of Term, or its elements if it is a list, are different variables.

is_most_general_term(Term) :-
    (   is_list(Term)
    ->  Parts = Term
    ;   callable(Term),
        Term =.. [_|Parts]
    ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).
