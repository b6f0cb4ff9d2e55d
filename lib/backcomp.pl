:- module(backcomp,
          [ concat/3, substring/4, checklist/2, sublist/3, merge_set/3, proper_list/1,
            free_variables/2, hash_term/2, 'C'/3, apply/2, simple/1,
            catch_with_backtrace/3, notrace/1, with_mutex/2, thread_self/1,
            notrace/0, debug/0, nodebug/0, nospy/1, nospyall/0, leash/1, visible/1,
            set_prolog_stack/2, garbage_collect_atoms/0, trim_stacks/0
          ]).

/** Predicates that older and multi-threaded programs expect

    ?- apply(plus, [1, 2, Sum]).
    Sum = 3.
*/

:- meta_predicate
    checklist(1, +),
    sublist(1, +, -),
    apply(:, +),
    catch_with_backtrace(0, ?, 0),
    notrace(0),
    with_mutex(+, 0).

concat(Prefix, Suffix, Whole) :- atom_concat(Prefix, Suffix, Whole).
checklist(Test, List) :- maplist(Test, List).
sublist(Test, List, Included) :- include(Test, List, Included).
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
proper_list(Term) :- is_list(Term).
free_variables(Term, Vars) :- term_variables(Term, Vars).
hash_term(Term, Hash) :- term_hash(Term, Hash).
simple(Term) :- \+ compound(Term).
catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).
notrace(Goal) :- once(Goal).

'C'([Terminal|Rest], Terminal, Rest).

substring(String, Start, Length, Sub) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Sub).

apply(Goal, Args) :-
    must_be(list, Args),
    Call =.. [call, Goal|Args],
    call(Call).

% A system has one thread, so it always holds every mutex.
with_mutex(_, Goal) :- once(Goal).
thread_self(main).

% These tune a debugger and stacks that gochr does not have. No answer depends
% on them.
notrace.
debug.
nodebug.
nospy(_).
nospyall.
leash(_).
visible(_).
set_prolog_stack(_, _).
garbage_collect_atoms.
trim_stacks.
