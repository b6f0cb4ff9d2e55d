% What the code generated for :- rrru(Name/Arity) calls beside unf/3 and mip/2.
%
% Each generated recursion has a module of its own, which holds its simp_unf/2.
% The global variable of that name holds kept(Stamp, Levels, Room): argument I of
% Levels is the rule that takes 2^(I-1) steps, and Room is the number of heap
% cells that more rules may take. They are outdated unless the module's stamp/1
% gives Stamp.

:- module(rrru_runtime, ['$rrru_load'/0]).
:- use_module(library(chr)).
:- use_module(library(rrru), []).

%   Generated code calls this to have the library autoloaded.
'$rrru_load'.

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

%!  unf_half(+Module:Goal, +Steps, +Original, -Half)
%   Half is the rule for Steps//2 steps. The binary digits of that number say after
%   which doublings the module's simp_join/3 adds one step.

unf_half(Module:Goal, Steps, Original, Half) :-
    Wanted is Steps >> 1,
    Digits is msb(Wanted),
    aimed(Original, digits(Digits, Wanted, Module, Original), First),
    rrru:unf(rrru_runtime:Goal, [First], [Last|_]),
    aimed(Half, _, Last).

aimed((Head <=> Guard | Body), Aim, (Head <=> Aim, Guard | Body)).

digits(Left, _, _, _) :- Left >= 0.

simp_unf(Aimed, Next) :-
    aimed(Rule, digits(Digits, Wanted, Module, Original), Aimed),
    Left is Digits - 1,
    (   Left < 0
    ->  Longer = Rule
    ;   Module:simp_unf(Rule, Doubled),
        ( getbit(Wanted, Left) =:= 1 -> Module:simp_join(Doubled, Original, Longer) ; Longer = Doubled )
    ),
    aimed(Longer, digits(Left, Wanted, Module, Original), Next).

applies((Head <=> Guard | _), Module:Goal) :-
    '$chr_guard'(( copy_term(Head-Guard, Goal-Test), call(Module:Test) )).

kept(Module, Original, Levels, Room) :-
    (   nb_current(Module, Kept), Kept = kept(Stamp, Levels, Room), Module:stamp(Stamp)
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
        Module:stamp(Stamp),
        nb_setval(Module, kept(Stamp, More, Room))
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

%!  probe(+Probes, -Results, -Only)
%   Results are those of the first solution of call(Probes, Results), whose only
%   possible effect is to leave constraints waiting. Fails if it does that or
%   raises an error, so that the plain rules can do so in their own way. Only is
%   true if it leaves no choice point.

probe(Probes, Results, Only) :-
    '$chr_serial'(Before),
    catch(call_cleanup(call(Probes, Results), Done = true), error(_, _), fail),
    ( Done == true -> Only = true ; Only = false ),
    !,
    '$chr_serial'(Before).

%!  has_one_solution(+Probes)
%   Gives up soon, since the search for a second solution may never end.

has_one_solution(Probes) :-
    catch(call_with_inference_limit(\+ call_nth(call(Probes, _), 2), 10000, Ending), error(_, _), fail),
    !,
    Ending \== inference_limit_exceeded.

%!  after_first(+Goal)
%   The solutions of Goal from the second on.

after_first(Goal) :- call_nth(Goal, Nth), Nth > 1.

%!  attempt(:Goal)
%   Fails where Goal raises an error, unless that is for lack of a resource.

attempt(Goal) :- catch(Goal, error(Formal, Context), exhausted(Formal, Context)).

exhausted(resource_error(What), Context) :-
    throw(error(resource_error(What), Context)).
