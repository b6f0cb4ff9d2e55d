:- module(modules, [in_temporary_module/3, current_temporary_module/1]).

/** Modules that last for one goal

    ?- in_temporary_module(M, assertz(M:size(3)), M:size(Size)).
    Size = 3.
*/

:- meta_predicate in_temporary_module(?, 0, 0).
:- dynamic temporary/1.

%!  in_temporary_module(?Module, :Setup, :Goal)
%
%   Calls Setup once and then Goal, both in Module, and removes the predicates of
%   Module when Goal has ended.

in_temporary_module(Module, Setup, Goal) :-
    (   var(Module)
    ->  once(( between(1, inf, N), atom_concat('tmp-', N, Module), \+ temporary(Module) ))
    ;   must_be(atom, Module),
        current_predicate(Module:_/_)
    ->  permission_error(make_temporary, module, Module)
    ;   true
    ),
    setup_call_cleanup(asserta(temporary(Module)), ( once(@(Setup, Module)), @(Goal, Module) ), discard(Module)).

discard(Module) :-
    forall(( current_predicate(Module:Name/Arity),
             functor(Head, Name, Arity),
             predicate_property(Module:Head, implementation_module(Module))
           ),
           abolish(Module:Name/Arity)),
    retractall(temporary(Module)).

%!  current_temporary_module(?Module)

current_temporary_module(Module) :-
    temporary(Module).
