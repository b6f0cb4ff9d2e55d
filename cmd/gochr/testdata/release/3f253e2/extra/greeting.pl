:- module(greeting, [greet/0]).

greet :- writeln(hello).
