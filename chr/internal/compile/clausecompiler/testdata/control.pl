% A last call moves only the arguments that change place. The spare slot breaks a cycle.
rotate(A, B, C, D) :- rotate(B, C, A, D).
%>     Tail rotate(s1, s2, s0, s3); s5 := s0, s0 := s1, s1 := s2, s2 := s5

% A variable that the head has bound may have constraints to wake before the first test.
wakes(a, X) :- atom(X), first(X), second(X).
%>     GetConst s0 = a
%>     Wake
%>     Builtin atom(s1)
%>     Call first(s1)
%>     Tail second(s1); s0 := s1

% A condition of tests needs no choice point.
sign(N, S) :- ( integer(N), N < 0 -> S = minus ; N \== 0 -> S = plus ; S = zero ).
%>     Tag integer(s0); else L1
%>     Compare s0 < 0; else L1
%>     GetConst s1 = minus
%>     Proceed
%> L1  NotEqual s0 \== 0; else L2
%>     GetConst s1 = plus
%>     Proceed
%> L2  GetConst s1 = zero
%>     Proceed

% One that calls a predicate does.
known(X, Y) :- ( fact(X) -> Y = yes ; Y = no ).
%>     Try s3 := branch; else L1
%>     Call fact(s0)
%>     Cut s3
%>     GetConst s1 = yes
%>     Proceed
%> L1  GetConst s1 = no
%>     Proceed

% A unification in a condition makes one only when it has to bind.
lazy(X, Y) :- ( X = a, Y > 0 -> true ; other(X) ).
%>     Mark s3
%>     Equal s0 == a; else L1
%> L4  Compare s1 > 0; else L2
%>     Cut s3
%>     Proceed
%> L2  Retreat s3
%> L3  Tail other(s0)
%> L1  MayUnify s0, a; else L3
%>     Try s4 := branch; else L3
%>     GetConst s0 = a
%>     Wake; goto L4

soft(X) :- ( fact(X) *-> true ; X = none ).
%>     Try s2 := branch; else L1
%>     Call fact(s0)
%>     SoftCut s2
%>     Proceed
%> L1  GetConst s0 = none
%>     Proceed

% Y is set in one branch only, so the other must make it a variable.
join(X) :- ( Y = 1 ; true ), use(X, Y).
%>     Try s3 := branch; else L1
%>     Move s2 := 1
%> L2  Tail use(s0, s2); s1 := s2
%> L1  NewVar s2; goto L2

differ(X, Y) :- X \= Y.
%>     MayUnify s0, s1; else L1
%>     NotEqual s0 \== s1
%>     Try s3 := branch; else L2
%>     Try s4 := branch; else L3
%>     Unify s0 = s1
%>     Wake
%>     Cut s4
%>     Fail
%> L3  Cut s3
%> L1  Proceed
%> L2  Fail

% A goal that turns out to be a simple built-in runs without a frame.
meta(G) :- G, done.
%>     Goal user:s0; else L1
%>     Wake
%> L2  Tail done()
%> L1  Call $call(s0, user, []); goto L2

% The alternative of a guard keeps the terms whose variables the guard may not bind.
guard(X, Y) :- ( '$chr_guard'(X, test(X, Y)) -> true ; other(Y) ).
%>     Try s3 := guard; else L1
%>     Call test(s0, s1)
%>     Cut s3
%>     Proceed
%> L1  Move s0 := s0 keeping s0
%>     Tail other(s1); s0 := s1

% Four tests of one slot become a switch.
cascade(X) :- ( X == a -> a ; X == 1 -> b ; '$chr_match'(X, f(_, _)) -> c ; '$chr_match'(X, g(Y)) -> d(Y) ; e ).
%>     Switch s0: a L1, 1 L2, f/2 L3, g/1 L4, other L5, unbound L5
%> L5  Tail e()
%> L1  Equal s0 == a; else L2
%>     Tail a()
%> L2  Equal s0 == 1; else L3
%>     Tail b()
%> L3  MatchPair s0 = f(+s2, +s3); else L4
%>     Tail c()
%> L4  Match s0 = g/1; s2 := [1]; else L5
%>     Tail d(s2); s0 := s2

% A run of unifications gets a switch, which leaves a variable to the first of them.
opcode(X, Y, N) :- ( X = add -> N = 1 ; X = sub, Y = a, N = 2 -> true ; X = f(_) -> N = 3 ; X = mul -> N = 4 ; N = 0 ).
%>     Switch s0: add L1, sub L2, f/1 L3, mul L4, other L5, unbound L1
%> L5  GetConst s2 = 0
%>     Proceed
%> L1  Equal s0 == add; else L6
%> L7  GetConst s2 = 1
%>     Proceed
%> L6  MayUnify s0, add; else L2
%>     Try s4 := branch; else L2
%>     GetConst s0 = add
%>     Wake
%>     Cut s4; goto L7
%> L2  Mark s4
%>     Equal s0 == sub; else L8
%> L18 Equal s1 == a; else L9
%> L17 Equal s2 == 2; else L10
%> L12 Cut s4
%>     Proceed
%> L10 MayUnify s2, 2; else L11
%>     Try s7 := branch; else L11
%>     GetConst s2 = 2
%>     Wake
%>     Cut s7; goto L12
%> L11 Retreat s4
%> L3  Match s0 = f/1; else L13
%> L14 GetConst s2 = 3
%>     Proceed
%> L13 Tag var(s0); else L4
%>     Try s5 := branch; else L4
%>     GetStruct s0 = f(_)
%>     Wake
%>     Cut s5; goto L14
%> L4  Equal s0 == mul; else L15
%> L16 GetConst s2 = 4
%>     Proceed
%> L15 MayUnify s0, mul; else L5
%>     Try s4 := branch; else L5
%>     GetConst s0 = mul
%>     Wake
%>     Cut s4; goto L16
%> L9  MayUnify s1, a; else L11
%>     Try s6 := branch; else L11
%>     GetConst s1 = a
%>     Wake; goto L17
%> L8  MayUnify s0, sub; else L3
%>     Try s5 := branch; else L3
%>     GetConst s0 = sub
%>     Wake; goto L18
