:- module(prolog_code,
          [ comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, extend_goal/3,
            pi_head/2, head_name_arity/3, most_general_goal/2, is_control_goal/1
          ]).

/** Goals and clauses as data

    ?- comma_list(Goal, [a, b, c]).
    Goal = (a, b, c).
*/

%!  comma_list(?Conjunction, ?Goals)
%!  semicolon_list(?Disjunction, ?Goals)

comma_list(Conjunction, Goals) :-
    operands(',', Conjunction, Goals).

semicolon_list(Disjunction, Goals) :-
    operands(;, Disjunction, Goals).

operands(Operator, Term, List) :-
    (   var(Term), is_list(List)
    ->  List = [First|Rest],
        joined(Rest, First, Operator, Term)
    ;   phrase(parts(Operator, Term), List)
    ).

joined([], Last, _, Last).
joined([Next|Rest], First, Operator, Term) :-
    Term =.. [Operator, First, More],
    joined(Rest, Next, Operator, More).

parts(Operator, Term) -->
    (   { compound(Term), Term =.. [Operator, Left, Right] }
    ->  parts(Operator, Left),
        parts(Operator, Right)
    ;   [Term]
    ).

%!  mkconj(@A, @B, -Conjunction)
%!  mkdisj(@A, @B, -Disjunction)
%
%   Leave out a part that is true, or false.

mkconj(A, B, Conjunction) :-
    combined(A, B, [true], (A, B), Conjunction).

mkdisj(A, B, Disjunction) :-
    combined(A, B, [fail, false], (A ; B), Disjunction).

combined(A, B, Units, Both, Goal) :-
    (   ord_memberchk(A, Units)
    ->  Goal = B
    ;   ord_memberchk(B, Units)
    ->  Goal = A
    ;   Goal = Both
    ).

%!  extend_goal(+Goal, +Extra, -Extended)

extend_goal(Goal, Extra, Extended) :-
    (   var(Goal)
    ->  Extended =.. [call, Goal|Extra]
    ;   Goal = Module:Plain
    ->  Extended = Module:Inner,
        extend_goal(Plain, Extra, Inner)
    ;   Goal =.. Parts,
        append(Parts, Extra, All),
        Extended =.. All
    ).

%!  pi_head(?Indicator, ?Head)
%!  head_name_arity(?Head, ?Name, ?Arity)
%!  most_general_goal(+Goal, -General)

pi_head(Indicator, Head) :-
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator = Module:Plain,
        Head = Module:PlainHead,
        pi_head(Plain, PlainHead)
    ;   nonvar(Indicator), Indicator = Name//Visible
    ->  Arity is Visible + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity,
        functor(Head, Name, Arity)
    ).

head_name_arity(Head, Name, Arity) :-
    (   ( subsumes_term(_:_, Head) ; subsumes_term(_:_, Name) )
    ->  Name = Module:Plain,
        pi_head(Module:Plain/Arity, Head)
    ;   functor(Head, Name, Arity)
    ).

most_general_goal(Goal, General) :-
    pi_head(Indicator, Goal),
    pi_head(Indicator, General).

%!  is_control_goal(@Goal)

is_control_goal(Goal) :-
    nonvar(Goal),
    \+ \+ memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]).
