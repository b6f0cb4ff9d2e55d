% The built-ins that are best written as clauses. This file is loaded into
% module system at start-up, so anything that can wait belongs in a library.

:- meta_predicate
    phrase(//, ?),
    phrase(//, ?, ?).

%!  append(?Xs, ?Ys, ?Zs)
%
%   '$append'/5 does, in Go, all the work that involves no choice. Only the
%   choice of where to split is made here, so that successive solutions share
%   their prefix and enumerating them takes linear time.

append(Xs, Ys, Zs) :-
    '$append'(Xs, Ys, Zs, XsRest, ZsRest),
    (   XsRest == []
    ->  true
    ;   '$append_split'(XsRest, Ys, ZsRest)
    ).

'$append_split'([], Ys, Ys).
'$append_split'([X|Xs], Ys, [X|Zs]) :-
    append(Xs, Ys, Zs).

%!  member(?X, ?List)
%
%   Looks one cell ahead, so the last element leaves no choice point.

member(X, [Y|Ys]) :-
    '$member'(Ys, X, Y).

'$member'(_, X, X).
'$member'([Y|Ys], X, _) :-
    '$member'(Ys, X, Y).

%!  memberchk(?X, ?List)

memberchk(X, List) :-
    '$memberchk'(X, List, Undecided),
    (   Undecided == []
    ->  true
    ;   member(X, Undecided)
    ->  true
    ).

%!  nth0(?Index, ?List, ?X)
%!  nth1(?Index, ?List, ?X)

nth0(Index, List, X) :-
    (   var(Index)
    ->  List = [Y|Ys],
        '$nth_each'(Ys, Y, X, 0, Index)
    ;   '$nth'(0, Index, List, X)
    ).

nth1(Index, List, X) :-
    (   var(Index)
    ->  List = [Y|Ys],
        '$nth_each'(Ys, Y, X, 1, Index)
    ;   '$nth'(1, Index, List, X)
    ).

'$nth_each'(_, X, X, Index, Index).
'$nth_each'([Y|Ys], _, X, Here, Index) :-
    Next is Here + 1,
    '$nth_each'(Ys, Y, X, Next, Index).

%!  phrase(:Body, ?List)
%!  phrase(:Body, ?List, ?Rest)

phrase(Body, List) :-
    phrase(Body, List, []).

phrase(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    (   '$phrase_is_call'(Body, List, Rest)
    ->  call(Module:Body, List, Rest)
    ;   '$call_grammar_body'(Body, Module, List, Rest)
    ).

'$call_grammar_body'(Body, Module, List, Rest) :-
    dcg_translate_rule((phrase --> Body), (phrase(List0, Rest0) :- Goal)),
    List0 = List,
    Rest0 = Rest,
    call(Module:Goal).
