:- module(backcomp,
          [ concat/3, atomic_concat/3, atom_prefix/2, substring/4, checklist/2, sublist/3,
            merge_set/3, proper_list/1, free_variables/2, hash_term/2, abolish/2, 'C'/3,
            thread_self/1, is_dict/1, notrace/1,
            notrace/0, debug/0, nodebug/0, nospy/1, nospyall/0, leash/1, visible/1,
            set_prolog_stack/2, garbage_collect_atoms/0, garbage_collect_clauses/0, trim_stacks/0,
            compile_predicates/1, redefine_system_predicate/1
          ]).

/** Older names, and what programs ask of SWI-Prolog in passing

    ?- concat(a, b, Atom).
    Atom = ab.
*/

:- meta_predicate
    checklist(1, +),
    sublist(1, +, -),
    abolish(:, +),
    notrace(0).

concat(Prefix, Suffix, Whole) :- atom_concat(Prefix, Suffix, Whole).
atomic_concat(Prefix, Suffix, Whole) :- atomic_list_concat([Prefix, Suffix], Whole).
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).
checklist(Test, List) :- maplist(Test, List).
sublist(Test, List, Included) :- include(Test, List, Included).
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
proper_list(Term) :- is_list(Term).
free_variables(Term, Vars) :- term_variables(Term, Vars).
hash_term(Term, Hash) :- term_hash(Term, Hash).
abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).
notrace(Goal) :- once(Goal).

'C'([Terminal|Rest], Terminal, Rest).

substring(String, Start, Length, Sub) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Sub).

% There is one thread, and there are no dicts.
thread_self(main).
is_dict(_) :- fail.

% These tune a debugger, stacks and protections that gochr does not have.
notrace.
debug.
nodebug.
nospy(_).
nospyall.
leash(_).
visible(_).
set_prolog_stack(_, _).
garbage_collect_atoms.
garbage_collect_clauses.
trim_stacks.
compile_predicates(_).
redefine_system_predicate(_).
