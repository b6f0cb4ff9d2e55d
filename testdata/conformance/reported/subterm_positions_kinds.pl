% subterm_positions for each kind of term.
main :-
    forall(member(S, ["f(a,\"s\",[1,2|T],{x},(a+b),- 1,-1, -(1), [], 'a b', `c`,[a])", "a{k:v,b:[[1]]}", "X.a",
                      "  a:-b,c", "((a))", "[a]=(b)", "'\u00e9'+b"]),
           ( term_string(_, S, [subterm_positions(P)]), print(P), nl )).
