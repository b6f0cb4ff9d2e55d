:- module(prolog_help, [help/0, help/1, apropos/1]).

/** Reading the manual

    ?- help(find_chr_constraint).
    ?- apropos(file).
*/

%!  help
%!  help(+Topic)
%
%   Topic is the name of a predicate, with or without its arity, of a library, or
%   of a page or a section of the manual. Without one, explains the top level.

help :-
    '$help'(Text),
    write(Text).

help(Topic) :-
    topic_name(Topic, Name),
    findall(Name/Arity, own(Name, Arity), Own),
    forall(member(Indicator, Own),
           format("~q is your program's own: listing(~q) shows it.~n", [Indicator, Name])),
    (   '$help'(Name, Text)
    ->  write(Text)
    ;   Own \== []
    ->  true
    ;   '$nearest_topic'(Name, Near)
    ->  format("The manual has nothing on ~q. Did you mean ~w?~n", [Name, Near])
    ;   format("The manual has nothing on ~q. apropos(~q) searches all its text.~n", [Name, Name])
    ).

topic_name(Topic, Name) :-
    must_be(nonvar, Topic),
    (   ( Topic = Inner/_ ; Topic = Inner//_ ; Topic = _:Inner ; Topic = library(Inner) ),
        Topic \= library(_/_)
    ->  topic_name(Inner, Name)
    ;   Topic = library(Path)
    ->  format(atom(Name), "~w", [Path])
    ;   compound(Topic)
    ->  functor(Topic, Name, _)
    ;   atom_string(Name, Topic)
    ).

own(Name, Arity) :-
    current_predicate(user:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(user:Head, implementation_module(Module)),
    module_property(Module, class(user)).

%!  apropos(+Word)
%
%   Lists the predicates that have Word in their names, and the sections of the
%   manual that mention it.

apropos(Word) :-
    must_be(atomic, Word),
    atom_string(Name, Word),
    (   '$apropos'(Name, Text)
    ->  write(Text)
    ;   format("The manual does not mention ~q.~n", [Name])
    ).
