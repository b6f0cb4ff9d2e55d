:- module(bags, [bagof/3, setof/3, (^)/2, findnsols/4, findnsols/5]).

/** Collecting solutions in groups

    ?- bagof(N, member(Key-N, [a-1, b-2, a-3]), Ns).
    Key = a, Ns = [1, 3] ;
    Key = b, Ns = [2].
*/

:- meta_predicate
    bagof(?, ^, -),
    setof(?, ^, -),
    ^(?, 0),
    findnsols(+, ?, 0, -),
    findnsols(+, ?, 0, -, ?).

%!  bagof(+Template, :Goal, -Bag)
%!  setof(+Template, :Goal, -Set)
%
%   One solution for each binding of the variables of Goal that are neither in
%   Template nor quantified with ^.

bagof(Template, Quantified, Bag) :-
    unquantified(Quantified, user, Goal, Template, Bound),
    term_variables(Bound, BoundVars),
    term_variables(BoundVars-Goal, AllVars),
    append(BoundVars, Free, AllVars),
    (   Free == []
    ->  findall(Template, Goal, Solutions),
        Solutions \== [],
        Bag = Solutions
    ;   ( Free = [Key] -> true ; Key =.. [key|Free] ),
        findall(Key-Template, Goal, Pairs),
        share_variables(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Key-Bag, Groups)
    ).

setof(Template, Goal, Set) :-
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

unquantified(Term, Module0, Goal, Bound0, Bound) :-
    strip_module(Module0:Term, Module, Plain),
    (   nonvar(Plain), Plain = Vars^Inner
    ->  unquantified(Inner, Module, Goal, Bound0-Vars, Bound)
    ;   Goal = Module:Plain,
        Bound = Bound0
    ).

% Every key draws its variables from the same list, which makes keys that are
% variants identical.
share_variables([], _).
share_variables([Key-_|Pairs], Vars) :-
    term_variables(Key, Vars, _),
    share_variables(Pairs, Vars).

%!  ^(?Vars, :Goal)
%
%   Outside bagof/3 and its kin, the quantifier has no effect.

_^Goal :-
    call(Goal).

%!  findnsols(+Count, @Template, :Goal, -List)
%!  findnsols(+Count, @Template, :Goal, -List, ?Tail)
%
%   List holds the next Count solutions, on backtracking.

findnsols(Count, Template, Goal, List) :-
    findnsols(Count, Template, Goal, List, []).

findnsols(Count, Template0, Goal0, List, Tail) :-
    must_be(nonneg, Count),
    (   Count =:= 0
    ->  List = Tail
    ;   copy_term(Template0-Goal0, Template-Goal),
        functor(Slots, slots, Count),
        duplicate_term(found(0), Found),
        chunk(Goal, Template, Slots, Found, Count, Size),
        Slots =.. [_|All],
        length(Filled, Size),
        append(Filled, _, All),
        duplicate_term(Filled, Chunk),
        append(Chunk, Tail, List)
    ).

chunk(Goal, Template, Slots, Found, Count, Size) :-
    call_cleanup(Goal, Last = true),
    arg(1, Found, Before),
    Size is Before mod Count + 1,
    Total is Before + 1,
    nb_setarg(1, Found, Total),
    nb_setarg(Size, Slots, Template),
    (   Last == true
    ->  !
    ;   Size =:= Count
    ).
chunk(_, _, _, found(Total), Count, Size) :-
    Size is Total mod Count.
