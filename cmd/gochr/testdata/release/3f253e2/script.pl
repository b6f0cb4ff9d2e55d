:- initialization(main, main).

main(Words) :- print(Words), nl.
