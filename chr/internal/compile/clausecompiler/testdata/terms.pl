% Arguments arrive in the first slots. The slot after them is kept for a cut.
head(a, X, X, f(Y, Z), g(Y, _, Z), [Y|_]).
%>     GetConst s0 = a
%>     Unify s2 = s1
%>     GetPair s3 = f(+s7, +s8)
%>     GetStruct s4 = g(s7, _, s8)
%>     GetList s5 = [s7 | +s9]
%>     Proceed

% A small term is built one compound at a time, and a larger one is copied from a template.
build(X) :- use([X|Y], f(X, Y), g(Z, 1, Z), h(i(j(X)), W, W, _, 1.5), _).
%>     PutList s2 := [s0 | +s3]
%>     PutPair s4 := f(s0, s3)
%>     PutStruct s5 := g(+s6, 1, s6)
%>     Template s7 := h(i(j(s0)), +s8, s8, _, 1.5)
%>     NewVar s9
%>     Tail use(s2, s4, s5, s7, s9); s0 := s2, s1 := s4, s2 := s5, s3 := s7, s4 := s9

% An unbound argument gets a large term at once. A bound one is taken apart.
large(f(g(h(X))), X).
%>     Tag var(s0); else L1
%>     Template s3 := f(g(h(s1)))
%>     Unify s0 = s3
%> L2  Proceed
%> L1  GetStruct s0 = f(+s4)
%>     GetStruct s4 = g(+s5)
%>     GetStruct s5 = h(s1); goto L2

% Only the parts of the original that fill the holes of the pattern are copied.
copy(Rule, Guard, Body) :- copy_term(Rule, rule(Guard, Body)).
%>     MatchPair s0 = rule(+s4, +s5); else L1
%>     Copy +s6, +s7 := s4, s5
%>     Unify s6 = s1
%>     Unify s7 = s2
%> L2  Proceed
%> L1  Copy +s8 := s0
%>     GetStruct s8 = rule(s1, s2); goto L2

% arg/3 is a call only if it must search or raise an error.
second(T, A) :- arg(2, T, A).
%>     Argument s3 := arg(2, s0); else L1
%>     Unify s3 = s1
%> L2  Proceed
%> L1  Call arg(2, s0, s1); goto L2

arithmetic(A, B, X) :- X is max((1 + A) * (A - B), A // 2 mod B) + abs(B).
%>     Add s4 := s0 + 1
%>     Sub s5 := s0 - s1
%>     Mul s6 := s4 * s5
%>     IntDiv s7 := s0 // 2
%>     Mod s8 := s7 mod s1
%>     Apply s9 := max(s6, s8)
%>     Apply s10 := abs(s1)
%>     Add s11 := s9 + s10
%>     Unify s11 = s2
%>     Proceed

evaluate(E, X) :- V is E, V > 0, X = V.
%>     Eval s3 := s0
%>     Compare s3 > 0
%>     Unify s1 = s3
%>     Proceed
