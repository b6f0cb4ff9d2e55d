:- module(clpfd,
          [ op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==),
            op(740, yfx, #\/), op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\),
            op(700, xfx, #>), op(700, xfx, #<), op(700, xfx, #>=), op(700, xfx, #=<),
            op(700, xfx, #=), op(700, xfx, #\=),
            op(700, xfx, in), op(700, xfx, ins), op(700, xfx, in_set), op(450, xfx, ..),
            (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (in)/2, (ins)/2,
            (#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2, (#<==)/2, (#<==>)/2, zcompare/3,
            indomain/1, label/1, labeling/2,
            all_different/1, all_distinct/1, sum/3, scalar_product/4, element/3, tuples_in/2,
            global_cardinality/2, global_cardinality/3, circuit/1, chain/2, lex_chain/1,
            serialized/2, cumulative/1, cumulative/2, disjoint2/1, automaton/3, automaton/8,
            fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2, transpose/2,
            (in_set)/2, fd_set/2, is_fdset/1, empty_fdset/1, fdset_parts/4, empty_interval/2,
            fdset_interval/3, fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2,
            list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2,
            fdset_add_element/3, fdset_del_element/3, fdset_disjoint/2, fdset_intersect/2,
            fdset_intersection/3, fdset_member/2, fdset_eq/2, fdset_subset/2, fdset_subtract/3,
            fdset_union/2, fdset_union/3, fdset_complement/2
          ]).

/** Constraints on integers

    ?- [X, Y] ins 0..9, X + Y #= 12, X #> Y + 4, label([X, Y]).
    X = 9, Y = 3.

The solver is written in Go, and the first directive defines its predicates.
This file has the search, and the constraints that are put together from others.
*/

:- '$fd_install'.
:- create_prolog_flag(clpfd_monotonic, false, [type(boolean), keep(true)]).
:- create_prolog_flag(clpfd_goal_expansion, true, [type(boolean), keep(true)]).
:- multifile run_propagator/2.

attribute_goals(Var) -->
    '$fd_goals'(Var).

% operands/1 and finite/1 raise an error unless they are given integers and variables.
operands(Xs) :-
    must_be(list, Xs),
    maplist(operand, Xs).

operand(X) :-
    (   var(X)
    ->  true
    ;   must_be(integer, X)
    ).

finite(Xs) :-
    (   '$fd_finite'(Xs)
    ->  true
    ;   operands(Xs),
        throw(error(instantiation_error, context(_, 'each variable needs a finite domain')))
    ).

%!  indomain(?Var)
%!  label(+Vars)
%!  labeling(+Options, +Vars)

indomain(Var) :-
    label([Var]).

label(Vars) :-
    finite(Vars),
    search(Vars, strategy(leftmost, up, step), none).

labeling(Options, Vars) :-
    must_be(list, Options),
    finite(Vars),
    Strategy = strategy(Selection, Order, Branching),
    labeling_options(Options, Options, Strategy, Costs),
    ignore(Selection = leftmost),
    ignore(Order = up),
    ignore(Branching = step),
    cheapest_first(Costs, Vars, Strategy).

labeling_options([], _, _, []).
labeling_options([Option|Options], All, Strategy, Costs) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   option_cost(Option, Cost)
    ->  Costs = [Cost|More]
    ;   option_place(Option, Place)
    ->  arg(Place, Strategy, Earlier),
        (   var(Earlier)
        ->  Earlier = Option
        ;   Earlier == Option
        ->  domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        ),
        Costs = More
    ;   domain_error(labeling_option, Option)
    ),
    labeling_options(Options, All, Strategy, More).

option_cost(min(Expr), Expr).
option_cost(max(Expr), -Expr).

option_place(leftmost, 1).
option_place(ff, 1).
option_place(ffc, 1).
option_place(min, 1).
option_place(max, 1).
option_place(up, 2).
option_place(down, 2).
option_place(step, 3).
option_place(enum, 3).
option_place(bisect, 3).

% Each choice has two sides, such as X = 3 and X #\= 3. After the second, enum stays with the same variable.
% Aim is none, or below(Cost, Bound) to find only solutions that cost less.
search(Vars, Strategy, Aim) :-
    '$fd_choose'(Vars, Strategy, Open, Var, Pivot),
    (   Open == []
    ->  true
    ;   (   '$fd_branch'(0, Var, Pivot, Strategy, Aim)
        ;   '$fd_branch'(1, Var, Pivot, Strategy, Aim),
            (   Strategy = strategy(_, Order, enum)
            ->  search([Var], strategy(leftmost, Order, step), Aim)
            ;   true
            )
        ),
        search(Open, Strategy, Aim)
    ).

cheapest_first([], Vars, Strategy) :-
    search(Vars, Strategy, none).
cheapest_first([Expr|Exprs], Vars, Strategy) :-
    least(Expr, Vars, Strategy, Least),
    (   Expr #= Least,
        cheapest_first(Exprs, Vars, Strategy)
    ;   Expr #> Least,
        cheapest_first([Expr|Exprs], Vars, Strategy)
    ).

% Each solution lowers the bound for the rest of the same search.
least(Expr, Vars, Strategy, Least) :-
    Aim = below(Cost, sup),
    (   #(Cost) #= Expr,
        search(Vars, Strategy, Aim),
        (   integer(Cost)
        ->  nb_setarg(2, Aim, Cost)
        ;   throw(error(instantiation_error, context(_, 'labeling must decide the value to minimise or maximise')))
        ),
        fail
    ;   arg(2, Aim, Least),
        Least \== sup
    ).

% A propagator of the program's own. The solver binds a variable that has this attribute.
clpfd_custom:attr_unify_hook(Constraint, -State) :-
    (   var(State)
    ->  run_propagator(Constraint, State)
    ;   true
    ).

kill(State) :-
    ignore(State = 1).

%!  contracting(+Vars)
%
%   Removes the bounds that propagation refutes, until each can be tried.

contracting(Vars) :-
    finite(Vars),
    (   member(Var, Vars),
        ( fd_inf(Var, Bound) ; fd_sup(Var, Bound) ),
        \+ Var = Bound
    ->  Var #\= Bound,
        contracting(Vars)
    ;   true
    ).

%!  zcompare(?Order, ?A, ?B)

zcompare(Order, A, B) :-
    (   integer(A),
        integer(B),
        var(Order)
    ->  compare(Order, A, B)
    ;   operands([A, B]),
        (   var(Order)
        ->  make_propagator(zcompare(Order, A, B), Propagator),
            init_propagator(A, Propagator),
            init_propagator(B, Propagator),
            clpfd_order:attr_unify_hook([Propagator], Order),
            trigger_once(Propagator)
        ;   ordered(Order, A, B)
        )
    ).

ordered(<, A, B) :- #(A) #< #(B).
ordered(=, A, B) :- #(A) #= #(B).
ordered(>, A, B) :- #(A) #> #(B).

run_propagator(zcompare(Order, A, B), State) :-
    (   nonvar(Order)
    ->  kill(State),
        ordered(Order, A, B)
    ;   known_order(A, B, Known)
    ->  kill(State),
        Order = Known
    ;   true
    ).

known_order(A, B, =) :- A == B.
known_order(A, B, <) :- is_below(A, B).
known_order(A, B, >) :- is_below(B, A).

is_below(A, B) :-
    fd_sup(A, High),
    fd_inf(B, Low),
    integer(High),
    integer(Low),
    High < Low.

% The attribute of an unknown order lists the propagators that wait for it.
clpfd_order:attr_unify_hook(Propagators, Order) :-
    (   nonvar(Order)
    ->  maplist(trigger_once, Propagators)
    ;   get_attr(Order, clpfd_order, Others)
    ->  append(Propagators, Others, All),
        put_attr(Order, clpfd_order, All)
    ;   put_attr(Order, clpfd_order, Propagators)
    ).

clpfd_order:attribute_goals(_, Goals, Goals).

%!  chain(+Zs, +Relation)
%!  lex_chain(+Lists)

chain(Zs, Relation) :-
    operands(Zs),
    must_be(ground, Relation),
    (   memberchk(Relation, [#=, #<, #=<, #>, #>=])
    ->  neighbours(Zs, related(Relation))
    ;   domain_error(chain_relation, Relation)
    ).

neighbours([], _).
neighbours([X|Xs], Constraint) :-
    foldl(neighbour(Constraint), Xs, X, _).

neighbour(Constraint, Y, X, Y) :-
    call(Constraint, X, Y).

related(Relation, X, Y) :-
    call(Relation, #(X), #(Y)).

lex_pair(Xs, Ys) :-
    foldl(interleaved, Xs, Ys, Operands, []),
    '$fd_lex'(Operands).

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(operands, Lists),
    neighbours(Lists, lex_pair).

interleaved(X, Y, [X, Y|Rest], Rest).

%!  global_cardinality(+Vs, +Pairs)
%!  global_cardinality(+Vs, +Pairs, +Options)

global_cardinality(Vs, Pairs) :-
    global_cardinality(Vs, Pairs, []).

global_cardinality(Vs, Pairs, Options) :-
    must_be(list, Pairs),
    must_be(list, Options),
    maplist(key_count, Pairs, Keys, _),
    sort(1, @<, Pairs, Sorted),
    (   same_length(Pairs, Sorted)
    ->  true
    ;   domain_error(gcc_unique_key_pairs, Pairs)
    ),
    pairs_keys_values(Sorted, Rising, Counts),
    foldl(united, Keys, 1..0, Domain),
    Vs ins Domain,
    length(Vs, Length),
    Counts ins 0..Length,
    sum(Counts, #=, Length),
    foldl(cardinality_option(Vs, Keys), Options, 1, Strong),
    KeyTerm =.. [keys|Rising],
    CountTerm =.. [counts|Counts],
    '$fd_cardinality'([Strong, KeyTerm, CountTerm|Vs]).

key_count(Pair, Key, Count) :-
    (   Pair = Key-Count
    ->  must_be(integer, Key)
    ;   domain_error(gcc_pair, Pair)
    ).

united(Piece, Domain, Domain \/ Piece).

cardinality_option(Vs, Keys, Option, Strong0, Strong) :-
    must_be(nonvar, Option),
    (   Option = consistency(value)
    ->  Strong = 0
    ;   Option = cost(Cost, Matrix)
    ->  must_be(list(list(integer)), Matrix),
        maplist(key_cost(Keys), Vs, Matrix, Costs),
        sum(Costs, #=, #(Cost)),
        Strong = Strong0
    ;   domain_error(global_cardinality_option, Option)
    ).

key_cost(Keys, V, Row, Cost) :-
    transpose([Keys, Row], Table),
    tuples_in([[V, Cost]], Table).

%!  serialized(+Starts, +Durations)
%!  disjoint2(+Rectangles)

serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    Durations ins 0..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    operands(Starts),
    each_pair(Tasks, tasks_apart).

each_pair([], _).
each_pair([X|Xs], Constraint) :-
    maplist(call(Constraint, X), Xs),
    each_pair(Xs, Constraint).

tasks_apart(S1-D1, S2-D2) :-
    '$fd_apart'([S1, D1, S2, D2]).

disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle, Rectangles, Boxes),
    each_pair(Boxes, boxes_apart).

rectangle(Rectangle, Box) :-
    Rectangle =.. [_|Box],
    Box = [_, _, _, _],
    Box ins inf..sup.

boxes_apart([X1, W1, Y1, H1], [X2, W2, Y2, H2]) :-
    X1 + W1 #=< X2 #\/ X2 + W2 #=< X1 #\/ Y1 + H1 #=< Y2 #\/ Y2 + H2 #=< Y1.

%!  cumulative(+Tasks)
%!  cumulative(+Tasks, +Options)

cumulative(Tasks) :-
    cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task_operands(Limit), Tasks, Operands, []),
    finite(Operands),
    '$fd_cumulative'([Limit|Operands]).

task_operands(Limit, task(Start, Duration, End, Use, _), [Start, Duration, End, Use|Rest], Rest) :-
    [Start, End] ins inf..sup,
    Duration in 1..sup,
    Use in 0..Limit,
    Start + Duration #= End.

%!  automaton(+Vs, +Nodes, +Arcs)
%!  automaton(+Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%
%   Nodes are numbered. Each step is a row [From, Symbol, To, Update] of one table,
%   in which Update is the place of the arc's expressions among the different ones.

automaton(Vs, Nodes, Arcs) :-
    automaton(Vs, _, Vs, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    maplist(must_be(list), [Signature, Nodes, Arcs, Counters, Initials]),
    (   var(Sequence)
    ->  Sequence = Signature
    ;   must_be(list, Sequence)
    ),
    maplist(arc_row(Counters, Names, Updates), Arcs, Table),
    foldl(end_node(source, Names), Nodes, 1..0, Sources),
    foldl(end_node(sink, Names), Nodes, 1..0, Sinks),
    once(length(Updates, _)),
    foldl(automaton_step, Signature, Steps, First, Last),
    First in Sources,
    Last in Sinks,
    tuples_in(Steps, Table),
    (   Counters == []
    ->  Finals = Initials
    ;   foldl(counted(Template, Counters, Updates), Sequence, Steps, Initials, Finals)
    ).

automaton_step(Symbol, [From, Symbol, To, _], From, To).

arc_row(Counters, Names, Updates, Arc, [FromPlace, Symbol, ToPlace, UpdatePlace]) :-
    (   Arc = arc(From, Symbol, To)
    ->  Exprs = Counters
    ;   Arc = arc(From, Symbol, To, Exprs)
    ),
    place(Names, From, 1, FromPlace),
    place(Names, To, 1, ToPlace),
    place(Updates, Exprs, 1, UpdatePlace).

end_node(Kind, Names, Node, Domain0, Domain) :-
    (   Node =.. [Kind, Name]
    ->  place(Names, Name, 1, Place),
        Domain = Domain0 \/ Place
    ;   Domain = Domain0
    ).

% Finds a term in a list with an open end, or adds it there.
place(Known, Term, Here, Place) :-
    (   var(Known)
    ->  Known = [Term|_],
        Place = Here
    ;   Known = [Other|Rest],
        (   Other == Term
        ->  Place = Here
        ;   Next is Here + 1,
            place(Rest, Term, Next, Place)
        )
    ).

counted(Template, Counters, Updates, Element, [_, _, _, Update], Before, After) :-
    term_variables(Template-Counters, Own),
    term_variables(Own-Updates, All),
    append(Own, Shared, All),
    copy_term_nat(Shared-Template-Counters-Updates, Shared-Element-Before-Exprs),
    transpose(Exprs, ByCounter),
    maplist(chosen_value(Update), ByCounter, After).

chosen_value(Place, Exprs, Value) :-
    maplist(expression_value, Exprs, Values),
    element(Place, Values, Value).

expression_value(Expr, Value) :-
    #(Value) #= Expr.

%!  transpose(+Rows, ?Columns)

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        foldl(column, First, Found, Rows, _),
        Columns = Found
    ;   Columns = []
    ).

column(_, Column, Rows, Rests) :-
    maplist(first_rest, Rows, Column, Rests).

first_rest([First|Rest], First, Rest).

%   FD sets. A set is fdset(Spans), with a term Low..High for each stretch of
%   integers, in rising order.

X in_set Set :-
    fdset_to_range(Set, Domain),
    X in Domain.

fd_set(X, Set) :-
    fd_dom(X, Domain),
    range_to_fdset(Domain, Set).

range_to_fdset(Domain, fdset(Spans)) :-
    '$fd_spans'(Domain, Spans).

fdset_to_range(Set, Domain) :-
    spans(Set, Spans),
    (   Spans == []
    ->  Domain = 1..0
    ;   maplist(piece, Spans, [First|Pieces]),
        foldl(united, Pieces, First, Domain)
    ).

piece(Low..High, Piece) :-
    (   Low == High
    ->  Piece = Low
    ;   Piece = Low..High
    ).

spans(Set, Spans) :-
    (   nonvar(Set),
        Set = fdset(Found)
    ->  must_be(list, Found),
        Spans = Found
    ;   must_be(nonvar, Set),
        type_error(fdset, Set)
    ).

pieces_set(Pieces, Set) :-
    foldl(united, Pieces, 1..0, Domain),
    range_to_fdset(Domain, Set).

is_fdset(Set) :-
    ground(Set),
    Set = fdset(Spans),
    is_list(Spans),
    catch(pieces_set(Spans, Set), error(domain_error(_, _), _), fail).

empty_fdset(fdset([])).

fdset_parts(Set, Min, Max, Rest) :-
    Set = fdset([Min..Max|Spans]),
    Rest = fdset(Spans),
    must_be(ground, Set),
    is_fdset(Set).

empty_interval(Min, Max) :-
    (   ( Min == sup ; Max == inf )
    ->  true
    ;   '$fd_spans'(Min..Max, [])
    ).

fdset_interval(Set, Min, Max) :-
    Set = fdset([Min..Max]),
    \+ empty_interval(Min, Max).

fdset_singleton(Set, Element) :-
    fdset_interval(Set, Element, Element).

fdset_min(Set, Min) :-
    spans(Set, [Min.._|_]).

fdset_max(Set, Max) :-
    spans(Set, Spans),
    last(Spans, _..Max).

fdset_size(Set, Size) :-
    (   X in_set Set
    ->  fd_size(X, Size)
    ;   Size = 0
    ).

list_to_fdset(List, Set) :-
    must_be(list(integer), List),
    pieces_set(List, Set).

fdset_to_list(Set, List) :-
    findall(Element, fdset_member(Element, Set), List).

fdset_member(Element, Set) :-
    X in_set Set,
    (   var(Element)
    ->  indomain(X)
    ;   true
    ),
    Element = X.

fdset_add_element(Set0, Element, Set) :-
    list_to_fdset([Element], One),
    fdset_union(Set0, One, Set).

fdset_del_element(Set0, Element, Set) :-
    list_to_fdset([Element], One),
    fdset_subtract(Set0, One, Set).

fdset_union(Sets, Union) :-
    must_be(list, Sets),
    maplist(spans, Sets, Lists),
    append(Lists, Spans),
    pieces_set(Spans, Union).

fdset_union(A, B, Union) :-
    fdset_union([A, B], Union).

fdset_intersection(A, B, Both) :-
    (   X in_set A,
        X in_set B
    ->  fd_set(X, Both)
    ;   empty_fdset(Both)
    ).

fdset_complement(Set, Complement) :-
    fdset_to_range(Set, Domain),
    (   X in inf..sup,
        #\ X in Domain
    ->  fd_set(X, Complement)
    ;   empty_fdset(Complement)
    ).

fdset_subtract(A, B, Difference) :-
    fdset_complement(B, Others),
    fdset_intersection(A, Others, Difference).

fdset_disjoint(A, B) :-
    fdset_intersection(A, B, fdset([])).

fdset_intersect(A, B) :-
    \+ fdset_disjoint(A, B).

fdset_subset(A, B) :-
    fdset_subtract(A, B, fdset([])).

fdset_eq(A, B) :-
    spans(A, Spans),
    spans(B, Spans).
