% What released programs may rely on. Add to it at each release, and remove nothing.

:- discontiguous built_in/1, flags/1, library/2.

% Commit 7f85669

built_in([
    !/0, (*->)/2, (',')/2, (->)/2, (:)/2, (;)/2, (<)/2, (=)/2, (=..)/2, (=:=)/2, (=<)/2, (==)/2, (=@=)/2,
    (=\=)/2, (>)/2, (>=)/2, ?= / 2, (@<)/2, (@=<)/2, (@>)/2, (@>=)/2, '[|]'/2, (\+)/1, (\=)/2, (\==)/2, (\=@=)/2,
    abolish/1, abort/0, absolute_file_name/2, acyclic_term/1, append/3, arg/3, assert/1, assert/2, asserta/1,
    asserta/2, assertz/1, assertz/2, at_end_of_stream/0, at_end_of_stream/1, atom/1, atom_chars/2, atom_codes/2,
    atom_concat/3, atom_length/2, atom_number/2, atom_string/2, atom_to_term/3, atomic/1, atomic_list_concat/2,
    atomic_list_concat/3, atomics_to_string/2, atomics_to_string/3, attvar/1, autoload/1, autoload/2, b_getval/2,
    b_setval/2, between/3, blob/2, call/1, call/2, call/3, call/4, call/5, call/6, call/7, call/8, call/9,
    call/10, call/11, call/12, call/13, call/14, call/15, call/16, call_cleanup/2, call_with_time_limit/2,
    callable/1, catch/3, char_code/2, char_type/2, character_count/2, clause/2, clause/3, close/1, close/2,
    code_type/2, compare/3, compile_aux_clauses/1, compound/1, compound_name_arguments/3, compound_name_arity/3,
    concat_atom/2, concat_atom/3, consult/1, context_module/1, copy_term/2, copy_term_nat/2,
    create_prolog_flag/3, current_arithmetic_function/1, current_input/1, current_module/1, current_op/3,
    current_output/1, current_predicate/1, current_predicate/2, current_prolog_flag/2, cyclic_term/1,
    dcg_translate_rule/2, del_attr/2, del_attrs/1, delete_file/1, (discontiguous)/1, display/1, display/2,
    divmod/4, downcase_atom/2, duplicate_term/2, (dynamic)/1, (dynamic)/2, ensure_loaded/1, erase/1,
    exists_directory/1, exists_file/1, exists_source/1, expand_goal/2, expand_term/2, export/1, fail/0, false/0,
    findall/3, findall/4, flag/3, float/1, flush_output/0, flush_output/1, forall/2, format/1, format/2,
    format/3, functor/3, garbage_collect/0, get/1, get/2, get0/1, get0/2, get_attr/3, get_attrs/2, get_byte/1,
    get_byte/2, get_char/1, get_char/2, get_code/1, get_code/2, get_flag/2, get_single_char/1, get_string_code/3,
    get_time/1, getenv/2, ground/1, halt/0, halt/1, ignore/1, import/1, (initialization)/1, (initialization)/2,
    integer/1, (is)/2, is_list/1, is_stream/1, keysort/2, length/2, line_count/2, line_position/2, listing/0,
    listing/1, load_files/1, load_files/2, make/0, max_list/2, member/2, memberchk/2, merge/3,
    (meta_predicate)/1, min_list/2, module_property/2, (module_transparent)/1, msort/2, (multifile)/1, name/2,
    nb_current/2, nb_delete/1, nb_getval/2, nb_linkarg/3, nb_linkval/2, nb_setarg/3, nb_setval/2, nl/0, nl/1,
    nonground/2, nonvar/1, not/1, nth0/3, nth1/3, number/1, number_chars/2, number_codes/2, number_string/2,
    numbervars/1, numbervars/3, numbervars/4, numlist/3, once/1, op/3, open/3, open/4, open_null_stream/1,
    open_string/2, peek_byte/1, peek_byte/2, peek_char/1, peek_char/2, peek_code/1, peek_code/2, phrase/2,
    phrase/3, plus/3, portray_clause/1, portray_clause/2, predicate_property/2, print/1, print/2,
    prolog_load_context/2, prompt/2, prompt1/1, put/1, put/2, put_attr/3, put_attrs/2, put_byte/1, put_byte/2,
    put_char/1, put_char/2, put_code/1, put_code/2, rational/1, rational/3, read/1, read/2, read_string/3,
    read_string/5, read_term/2, read_term/3, read_term_from_atom/3, reconsult/1, reexport/1, reexport/2,
    repeat/0, retract/1, retractall/1, reverse/2, same_term/2, set_flag/2, set_input/1, set_output/1,
    set_prolog_flag/2, set_random/1, set_stream/2, set_stream_position/2, setarg/3, setup_call_cleanup/3, skip/1,
    skip/2, sleep/1, sort/2, sort/4, source_file/1, source_location/2, split_string/4, statistics/2, string/1,
    string_chars/2, string_code/3, string_codes/2, string_concat/3, string_length/2, string_lower/2,
    string_to_atom/2, string_to_list/2, string_upper/2, strip_module/3, style_check/1, sub_atom/5,
    sub_atom_icasechk/3, sub_string/5, subsumes_term/2, succ/2, sum_list/2, sumlist/2, tab/1, tab/2, (table)/1,
    term_attvars/2, term_hash/2, term_singletons/2, term_size/2, term_string/2, term_string/3, term_to_atom/2,
    term_variables/2, term_variables/3, text_to_string/2, (thread_initialization)/1, (thread_local)/1, throw/1,
    true/0, ttyflush/0, unifiable/3, unify_with_occurs_check/2, unload_file/1, upcase_atom/2,
    use_foreign_library/1, use_module/1, use_module/2, var/1, var_number/2, variant_hash/2, variant_sha1/2,
    with_output_to/2, write/1, write/2, write_canonical/1, write_canonical/2, write_term/2, write_term/3,
    writeln/1, writeln/2, writeq/1, writeq/2, ('|')/2]).
flags([
    argv, back_quotes, bounded, char_conversion, debug, dialect, double_quotes, encoding, float_overflow,
    float_undefined, float_zero_div, gc, generate_debug_info, gochr, integer_rounding_function, iso,
    last_call_optimisation, max_arity, max_integer, max_tagged_integer, min_integer, min_tagged_integer,
    occurs_check, optimise, prefer_rationals, threads, unix, unknown, verbose, version, version_data, windows]).
functions([
    (*)/2, (**)/2, (+)/1, (+)/2, (-)/1, (-)/2, (/)/2, (//)/2, (/\)/2, (<<)/2, (>>)/2, (\)/1, (\/)/2, (^)/2,
    abs/1, acos/1, acosh/1, acot/1, acoth/1, asin/1, asinh/1, atan/1, atan/2, atan2/2, atanh/1, ceil/1,
    ceiling/1, copysign/2, cos/1, cosh/1, cot/1, cputime/0, denominator/1, (div)/2, e/0, epsilon/0, erf/1,
    erfc/1, eval/1, exp/1, float/1, float_fractional_part/1, float_integer_part/1, floor/1, gcd/2, getbit/2,
    inf/0, infinite/0, integer/1, lcm/2, lgamma/1, log/1, log/2, log10/1, log2/1, lsb/1, max/2, max_integer/0,
    max_tagged_integer/0, min/2, min_integer/0, min_tagged_integer/0, (mod)/2, msb/1, nan/0, nexttoward/2,
    numerator/1, pi/0, plus/2, popcount/1, powm/3, random/1, random_float/0, rational/1, rationalize/1, (rdiv)/2,
    realtime/0, (rem)/2, round/1, roundtoward/2, sign/1, sin/1, sinh/1, sqrt/1, succ/1, tan/1, tanh/1, trunc/1,
    truncate/1, (xor)/2]).
operators([
    op(1,fx,$), op(200,fy,+), op(200,fy,-), op(200,fy,\), op(200,xfx,**), op(200,xfy,^), op(400,yfx,*),
    op(400,yfx,/), op(400,yfx,//), op(400,yfx,<<), op(400,yfx,>>), op(400,yfx,div), op(400,yfx,mod),
    op(400,yfx,rdiv), op(400,yfx,rem), op(400,yfx,xor), op(500,yfx,+), op(500,yfx,-), op(500,yfx,/\),
    op(500,yfx,\/), op(600,xfy,:), op(700,xfx,:<), op(700,xfx,<), op(700,xfx,=), op(700,xfx,=..),
    op(700,xfx,=:=), op(700,xfx,=<), op(700,xfx,==), op(700,xfx,=@=), op(700,xfx,=\=), op(700,xfx,>),
    op(700,xfx,>:<), op(700,xfx,>=), op(700,xfx,@<), op(700,xfx,@=<), op(700,xfx,@>), op(700,xfx,@>=),
    op(700,xfx,\=), op(700,xfx,\==), op(700,xfx,\=@=), op(700,xfx,as), op(700,xfx,is), op(800,xfx,:=),
    op(900,fy,\+), op(1000,xfy,','), op(1050,xfy,*->), op(1050,xfy,->), op(1100,xfy,;), op(1105,xfy,'|'),
    op(1150,fx,discontiguous), op(1150,fx,dynamic), op(1150,fx,initialization), op(1150,fx,meta_predicate),
    op(1150,fx,module_transparent), op(1150,fx,multifile), op(1150,fx,public), op(1150,fx,table),
    op(1150,fx,thread_initialization), op(1150,fx,thread_local), op(1150,fx,volatile), op(1200,fx,:-),
    op(1200,fx,?-), op(1200,xfx,-->), op(1200,xfx,:-), op(1200,xfx,=>)]).
library(aggregate, [
    aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4, foreach/2]).
library(ansi_term, [
    ansi_format/3]).
library(apply, [
    convlist/3, exclude/3, foldl/4, foldl/5, foldl/6, foldl/7, include/3, maplist/2, maplist/3, maplist/4,
    maplist/5, maplist/6, maplist/7, partition/4, partition/5, scanl/4, scanl/5, scanl/6]).
library(assoc, [
    assoc_to_keys/2, assoc_to_list/2, assoc_to_values/2, del_assoc/4, del_max_assoc/4, del_min_assoc/4,
    empty_assoc/1, gen_assoc/3, get_assoc/3, get_assoc/5, is_assoc/1, list_to_assoc/2, map_assoc/2, map_assoc/3,
    max_assoc/3, min_assoc/3, ord_list_to_assoc/2, put_assoc/4]).
library(attributes, [
    copy_term/3, frozen/2]).
library(backcomp, [
    'C'/3, abolish/2, atom_prefix/2, atomic_concat/3, checklist/2, compile_predicates/1, concat/3,
    current_module/2, export_list/2, flush/0, free_variables/2, garbage_collect_atoms/0,
    garbage_collect_clauses/0, hash_term/2, is_dict/1, merge_set/3, proper_list/1, redefine_system_predicate/1,
    set_prolog_stack/2, sublist/3, substring/4, thread_self/1, trim_stacks/0, write_ln/1]).
library(bags, [
    (^)/2, bagof/3, findnsols/4, findnsols/5, setof/3]).
library(bounded, [
    call_with_depth_limit/3, call_with_inference_limit/3]).
library(broadcast, [
    broadcast/1, broadcast_request/1, listen/2, listen/3, listening/3, unlisten/1, unlisten/2, unlisten/3]).
library(charsio, [
    atom_to_chars/2, format_to_chars/3, format_to_chars/4, format_to_codes/3, format_to_codes/4,
    number_to_chars/2, open_chars_stream/2, open_codes_stream/2, read_from_chars/2, read_from_codes/2,
    read_term_from_chars/3, read_term_from_codes/3, with_output_to_chars/2, with_output_to_chars/3,
    with_output_to_codes/2, with_output_to_codes/3, write_length/3, write_term_to_codes/3, write_to_chars/2,
    write_to_chars/3, write_to_codes/2, write_to_codes/3]).
library(chr, [
    chr_leash/1, chr_notrace/0, chr_show_store/1, chr_trace/0, current_chr_constraint/1, find_chr_constraint/1,
    op(500,yfx,#), op(1100,xfx,\), op(1130,xfx,--->),
    op(1150,fx,[chr_constraint,chr_type,chr_declaration,chr_preprocessor,constraints,handler,rules,?]),
    op(1180,xfx,[<=>,==>]), op(1190,xfx,pragma), op(1200,xfx,@)]).
library(control, [
    apply/2, call_cleanup/3, call_dcg/3, catch_with_backtrace/3, setup_call_catcher_cleanup/4, with_mutex/2]).
library(ctypes, [
    is_alnum/1, is_alpha/1, is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_digit/1, is_digit/3, is_endfile/1,
    is_endline/1, is_graph/1, is_lower/1, is_newline/1, is_period/1, is_print/1, is_punct/1, is_quote/1,
    is_space/1, is_upper/1, is_white/1, to_lower/2, to_upper/2, upper_lower/2]).
library(date, [
    date_time_stamp/2, date_time_value/3, day_of_the_week/2, day_of_the_year/2, format_time/3, format_time/4,
    stamp_date_time/3]).
library(dcg/basics, [
    alpha_to_lower//1, atom//1, blank//0, blanks//0, blanks_to_nl//0, digit//1, digits//1, eol//0, eos//0,
    float//1, integer//1, nonblank//1, nonblanks//1, number//1, prolog_var_name//1, remainder//1, string//1,
    string_without//2, white//0, whites//0, xdigit//1, xdigits//1, xinteger//1]).
library(dcg/high_order, [
    foreach//2, foreach//3, optional//2, sequence//2, sequence//3, sequence//5]).
library(debug, [
    assertion/1, debug/1, debug/3, debugging/1, debugging/2, list_debug_topics/0, nodebug/1]).
library(debugger, [
    backtrace/1, debug/0, debugging/0, gtrace/0, guitracer/0, leash/1, nodebug/0, noguitracer/0, nospy/1,
    nospyall/0, notrace/0, notrace/1, spy/1, trace/0, trace/1, trace/2, tracing/0, visible/1]).
library(dialect/hprolog, [
    chr_delete/3, drop/3, ds_to_list/2, empty_ds/1, get_ds/3, get_store/2, init_store/2, intersect_eq/3,
    list_difference_eq/3, max_go_list/2, memberchk_eq/2, or_list/2, put_ds/4, split_at/4, sublist/2,
    substitute_eq/4, take/3, update_store/2]).
library(dif, [
    dif/2]).
library(edinburgh, [
    append/1, see/1, seeing/1, seen/0, sformat/2, sformat/3, tell/1, telling/1, told/0]).
library(error, [
    domain_error/2, existence_error/2, existence_error/3, instantiation_error/1, is_of_type/2, must_be/2,
    permission_error/3, representation_error/1, resource_error/1, syntax_error/1, type_error/2,
    uninstantiation_error/1]).
library(file_names, [
    absolute_file_name/3, directory_file_path/3, file_base_name/2, file_directory_name/2, file_name_extension/3,
    is_absolute_file_name/1, working_directory/2]).
library(freeze, [
    freeze/2]).
library(gensym, [
    gensym/2, reset_gensym/0, reset_gensym/1]).
library(hashtable, [
    ht_del/3, ht_gen/3, ht_get/3, ht_is_hashtable/1, ht_keys/2, ht_new/1, ht_pairs/2, ht_put/3, ht_put/5,
    ht_put_new/3, ht_size/2, ht_update/4]).
library(heaps, [
    add_to_heap/4, delete_from_heap/4, empty_heap/1, get_from_heap/4, heap_size/2, heap_to_list/2, is_heap/1,
    list_to_heap/2, merge_heaps/3, min_of_heap/3, min_of_heap/5, singleton_heap/3]).
library(lists, [
    append/2, clumped/2, delete/3, flatten/2, intersection/3, is_set/1, last/2, list_to_set/2, max_member/2,
    max_member/3, min_member/2, min_member/3, nextto/3, nth0/4, nth1/4, permutation/2, prefix/2, proper_length/2,
    same_length/2, select/3, select/4, selectchk/3, selectchk/4, subseq/3, subset/2, subtract/3, union/3]).
library(main, [
    main/0]).
library(messages, [
    message_to_string/2, print_message/2, print_message_lines/3]).
library(nb_set, [
    add_nb_set/2, add_nb_set/3, empty_nb_set/1, gen_nb_set/2, nb_set_to_list/2, size_nb_set/2]).
library(occurs, [
    contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3, occurrences_of_var/3,
    sub_term/2, sub_var/2]).
library(operators, [
    pop_operators/0, pop_operators/1, push_op/3, push_operators/1, push_operators/2]).
library(option, [
    merge_options/3, option/2, option/3, select_option/3, select_option/4]).
library(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3, ord_disjoint/2, ord_empty/1,
    ord_insert/3, ord_intersect/2, ord_intersect/3, ord_intersection/2, ord_intersection/3, ord_intersection/4,
    ord_memberchk/2, ord_selectchk/3, ord_seteq/2, ord_subset/2, ord_subtract/3, ord_symdiff/3, ord_union/2,
    ord_union/3, ord_union/4]).
library(oset, [
    oset_addel/3, oset_delel/3, oset_diff/3, oset_dint/2, oset_dunion/2, oset_int/3, oset_is/1, oset_power/2,
    oset_union/3]).
library(pairs, [
    group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_keys_values/3, pairs_values/2,
    transpose_pairs/2]).
library(plunit, [
    load_test_files/1, run_tests/0, run_tests/1, set_test_options/1]).
library(pprint, [
    print_term/2]).
library(prolog_code, [
    comma_list/2, extend_goal/3, head_name_arity/3, is_control_goal/1, mkconj/3, mkdisj/3, most_general_goal/2,
    pi_head/2, semicolon_list/2]).
library(pure_input, [
    phrase_from_file/2]).
library(quintus, [
    abs/2, atom_char/2, date/1, genarg/3, on_exception/3, otherwise/0, prolog_flag/2, raise_exception/1,
    simple/1, unknown/2]).
library(random, [
    maybe/0, maybe/1, maybe/2, random/1, random/3, random_between/3, random_member/2, random_numlist/4,
    random_permutation/2, random_select/3, random_subseq/3, randseq/3, randset/3]).
library(rbtrees, [
    is_rbtree/1, list_to_rbtree/2, ord_list_to_rbtree/2, rb_apply/4, rb_clone/3, rb_del_max/4, rb_del_min/4,
    rb_delete/3, rb_delete/4, rb_empty/1, rb_fold/4, rb_in/3, rb_insert/4, rb_insert_new/4, rb_keys/2,
    rb_lookup/3, rb_map/2, rb_map/3, rb_max/3, rb_min/3, rb_new/1, rb_next/4, rb_partial_map/4, rb_previous/4,
    rb_size/2, rb_update/4, rb_update/5, rb_visit/2]).
library(readutil, [
    read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3, read_line_to_codes/2,
    read_line_to_codes/3, read_line_to_string/2, read_stream_to_codes/2, read_stream_to_codes/3]).
library(record, [
    record/1, op(1150,fx,record)]).
library(records, [
    current_key/1, instance/2, recorda/2, recorda/3, recorded/2, recorded/3, recordz/2, recordz/3]).
library(rrru, [
    mip/2, unf/3]).
library(rrru_directive, [
    rrru/1, rrru/2]).
library(rrru_runtime, []).
library(solution_sequences, [
    call_nth/2, distinct/1, distinct/2, group_by/4, limit/2, offset/2, order_by/2]).
library(sort, [
    predsort/3]).
library(statistics, [
    statistics/0, time/1]).
library(streams, [
    copy_stream_data/2, current_stream/3, stream_position_data/3, stream_property/2]).
library(strings, [
    normalize_space/2, string_lines/2, text_concat/3]).
library(terms, [
    copy_term/4, foldsubterms/4, mapargs/3, mapsubterms/3, same_functor/2, same_functor/3, same_functor/4,
    subsumes/2, subsumes_chk/2, term_subsumer/3, variant/2]).
library(tty, [
    tty_clear/0]).
library(ugraphs, [
    add_edges/3, add_vertices/3, complement/2, compose/3, del_edges/3, del_vertices/3, edges/2, neighbors/3,
    neighbours/3, reachable/3, top_sort/2, top_sort/3, transitive_closure/2, transpose_ugraph/2, ugraph_union/3,
    vertices/2, vertices_edges_to_ugraph/3]).
library(varnumbers, [
    max_var_number/3, varnumbers/2, varnumbers/3, varnumbers_names/3]).
library(when, [
    when/2]).
library(writef, [
    swritef/2, swritef/3, writef/1, writef/2]).
library(yall, [
    (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9, (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7,
    (>>)/8, (>>)/9, is_lambda/1]).

% Added by commit 3f253e2

built_in([
    access_file/2, byte_count/2, char_conversion/2, current_char_conversion/2, delete_directory/1,
    directory_files/2, expand_file_name/2, goal_expansion/2, goal_expansion/4, make_directory/1, maplist/8,
    peek_string/3, portray_clause/3, read_link/3, rename_file/2, same_file/2, seek/4, size_file/2, source_file/2,
    string_bytes/3, term_expansion/2, term_expansion/4, time_file/2, (volatile)/1, wildcard_match/2,
    wildcard_match/3]).
library(arithmetic, [
    arithmetic_expression_value/2, arithmetic_function/1, float_class/2, nth_integer_root_and_remainder/4]).
library(attributes, [
    call_residue_vars/2, residual_goals/1]).
library(base64, [
    base64/2, base64_encoded/3, base64url/2]).
library(control, [
    ($)/1, (@)/2]).
library(csv, [
    csv_options/2, csv_read_file/2, csv_read_file/3, csv_read_file_row/3, csv_read_row/3, csv_read_stream/3,
    csv_write_file/2, csv_write_file/3, csv_write_stream/3, csv//1, csv//2]).
library(date, [
    parse_time/2, parse_time/3]).
library(debugger, [
    break/0]).
library(dialect/hprolog, [
    bounded_sublist/3, make_get_store_goal/3, make_get_store_goal_no_error/3, make_init_store_goal/3,
    make_update_store_goal/3, time/3]).
library(file_names, [
    prolog_to_os_filename/2, tmp_file/2, tmp_file_stream/3]).
library(filesex, [
    chmod/2, copy_directory/2, copy_file/2, delete_directory_and_contents/1, delete_directory_contents/1,
    directory_member/3, ensure_directory/1, link_file/3, make_directory_path/1, relative_file_name/3,
    set_time_file/3]).
library(halting, [
    at_halt/1, cancel_halt/1]).
library(help, [
    apropos/1, help/0, help/1]).
library(http/json, [
    atom_json_dict/3, atom_json_term/3, is_json_term/1, is_json_term/2, json_read/2, json_read/3, json_read_dict/2,
    json_read_dict/3, json_write/2, json_write/3, json_write_dict/2, json_write_dict/3]).
library(json, [
    atom_json_dict/3, atom_json_term/3, is_json_term/1, is_json_term/2, json_read/2, json_read/3, json_read_dict/2,
    json_read_dict/3, json_write/2, json_write/3, json_write_dict/2, json_write_dict/3]).
library(main, [
    argv_options/3]).
library(modules, [
    current_temporary_module/1, in_temporary_module/3]).
library(pure_input, [
    phrase_from_file/3, phrase_from_stream/2]).
library(quintus, [
    acos/2, asin/2, atan/2, atan2/3, ceiling/2, compile/1, cos/2, floor/2, log/2, log10/2, midstring/3, midstring/4,
    midstring/5, midstring/6, pow/3, round/2, sign/2, sin/2, skip_line/0, skip_line/1, sqrt/2, tan/2]).
library(readln, [
    readln/1, readln/2, readln/5]).
library(record, [
    current_record/2]).
library(records, [
    clause_property/2, nth_clause/3]).
library(statistics, [
    profile/1]).
library(streams, [
    copy_stream_data/3, read_pending_chars/3, read_pending_codes/3]).
library(strings, [
    dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).
library(terms, [
    copy_term_nat/4, foldsubterms/5, functor/4, is_most_general_term/1, mapsubterms_var/3]).
library(tty, [
    tty_goto/2, tty_size/2]).
library(utf8, [
    utf8_codes//1]).
flags([
    rational_syntax, toplevel_mode]).
% These may be imported, though they have no file: what programs call of them is built in.
importable([
    apply_macros, chr/chr_runtime, codesio, dialect, editline, files, format, listing, make, pio, pldoc,
    predicate_options, prolog_stack, read_util, readline, system, time]).

%   lost(-Item) is nondet.
%   Item was released, and is no longer there.
lost(PI) :- built_in(PIs), member(PI, PIs), \+ callable_here(PI).
lost(flag(Flag)) :- flags(Flags), member(Flag, Flags), \+ current_prolog_flag(Flag, _).
lost(function(Name/Arity)) :-
    functions(PIs), member(Name/Arity, PIs), functor(Head, Name, Arity), \+ current_arithmetic_function(Head).
lost(op(P, T, Name)) :- operators(Ops), member(op(P, T, Name), Ops), \+ current_op(P, T, Name).
lost(autoloaded(Item)) :-
    library(Library, Items), atom(Library), member(Item, Items), Item \= op(_, _, _), \+ callable_here(Item).
lost(library(Library, Item)) :-
    library(Library, Items), format(atom(Module), 'importer of ~w', [Library]),
    Module:use_module(library(Library)),
    member(Item, Items), \+ imported(Module, Item).
lost(library(Library)) :-
    importable(Libraries), member(Library, Libraries), \+ catch(use_module(library(Library)), _, fail).

callable_here(PI) :- head(PI, Head), predicate_property(Head, defined).

imported(Module, op(P, T, Names)) :- !,
    flatten([Names], List), forall(member(Name, List), current_op(P, T, Module:Name)).
imported(Module, PI) :- head(PI, Head), predicate_property(Module:Head, defined).

head(Name/Arity, Head) :- functor(Head, Name, Arity).
head(Name//Arity, Head) :- Full is Arity+2, functor(Head, Name, Full).
