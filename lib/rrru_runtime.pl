% What the code generated for an unfolded recursion calls, beside its own versions of
% unf/3 and mip/2.

:- module(rrru_runtime, ['$rrru_load'/0]).

%   Generated code calls this to have the library autoloaded.
'$rrru_load'.

%!  longest_rule(+Rules, -Steps)
%   Rules are what unf/3 gives for one base case, and the first of them takes Steps.

longest_rule(Rules, Steps) :-
    length(Rules, Count),
    Steps is 1 << Count >> 2.

%!  preceded(+Rules, +Earlier, -Guarded)
%   Puts Earlier before each of Rules, so that a rule written earlier in the
%   program gets its turn wherever a jump lands.

preceded([], _, []).
preceded([Rule|Rules], Earlier, Guarded) :-
    append(Earlier, [Rule|More], Guarded),
    preceded(Rules, Earlier, More).

%!  integer_values(+Expressions, -Integers)
%   Fails unless each expression has an integer as its value.

integer_values([], []).
integer_values([Expression|Expressions], [Integer|Integers]) :-
    catch(Integer is Expression, error(_, _), fail),
    integer(Integer),
    integer_values(Expressions, Integers).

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

%!  after_first(+Goal)
%   The solutions of Goal from the second on.

after_first(Goal) :- call_nth(Goal, Nth), Nth > 1.

%!  quick_first(+Quick, +Goal)
%   The solutions of Goal. Quick gives the first of them sooner, unless it fails.

quick_first(Quick, Goal) :-
    duplicate_term(given(0), Given),
    (   once(Quick),
        nb_setarg(1, Given, 1)
    ;   Given = given(Count),
        call_nth(Goal, Nth),
        Nth > Count
    ).

%!  attempt(:Goal)
%   Fails where Goal raises an error, unless that is for lack of a resource.

attempt(Goal) :- catch(Goal, error(Formal, Context), exhausted(Formal, Context)).

exhausted(resource_error(What), Context) :-
    throw(error(resource_error(What), Context)).
