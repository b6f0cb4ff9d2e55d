% An argument declared + is matched by unification, is open to the guard, and wakes nothing.
:- use_module(library(chr)).

w(X) :- copy_term_nat(X, Y), numbervars(Y, 0, _), print(Y), write(' ').
main :- forall(case(N), \+ \+ (w(N), run(N), nl)).
case(N) :- between(1, 45, N).
:- discontiguous run/1.

:- chr_constraint c1(+).
c1(a) <=> w(1).
run(1) :- c1(X),w(X).

:- chr_constraint c2(+).
c2(f(Y)) <=> w(Y).
run(2) :- c2(X),w(X).

:- chr_constraint c3(+).
c3(f(a)) <=> w(1).
run(3) :- c3(f(X)),w(X).

:- chr_constraint c4(+,+).
c4(X,X) <=> w(1).
run(4) :- c4(A,b),w(A).

:- chr_constraint c5(+,?).
c5(X,X) <=> w(1).
run(5) :- c5(A,b),w(A),c5(a,B),w(B).

:- chr_constraint c6(+),d6(+).
c6(X),d6(X) <=> w(1).
run(6) :- c6(a),d6(B),w(B).

:- chr_constraint c7(+),d7(+).
c7(X),d7(X) <=> w(1).
run(7) :- c7(A),d7(b),w(A).

:- chr_constraint c8(+),d8(+).
c8(X),d8(X) <=> w(1).
run(8) :- c8(f(A)),d8(f(b)),w(A).

:- chr_constraint c9(+),d9(?).
c9(X),d9(X) <=> w(1).
run(9) :- c9(a),d9(B),w(B).

:- chr_constraint c10(+),d10(+).
c10(a),d10(_) <=> w(1).
run(10) :- c10(A),d10(b),w(A).

:- chr_constraint c11(+),d11(+).
c11(f(Y)),d11(Y) <=> w(Y).
run(11) :- c11(f(A)),d11(b),w(A).

:- chr_constraint c12(+,+),d12(+).
c12(K,V) \ d12(g(K,V)) <=> w(K-V).
run(12) :- numlist(1,20,L),maplist([I]>>c12(I,I),L),d12(g(3,V)),w(V),d12(g(K,4)),w(K).

:- chr_constraint c13(+,+),d13(+,+).
c13(K,V) \ d13(K,V) <=> w(K-V).
run(13) :- c13(1,2),c13(3,4),d13(1,V),w(V).

:- chr_constraint c14(+).
c14(X) <=> number(X) | w(1).
run(14) :- c14(A),w(posted),A=1,w(bound).

:- chr_constraint c15(+,?).
c15(X,Y) <=> number(X),number(Y) | w(1).
run(15) :- c15(A,B),A=1,w(a),B=1,w(b).

:- chr_constraint c16(+).
c16(X) <=> X = a | w(1).
run(16) :- c16(A),w(A).

:- chr_constraint c17(+).
c17(X) <=> X \= a | w(1).
run(17) :- c17(A),w(A).

:- chr_constraint c18(+).
c18(X) <=> X = f(Y) | w(Y).
run(18) :- c18(A),w(A).

:- chr_constraint c19(+).
c19(X) <=> X is 1+2 | w(1).
run(19) :- c19(A),w(A).

:- chr_constraint c20(+,?).
c20(X,Y) <=> X = Y | w(1).
run(20) :- c20(A,b),w(A),c20(a,B),w(B),c20(C,D),w(C-D).

:- chr_constraint c21(+,?).
c21(X,Y) <=> member(X,Y) | w(1).
run(21) :- c21(A,[b]),w(A),c21(a,[B]),w(B).

:- chr_constraint c22(+,+).
c22(X,Y) <=> X = 1, Y > 5 | w(1).
c22(X,_) <=> w(X).
run(22) :- c22(A,1),w(A).

:- chr_constraint c23(+,+).
c23(a,Y) <=> Y > 5 | w(1).
c23(X,_) <=> w(X).
run(23) :- c23(A,1),w(A).

:- chr_constraint c24(+).
c24(a) ==> w(1).
c24(b) ==> w(2).
c24(X) ==> w(X).
run(24) :- c24(A),w(A).

:- chr_constraint c25(+).
c25([]) <=> w(nil).
c25([_|T]) <=> c25(T).
run(25) :- c25([a|A]),w(A).

:- chr_constraint c26(+),d26(+).
c26(X) \ d26(Y) <=> X = Y | w(1).
run(26) :- c26(a),d26(B),w(B).

:- chr_constraint c27(+),d27(+).
c27(X) , d27(Y) ==> member(Y,X) | w(Y).
run(27) :- c27([1,2]),c27([3]),d27(B),w(B).

:- chr_constraint c28(+).
c28(X) \ c28(X) <=> w(X).
run(28) :- c28(f(1)),c28(f(A)),w(A).

:- chr_constraint c29(+,+),d29(+).
c29(X,Y) \ d29(X) <=> Y = 1.
c29(_,Y) ==> Y == 1 | w(one).
run(29) :- c29(a,B),d29(a),w(B).

:- chr_constraint c30(+),d30(+).
c30(X) , d30(_) ==> X = a | w(1).
run(30) :- c30(A),w(A),d30(1),w(A).

:- chr_constraint c31(+),d31(+).
c31(X) \ d31(Y) <=> X = a, Y > 1 | w(1).
run(31) :- d31(1),c31(A),w(A),d31(2),w(A).

:- chr_constraint c32(+,+).
c32(X,Y) <=> (X = a ; X = b), X == Y | w(1).
run(32) :- c32(A,b),w(A).

:- chr_constraint c33(+,+).
c33(X,Y) <=> X = f(Z), Z = Y | w(1).
run(33) :- c33(A,b),w(A).

:- chr_constraint c34(+,?).
c34(X,Y) <=> X = f(Z), member(Z,[Y]) | w(1).
run(34) :- c34(f(A),b),w(A).

:- chr_constraint c35(+,?).
c35(X,Y) <=> Y = f(Z), member(Z,[X]) | w(1).
run(35) :- c35(a,f(A)),w(A).

:- chr_constraint c36(+,?).
c36(X,Y) <=> length(Y,X) | w(1).
run(36) :- c36(A,[a,b]),w(A),c36(2,B),w(B).

:- chr_constraint c37(+,?).
c37(X,Y) <=> X is Y+1 | w(1).
run(37) :- c37(A,1),w(A).

:- chr_constraint c38(+,?).
c38(X,Y) <=> Y is X+1 | w(1).
run(38) :- c38(1,A),w(A).

:- chr_constraint c39(+,?).
c39(X,Y) <=> X \= Y | w(1).
run(39) :- c39(A,1),w(A),c39(1,B),w(B).

:- chr_constraint c40(+,+),d40(+).
c40(K,V) \ d40(K) <=> w(K-V).
run(40) :- numlist(1,20,L),maplist([I]>>c40(I,I),L),c40(A,x),A=30,d40(30),c40(_,y),d40(40),d40(B),w(B).

:- chr_constraint c41(+),d41(+).
c41(X) , d41(X) ==> w(X).
run(41) :- c41(A),d41(b),w(A).

:- chr_constraint c42(+),d42(+).
c42(X) \ d42(X) <=> w(X).
run(42) :- d42(B),c42(a),w(B).

:- chr_constraint c43(+),d43(+).
c43(_) , d43(a) ==> w(1).
run(43) :- d43(A),c43(1),w(A).

:- chr_constraint c44(+),d44(+),e44(+).
c44(X), d44(X) \ e44(X) <=> w(X).
run(44) :- c44(1),d44(1),e44(A),w(A).

:- chr_constraint c45(+),d45(+),e45(+).
c45(X), d45(X) , e45(X) <=> w(X).
run(45) :- c45(A),d45(B),e45(1),w(A-B).
