% The switch on the first argument also takes the list cell apart.
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
%>     Switch s0: [+s4 | +s5] L1, [] L2, other L3, unbound L4
%> L1  GetList s2 = [s4 | +s6]
%>     Tail app(s5, s1, s6); s0 := s5, s2 := s6
%> L3  Fail
%> L2  Unify s2 = s1
%>     Proceed
%> L4  Switch s2: list L5, other L6, unbound L7
%> L5  MayUnify s2, s1; else L8
%>     Choice; else L8
%> L6  GetConst s0 = []; goto L2
%> L8  GetList s0 = [+s4 | +s5]; goto L1
%> L7  MayUnify s2, s1; else L8
%>     Choice; else L8; goto L6

% The tests before a cut run without a choice point.
larger(X, Y, Z) :- X >= Y, !, Z = X.
larger(_, Y, Y).
%>     Mark s3
%>     Compare s0 >= s1; else L1
%>     Unify s2 = s0
%>     Proceed
%> L1  Unify s2 = s1
%>     Proceed

% Clauses that agree on a functor are told apart by its arguments.
token(t(a), 1).
token(t(b), 1).
%>     Switch s0: t/1 L1, other L2, unbound L3
%> L2  Fail
%> L1  Switch s0[1]: a L4, b L5, other L2, unbound L6
%> L4  GetStruct s0 = t(a)
%>     GetConst s1 = 1
%>     Proceed
%> L5  GetStruct s0 = t(b)
%>     GetConst s1 = 1
%>     Proceed
%> L6  MayUnify s0[1], a; else L5
%>     Choice; else L5; goto L4
%> L3  Choice; else L5; goto L4

% A unification at the start of a body counts as part of the head.
colour(C) :- C = red.
colour(C) :- C = 2.5.
%>     Switch s0: red L1, box L2, other L3, unbound L4
%> L3  Fail
%> L1  Proceed
%> L2  Template s2 := 2.5
%>     Unify s0 = s2
%>     Proceed
%> L4  Choice; else L2
%>     GetConst s0 = red; goto L1

% A quick test spares the choice point of a clause whose head cannot unify.
same(X, X, yes).
same(_, _, _).
%>     Switch s2: yes L1, other L2, unbound L3
%> L2  Proceed
%> L1  MayUnify s1, s0; else L2
%>     Choice; else L2
%> L4  Unify s1 = s0
%>     GetConst s2 = yes
%>     Proceed
%> L3  MayUnify s1, s0; else L2
%>     Choice; else L2; goto L4

first([X|_], Y) :- ( '$chr_match'(X, [Y0|_]) -> Y = Y0 ; Y = X ).
%>     GetList s0 = [+s3 | +s4]
%>     Wake
%>     MatchList s3 = [+s4 | +s5]; else L1
%>     Unify s1 = s4
%>     Proceed
%> L1  Unify s1 = s3
%>     Proceed

% A countdown is a test, so the clause needs no choice point.
now_and_then(X) :- '$countdown'(3), !, costly(X).
now_and_then(_).
%>     Mark s1
%>     Countdown 3; else L1
%>     Tail costly(s0)
%> L1  Proceed
