% What the code generated for :- rrru(Name/Arity) calls beside unf/3 and mip/2.
%
% Each generated recursion has a module of its own, which holds its simp_unf/2.
% The global variable of that name holds kept(Levels, Room): argument I of
% Levels is the rule that takes 2^(I-1) steps, and Room is the number of heap
% cells that more rules may take.

:- module(rrru_runtime, []).
:- use_module(library(chr)).

%   2 MiB for each recursion: all the rules of a sum up to 2^2000.
room(262144).

%!  unf_kept(+Module:Goal, +Steps, +Rules, -Unfolded)
%   As unf/3, for a Goal that is Steps deep and rules that do not depend on it.

unf_kept(Module:Goal, Steps, [Original|Bases], Unfolded) :-
    Wanted is msb(Steps) + 1,
    kept(Module, Original, Levels, Room),
    functor(Levels, _, Count),
    (   Wanted =< Count
    ->  longest_first(1, Wanted, Levels, Bases, Unfolded)
    ;   unf_beyond(Module:Goal, Levels, Room, Bases, Unfolded)
    ).

%!  unf_kept(+Module:Goal, +Rules, -Unfolded)
%   As unf_kept/4, where only the guards can tell how deep Goal is.

unf_kept(Module:Goal, [Original|Bases], Unfolded) :-
    kept(Module, Original, Levels, Room),
    (   arg(Level, Levels, Rule),
        \+ applies(Rule, Module:Goal)
    ->  Wanted is Level - 1,
        longest_first(1, Wanted, Levels, Bases, Unfolded)
    ;   unf_beyond(Module:Goal, Levels, Room, Bases, Unfolded)
    ).

%!  unf_list(+Module:Goal, +Length, +Rules, -Unfolded)
%   As unf_kept/4, for a Goal whose first argument is a list. A rule for a list
%   is as large as the steps it takes, and unf/3 builds one more than applies.
%   So a long list is unfolded for a quarter of its length, and the longest rule
%   is used several times.

unf_list(Module:Goal, Length, Rules, Unfolded) :-
    (   Length < 16384
    ->  unf_kept(Module:Goal, Length, Rules, Unfolded)
    ;   Steps is 1 << (msb(Length) - 2),
        length(Quarter, Steps),
        Goal =.. [Name, _|Others],
        Smaller =.. [Name, Quarter|Others],
        unf_kept(Module:Smaller, Steps, Rules, [Longest|Shorter]),
        Times is Length // Steps,
        length(Repeated, Times),
        maplist(=(Longest), Repeated),
        append(Repeated, Shorter, Unfolded)
    ).

applies((Head <=> Guard | _), Module:Goal) :-
    '$chr_guard'(( copy_term(Head-Guard, Goal-Test), call(Module:Test) )).

kept(Module, Original, Levels, Room) :-
    (   nb_current(Module, Kept), Kept = kept(Levels, Room)
    ->  true
    ;   Levels = levels(Original),
        room(Room)
    ).

longest_first(Level, Last, Levels, Shorter, Rules) :-
    (   Level > Last
    ->  Rules = Shorter
    ;   arg(Level, Levels, Rule),
        Next is Level + 1,
        longest_first(Next, Last, Levels, [Rule|Shorter], Rules)
    ).

%   Goes on unfolding from the longest kept rule, and keeps the new ones that fit.
unf_beyond(Module:Goal, Levels, Room0, Bases, Unfolded) :-
    Levels =.. [_|Old],
    length(Old, Count),
    longest_first(1, Count, Levels, Bases, Known),
    rrru:unf(Module:Goal, Known, Unfolded),
    length(Known, Skipped),
    reverse(Unfolded, ShortestFirst),
    length(Prefix, Skipped),
    append(Prefix, New, ShortestFirst),
    fitting(New, Room0, Fitting, Room),
    (   Fitting == []
    ->  true
    ;   append(Old, Fitting, All),
        More =.. [levels|All],
        nb_setval(Module, kept(More, Room))
    ).

fitting(Rules, Room0, Fitting, Room) :-
    (   Rules = [Rule|Longer],
        term_size(Rule, Cells),
        Cells =< Room0
    ->  Room1 is Room0 - Cells,
        Fitting = [Rule|More],
        fitting(Longer, Room1, More, Room)
    ;   Fitting = [],
        Room = Room0
    ).

%!  forget(+Module)
%   Drops the rules kept for a recursion that is being loaded again.

forget(Module) :- nb_setval(Module, none).

%!  preceded(+Rules, +Earlier, -Guarded)
%   Puts Earlier before each of Rules, so that a rule written earlier in the
%   program gets its turn wherever a jump lands.

preceded([], _, []).
preceded([Rule|Rules], Earlier, Guarded) :-
    append(Earlier, [Rule|More], Guarded),
    preceded(Rules, Earlier, More).

%!  integer_values(+Expressions, -Integers)
%   Fails unless each expression has the same integer value whenever it is
%   evaluated.

integer_values([], []).
integer_values([Expression|Expressions], [Integer|Integers]) :-
    (   integer(Expression)
    ->  Integer = Expression
    ;   acyclic_term(Expression),
        of_integers(Expression),
        catch(Integer is Expression, error(_, _), fail),
        integer(Integer)
    ),
    integer_values(Expressions, Integers).

of_integers(Expression) :-
    (   compound(Expression)
    ->  compound_name_arguments(Expression, Name, Operands),
        Name \== random,
        maplist(of_integers, Operands)
    ;   integer(Expression)
    ).

%!  steps_left(+Slack, +Fall, +Bend, -Steps)
%   A positive Slack falls by Fall, then by Fall+Bend, and so on. Steps is how
%   many steps start while it is still positive. Bend is positive.

steps_left(Slack, Fall, Bend, Steps) :-
    Bit is 1 << msb(Slack + 2*abs(Fall) + 2),
    last_positive(Bit, Slack, Fall, Bend, 0, Last),
    Steps is Last + 1.

last_positive(Bit, Slack, Fall, Bend, Known, Last) :-
    (   Bit =:= 0
    ->  Last = Known
    ;   Tried is Known + Bit,
        ( Slack > Tried*Fall + Tried*(Tried-1)//2*Bend -> Best = Tried ; Best = Known ),
        Lower is Bit >> 1,
        last_positive(Lower, Slack, Fall, Bend, Best, Last)
    ).

%!  probe(+Module:Goal, +Constraint, -Results)
%   Results are those of the only solution of a Goal whose only possible effect
%   is to leave a Constraint waiting. Fails if it does that, has other solutions
%   or raises an error, so that the plain rules can do so in their own way.

probe(Module:Goal, Constraint, Results) :-
    waiting(Module, Constraint, Waiting),
    attempt(findall(Results-After, ( limit(2, Module:Goal), waiting(Module, Constraint, After) ), Solutions)),
    Solutions = [Results-Waiting].

waiting(Module, Constraint, Marks) :- findall(-, '$chr_stored'(Module, Constraint), Marks).

%!  attempt(:Goal)
%   Fails where Goal raises an error, unless that is for lack of a resource.

attempt(Goal) :- catch(Goal, error(Formal, Context), exhausted(Formal, Context)).

exhausted(resource_error(What), Context) :-
    throw(error(resource_error(What), Context)).
