% A mistake for docs/debugging.md: the discount is never given.
:- use_module(library(chr)).
:- chr_constraint order/2, member/1, total/2, discount/2.

bill  @ order(Who, Price) <=> Price > 0 | total(Who, Price).
bulk  @ total(Who, Price) ==> Price > 100 | discount(Who, 5).
loyal @ order(Who, _), member(Who) ==> discount(Who, 10).
