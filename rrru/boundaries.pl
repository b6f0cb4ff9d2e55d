% The second part of the module in check.pl: the integers at which a scheme is most
% likely to go wrong.

%!  boundaries(+Id, +Level, _, -Points)
%   Points are, in ascending order, the constants of the rules and of the predicates that their
%   guards call, the values at which a comparison there turns, and those from which one step of
%   rule Level lands on any of these. Of the unfolded rules only heads and guards count.
boundaries(Id, Level, _, Points) :-
    scheme(Id, 0, _, Doubler, Original, _, context(_, Module, _, Plain, _)),
    unfolded(Level, Doubler, Original, Rule),
    ( doubled(Doubler, Rule, Doubled) -> Unfolded = [Rule, Doubled] ; Unfolded = [Rule] ),
    append(Plain, Unfolded, Rules),
    findall(Head-Guard, member((Head <=> Guard | _), Rules), Tests),
    findall(Clause, limit(200, ( member(_-Guard, Tests), helper(3, Module, Guard, Clause) )), Helpers),
    findall(Point, ( sub_term(Term, Tests-Helpers-Original), boundary(Term, Point) ), Found),
    spread(Found, Targets),
    Rule = (_ <=> _ | Before, _, _),
    findall(Point, ( sub_term(Goal, Before), subsumes_term(_ is _, Goal), Goal = (_ is Step),
                     member(Target, Targets), root(Step - Target, Point) ), Starts, Targets),
    spread(Starts, Points).

%   Of very many points it keeps the least and the greatest.
spread(Found, Points) :-
    sort(Found, Sorted),
    length(Least, 60), length(Greatest, 60),
    (   append(Least, Rest, Sorted), append(_, Greatest, Rest)
    ->  append(Least, Greatest, Points)
    ;   Points = Sorted
    ).

%   A clause of the program that Goals can reach within Depth calls.
helper(Depth, Module, Goals, Clause) :-
    Depth > 0,
    sub_term(Goal, Goals),
    callable(Goal),
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, imported_from(_)),
    catch(clause(Module:Head, Body), error(_, _), fail),
    (   Clause = Head-Body
    ;   Less is Depth - 1, helper(Less, Module, Body, Clause)
    ).

boundary(Term, Point) :-
    ground(Term),
    \+ is_list(Term),
    value(Term, Value),
    abs(Value) < 1 << 62,
    Point is truncate(Value).
boundary(Term, Point) :-
    compound(Term),
    compound_name_arguments(Term, Comparison, [Left, Right]),
    memberchk(Comparison, [<, =<, >, >=, =:=, =\=, is]),
    root(Left - Right, Point).

value(Expression, Value) :- catch(Value is Expression, error(_, _), fail).

%   The integer nearest to 0, on either side, at which an expression changes its sign as one
%   of its variables moves and the others are 0. A power of that variable must stay small.
root(Expression, Root) :-
    copy_term_nat(Expression, Copy),
    term_variables(Copy, Variables),
    select(X, Variables, Others),
    maplist(=(0), Others),
    (   sub_term(Power, Copy), compound(Power), compound_name_arguments(Power, Name, [_, Exponent]),
        memberchk(Name, [^, **, <<]), \+ ground(Exponent)
    ->  Bits = 12
    ;   Bits = 61
    ),
    sign_at(X-Copy, 0, Sign),
    member(Direction, [1, -1]),
    once(( between(0, Bits, Bit), Far is Direction * (1 << Bit), \+ sign_at(X-Copy, Far, Sign) )),
    Near is Far // 2,
    bisected(X-Copy, Sign, Near, Far, Root).

sign_at(X-Expression, At, Sign) :-
    findall(Found, ( X = At, value(sign(Expression), Found) ), [Sign]).

bisected(Function, Sign, Near, Far, Root) :-
    Middle is (Near + Far) // 2,
    (   abs(Far - Near) =< 1
    ->  Root = Far
    ;   sign_at(Function, Middle, Sign)
    ->  bisected(Function, Sign, Middle, Far, Root)
    ;   bisected(Function, Sign, Near, Middle, Root)
    ).
