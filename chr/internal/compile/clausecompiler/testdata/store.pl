% The arguments of a suspension begin at its cell 6.
:- '$chr_store'(edges, user:edge/2, wake, [yes, yes], [[1]]).

post(X, Y, Susp0) :- '$chr_insert'(edges, Susp0, edge(X, Y), Susp), active(Susp).
%>     Insert s4 := s2 or edge(s0, s1)
%>     Tail active(s4); s0 := s4

% A search for a partner is a loop, which takes over the tests of identity that follow it.
cycle(X, Y, Active) :-
    (   '$chr_lookup'(edges, 1, key(Y), Cursor),
        '$chr_member'(Cursor, 0, Susp, _, edge(A, B)),
        '$chr_distinct'(Susp, Active), A == Y, B == X
    ->  '$chr_remove'(edges, Susp)
    ;   true
    ).
%>     Lookup s5 := edge index 0 (s1); else L1
%>     Member s6, s5 := s5 other than s2 where [6] == s1, [7] == s0; else L1
%>     Remove s6 from edge
%>     Proceed
%> L1  Proceed

% The first comparison is also copied into a filter, which passes over later candidates.
multiple(N) :-
    (   '$chr_lookup'(edges, 0, key, Cursor),
        '$chr_member'(Cursor, 0, _, _, edge(A, _)),
        0 < A mod N
    ->  true
    ).
%>     All s3 := edge; else L1
%> L3  Member s4, s3 := s3; s5 := [6]; else L1
%>     Move s7 := 0
%>     Mod s8 := s5 mod s0
%>     Compare s7 < s8; else L2
%>     Proceed
%> L2  Sift s3 until mod([6], s0) > 0; goto L3
%> L1  Fail

propagate(Active, Partner) :-
    (   '$chr_any'(edges), '$chr_grown'(edges), '$chr_integers'(edges, 2), '$chr_alive'(Partner), '$chr_distinct'(Active, Partner),
        '$chr_novel'(7, Active, heads(Active, Partner))
    ->  '$chr_record'(7, heads(Active, Partner))
    ;   true
    ).
%>     All s3 := edge; else L1
%>     Grown edge; else L1
%>     Integers edge argument 1; else L1
%>     Alive s1; else L1
%>     Distinct s0, s1; else L1
%>     Novel rule 7 (s0, s1) active s0; else L1
%>     Record rule 7 (s0, s1)
%>     Proceed
%> L1  Proceed
