:- module(backcomp,
          [ concat/3, atomic_concat/3, atom_prefix/2, substring/4, checklist/2, sublist/3,
            merge_set/3, proper_list/1, free_variables/2, hash_term/2, abolish/2, 'C'/3,
            thread_self/1, is_dict/1, write_ln/1, flush/0, current_module/2, export_list/2,
            set_prolog_stack/2, garbage_collect_atoms/0, garbage_collect_clauses/0, trim_stacks/0,
            compile_predicates/1
          ]).

/** Older names, and what programs ask of SWI-Prolog in passing

    ?- concat(a, b, Atom).
    Atom = ab.
*/

:- meta_predicate
    checklist(1, +),
    sublist(1, +, -),
    abolish(:, +).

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
write_ln(Term) :- writeln(Term).
flush :- flush_output.
current_module(Module, File) :- module_property(Module, file(File)).
export_list(Module, Exports) :- module_property(Module, exports(Exports)).

'C'([Terminal|Rest], Terminal, Rest).

substring(String, Start, Length, Sub) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Sub).

is_dict(Term) :- is_dict(Term, _).

% There is one thread.
thread_self(main).

% These tune stacks and compilers that gochr does not have.
set_prolog_stack(_, _).
garbage_collect_atoms.
garbage_collect_clauses.
trim_stacks.
compile_predicates(_).
