% A guard can neither bind nor constrain the head variables that it mentions, and may bind any other.
:- use_module(library(chr)).

w(X) :- copy_term_nat(X, Y), numbervars(Y, 0, _), print(Y), write(' ').
main :- forall(case(N), \+ \+ (w(N), run(N), nl)).
case(N) :- between(1, 24, N).
:- discontiguous run/1.

:- chr_constraint c1(?).
c1(X) <=> X = b | w(1).
run(1) :- c1(A),w(A).

:- chr_constraint c2(?).
c2(X) <=> dif(X,a) | w(1).
run(2) :- c2(A),w(p),A=b.

:- chr_constraint c3(?),d3(?).
c3(X) <=> d3(X) | w(1).
run(3) :- c3(A),w(p),A=b,w(q).

:- chr_constraint c4(?),d4(?).
c4(X) <=> d4(X) | w(1).
d4(a) <=> true.
run(4) :- c4(A),w(p),A=b,w(q).

:- chr_constraint c5(?),d5(?).
c5(X) <=> d5(f(X)) | w(1).
d5(a) <=> true.
run(5) :- c5(A),w(p),A=b,w(q).

:- chr_constraint c6(?),d6(?).
c6(X) <=> d6(X) | w(1).
d6(_) <=> true.
run(6) :- c6(A),w(p),A=b,w(q).

:- chr_constraint c7(?),d7(+).
c7(X) <=> d7(X) | w(1).
d7(X) <=> number(X) | true.
run(7) :- c7(A),w(p),A=b,w(q).

:- chr_constraint c8(+),d8(?).
c8(X) <=> d8(X) | w(1).
d8(X) <=> number(X) | true.
run(8) :- c8(A),w(p),A=b,w(q).

:- chr_constraint c9(?),d9(?,?).
c9(X) <=> d9(1,X) | w(1).
d9(a,_) <=> true.
run(9) :- c9(A),w(p),A=b,w(q).

:- chr_constraint c10(?),d10(?).
c10(_) <=> d10(_) | w(1).
d10(a) <=> true.
run(10) :- c10(A),w(p),A=b,w(q).

:- chr_constraint c11(?).
c11(_) <=> b_getval(k,f(1)) | w(1).
run(11) :- b_setval(k,f(A)),c11(A),w(A).

:- chr_constraint c12(?).
c12(X) <=> b_getval(k,f(1)),foo12(X) | w(1).
foo12(_).
run(12) :- b_setval(k,f(A)),c12(A),w(A),c12(_),w(A).

:- chr_constraint c13(?),d13(?).
c13(X) <=> find_chr_constraint(d13(X)) | w(1).
run(13) :- d13(A),c13(1),w(A).

:- chr_constraint c14(?),d14(?).
c14(X) <=> find_chr_constraint(d14(X)) | w(1).
d14(1) <=> w(woke).
run(14) :- d14(A),c14(1),w(A).

:- chr_constraint c15(?),d15(?).
c15(X) <=> find_chr_constraint(d15(X)) | w(1).
run(15) :- d15(A),c15(B),(A==B->w(same);w(diff)).

:- chr_constraint c16(?),d16(?).
c16(X) <=> find_chr_constraint(d16(X)) | w(1).
d16(1) <=> true.
run(16) :- d16(1),c16(B),w(B).

:- chr_constraint c17(?),d17(?).
c17(X) <=> \+ find_chr_constraint(d17(X)) | w(1).
run(17) :- d17(A),c17(1),w(A).

:- chr_constraint c18(?).
c18(X) <=> \+ member(X,[a]) | w(1).
run(18) :- c18(A),w(A).

:- chr_constraint c19(?,?).
c19(X,Y) <=> X = Y | w(1).
run(19) :- c19(A,B),(A==B->w(same);w(diff)).

:- chr_constraint c20(?),d20(?).
c20(X) <=> foo20(X) | w(1).
foo20(X) :- b_getval(k,Y), X=Y.
run(20) :- b_setval(k,B),c20(A),(A==B->w(same);w(diff)).

:- chr_constraint c21(?),d21(?).
c21(X) <=> e21(X) | w(1).
e21(X) :- d21(X).
d21(a) <=> true.
run(21) :- c21(A),w(p),A=b,w(q).

:- chr_constraint c22(?),d22(?).
c22(X) <=> G = d22(X), call(G) | w(1).
d22(a) <=> true.
run(22) :- c22(A),w(p),A=b,w(q).

:- chr_constraint c23(?,?).
c23(X,G) <=> call(G), X > 0 | w(1).
run(23) :- c23(1,A=1),w(A).

:- chr_constraint c24(?).
c24(X) <=> get_attr(X,k,1) | w(1).
run(24) :- put_attr(A,k,B),c24(A),w(B).
