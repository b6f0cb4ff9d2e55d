% The directives, declarations, options, pragmas and keys that were accepted. Loading
% this file and running main/0 must print nothing.
:- encoding(utf8).
:- use_module(library(chr)).
:- use_module(library(rrru)).
:- use_module(library(lists), [last/2 as final]).
:- use_module(library(pairs), except([pairs_keys/2])).
:- set_prolog_flag(double_quotes, codes).
:- style_check(-discontiguous).
:- expects_dialect(swi).
:- dynamic fact/1, grammar//0.
:- thread_local local/1.
:- volatile local/1.
:- multifile hook/1.
:- discontiguous spread/1.
:- meta_predicate twice(0).
:- public twice/1.
:- det(twice/1).
:- initialization(true).
:- initialization(true, now).
:- if(fail). skipped. :- elif(true). chosen. :- else. skipped. :- endif.

twice(Goal) :- Goal, Goal.
sign(N, Sign), N < 0 => Sign = minus.
sign(_, Sign) => Sign = plus.
letter, [b] --> "a".

% Each options(Names, Values) stands for a chr_option directive for each name and value.
term_expansion(options(Names, Values), Directives) :-
    findall((:- chr_option(Name, Value)), (member(Name, Names), member(Value, Values)), Directives).

options([check_guard_bindings], [off, error, on]).
options([debug], [off, on]).
options([optimize], [full, experimental, off]).
options([disable], [
    indexes, arithmetic_indexes, join_order, empty_stores, early_guards, pure_guards, late_storage,
    dead_occurrences, unwatched_arguments, light_history, last_calls, chaining, all]).
options([
    ai_observation, check_impossible_rules, check_unnecessary_active, declare_stored_constraints, dynattr,
    experiment, functional_dependency_analysis, generate_debug_info, guard_simplification, guard_via_reschedule,
    ht_removal, inline_insertremove, late_allocation, line_numbers, mixed_stores, observation,
    occurrence_subsumption, reduced_indexing, reorder_heads, set_semantics_rule, solver_events, sss,
    storage_analysis, store, store_counter, stored, term_indexing, toplevel_show_store, verbosity], [on, off]).

handler accepted.
constraints old/1.
option(debug, on).
:- chr_option(mode, old(?)).
:- chr_option(type_declaration, old(any)).
:- chr_option(type_definition, type(size, [small, large])).
:- chr_type colour ---> red ; green.
:- chr_type list(T) ---> [] ; [T|list(T)].
:- chr_type node == int.
:- chr_constraint a/1, b/1, c, typed(+node, ?list(colour), -any, +natural, +dense_int, ?float, ?number, +size).

a(X) # Id, b(X) ==> true pragma passive(Id).
a(X) # passive \ old(X) <=> true.
named(1) @ a(_) # I, b(_) # J, c ==> true pragma mpassive([I, J]).
a(_) # I ==> true pragma history(once, [I]).
b(_) ==> true pragma no_history.

:- rrru(union_all/2, [associative(unite/3)]).
union_all([], []).
union_all([X|Xs], Set) :- union_all(Xs, Rest), unite([X], Rest, Set).
unite(A, B, Set) :- append(A, B, Both), sort(Both, Set).

:- rrru([sum/2]).
sum(0, 0).
sum(N, Sum) :- N > 0, M is N-1, sum(M, Rest), Sum is Rest+N.

:- rrru(halvings/2, [scheme(doubled/2)]).
:- chr_constraint halvings/2.
halvings(N, Count) <=> N < 2 | Count = 0.
halvings(N, Count) <=> N >> 1 > 0 | M is N >> 1, halvings(M, Rest), Count is Rest+1.

doubled((halvings(N, Count) <=> N >> Bits > 0 | M is N >> Bits, halvings(M, Rest), Count is Rest+Bits),
        (halvings(N, Count) <=> N >> More > 0 | M is N >> More, halvings(M, Rest), Count is Rest+More)) :-
    More is 2*Bits.

statistics_keys([
    runtime, cputime, process_cputime, walltime, real_time, epoch, process_epoch, inferences, collections,
    globalused, localused, global_stack, local_stack, stacks, garbage_collection, stack, stack_limit, memory, core]).

flag_values([
    double_quotes-[chars, atom, string, codes], unknown-[fail, warning, error], verbose-[silent, normal],
    occurs_check-[true, false], prefer_rationals-[true, false], toplevel_mode-[recursive, backtracking],
    chr_toplevel_show_store-[false, true], answer_write_options-[[max_depth(5)]], optimise-[true]]).

open_options([
    type(text), type(binary), encoding(utf8), encoding(iso_latin_1), encoding(ascii), encoding(octet),
    encoding(utf16le), encoding(utf16be), bom(true), bom(false), newline(posix), newline(dos), eof_action(eof_code),
    eof_action(error), eof_action(reset), buffer(full), buffer(line), buffer(false), alias(data), lock(read)]).

main :-
    chosen, final([1, 2], 2), sign(-1, minus), phrase(letter, `a`, [b]),
    a(1), b(1), c, old(1), sum(1000000000, _), halvings(1024, 10), union_all([2, 1, 2], [1, 2]),
    statistics_keys(Keys), forall(member(Key, Keys), statistics(Key, _)),
    flag_values(Flags), forall((member(Flag-Values, Flags), member(Value, Values)), set_prolog_flag(Flag, Value)),
    open_options(Options), forall(member(Option, Options), (open('accepted.pl', read, S, [Option]), close(S))).
