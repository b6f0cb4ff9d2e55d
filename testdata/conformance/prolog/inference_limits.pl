% An inference limit also stops tabled predicates and libraries, and leaves nothing behind.
:- table natural/1, small/1.
natural(0).
natural(N) :- natural(M), N is M + 1.
small(N) :- member(N, [1, 2, 3]).
down(0) :- !.
down(N) :- M is N - 1, down(M).

main :-
    call_with_inference_limit(natural(_), 100000, Endless), print(Endless), nl,
    numlist(1, 5000, Numbers), pairs_keys_values(Pairs, Numbers, Numbers),
    call_with_inference_limit(list_to_assoc(Pairs, _), 1000, Long), print(Long), nl,
    call_with_inference_limit(list_to_assoc(Pairs, Assoc), 1000000, Enough), print(Enough), nl,
    findall(Key, limit(3, ( call_with_inference_limit(gen_assoc(Key, Assoc, _), 200, true), down(1000) )), Keys), print(Keys), nl,
    catch(call_with_inference_limit(list_to_assoc(none, _), 1000, _), error(_, _), writeln(raised)),
    \+ call_with_inference_limit(get_assoc(0, Assoc, _), 1000, _),
    aggregate_all(count, call_with_inference_limit(small(_), 10000, _), Count), print(Count), nl,
    down(100000).
