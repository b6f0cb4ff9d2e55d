% The program of later.snapshot, which is shop.snapshot restored under these rules and
% saved again. The rules of shop.pl never looked at the variable of price/2.
:- include(shop).

priced @ price(Item, N) ==> number(N) | say(priced(Item)).
