% Runtime repeated recursion unfolding (Thom Frühwirth's method), in five rules.
%
% A recursive rule is unfolded with itself into one that takes 2 steps at once,
% that into one that takes 4, and so on. Each is then applied at most once.
% A rule is the term  Head <=> Guard | Before, RecursiveGoal, After,  and the
% caller's simp_unf(+Rule, -Doubled) is the scheme that unfolds it.
% The directive :- rrru(sum/2). derives both from plain rules.

:- module(rrru, [unf/3, mip/2]).
:- use_module(library(chr)).
:- reexport(library(rrru_directive), [rrru/1, rrru/2]).
:- meta_predicate unf(:, +, -), mip(:, +).
:- chr_constraint unf/3, mip/2.

%!  unf(:Goal, +Rules, -Unfolded)
%   Rules is a recursive rule, then the base cases. Unfolded starts with every
%   doubling of that rule that applies to Goal, the longest first.

unfold @ unf(Module:Goal, [Rule|Rules], Unfolded) <=>
    Rule = (Head <=> Guard | _),
    \+ \+ ( copy_term((Head <=> Guard), (Goal <=> Test)), call(Module:Test) )
  | (   Module:simp_unf(Rule, Doubled)
    ->  unf(Module:Goal, [Doubled, Rule|Rules], Unfolded)
    ;   throw(error(existence_error(unfolding_scheme, Rule), context(unf/3, _)))
    ).
unfolded @ unf(_, [_TooLong|Rules], Unfolded) <=> Unfolded = Rules.

%!  mip(:Goal, +Rules)
%   Solves Goal, trying each of Rules once, in order.

% An addition to the five, for a rule with several recursive calls:
both @ mip(Module:(A, B), Rules) <=> mip(Module:A, Rules), mip(Module:B, Rules).

solved @ mip(_:true, _) <=> true.
apply @ mip(Module:Goal, [Rule|Rules]) <=>
    copy_term(Rule, (Goal <=> Test | Before, Recursive, After)),
    call(Module:Test)
  | call(Module:Before),
    mip(Module:Recursive, Rules),
    call(Module:After).
skip @ mip(Goal, [_|Rules]) <=> mip(Goal, Rules).
