:- module(records,
          [ recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3,
            current_key/1, instance/2, nth_clause/3, clause_property/2
          ]).

/** The recorded database

    ?- recordz(queue, job(1), Ref), recorded(queue, Job), erase(Ref).
    Job = job(1).

Records are clauses of record/2, so erase/1 takes their references. A key is an
atom, an integer, or a compound of which only the name and arity count.
*/

:- dynamic record/2.
:- meta_predicate nth_clause(:, ?, ?).

%!  recorda(+Key, +Term)
%!  recorda(+Key, +Term, -Ref)
%!  recordz(+Key, +Term)
%!  recordz(+Key, +Term, -Ref)

recorda(Key, Term) :-
    recorda(Key, Term, _).

recorda(Key, Term, Ref) :-
    general_key(Key, General),
    asserta(record(General, Term), Ref).

recordz(Key, Term) :-
    recordz(Key, Term, _).

recordz(Key, Term, Ref) :-
    general_key(Key, General),
    assertz(record(General, Term), Ref).

general_key(Key, General) :-
    (   ( callable(Key) ; integer(Key) ; Key == [] )
    ->  functor(Key, Name, Arity),
        functor(General, Name, Arity)
    ;   must_be(nonvar, Key),
        type_error(key, Key)
    ).

%!  recorded(?Key, ?Term)
%!  recorded(?Key, ?Term, ?Ref)

recorded(Key, Term) :-
    record(Key, Term).

recorded(Key, Term, Ref) :-
    clause(record(Key, Term), true, Ref).

%!  current_key(?Key)

current_key(Key) :-
    distinct(Key, record(Key, _)).

%!  instance(+Ref, -Term)
%
%   Term is the record or clause that Ref refers to.

instance(Ref, Term) :-
    must_be(nonvar, Ref),
    (   recorded(_, Recorded, Ref)
    ->  Term = Recorded
    ;   clause(Qualified, Body, Ref),
        strip_module(Qualified, _, Head),
        Term = (Head :- Body)
    ).

%!  nth_clause(:Head, ?Position, ?Ref)
%
%   Ref is the clause of Head's predicate at Position, counting from 1.

nth_clause(Context:Head, Position, Ref) :-
    (   nonvar(Ref)
    ->  '$clause_origin'(Ref, Module, Name/Arity, _, _),
        functor(General, Name, Arity),
        (   memberchk(Module, [Context, user])
        ->  Head = General
        ;   Head = Module:General
        )
    ;   functor(Head, Name, Arity),
        functor(General, Name, Arity),
        Module = Context
    ),
    findall(Each, clause(Module:General, _, Each), Refs),
    (   nonvar(Ref)
    ->  once(nth1(Position, Refs, Ref))
    ;   nth1(Position, Refs, Ref)
    ).

%!  clause_property(+Ref, ?Property)

clause_property(Ref, Property) :-
    '$clause_origin'(Ref, Module, Indicator, File, Line),
    findall(Found, property(Found, Ref, Module:Indicator, File, Line), Properties),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).

property(Property, _, _, File, Line) :-
    nonvar(File),
    File \== [],
    absolute_file_name(File, Path),
    member(Property, [file(Path), source(Path), line_count(Line)]).
property(fact, Ref, _, _, _) :- clause(_, true, Ref).
property(erased, _, _, File, _) :- var(File).
property(predicate(Indicator), _, Indicator, _, _).
property(module(Module), _, Module:_, _, _).
