:- module(dcg_high_order,
          [ sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3 ]).

/** Nonterminals that take nonterminals

    ?- phrase(sequence(integer, ",", Numbers), `1,2,3`).
    Numbers = [1, 2, 3].
*/

:- meta_predicate
    sequence(3, ?, ?, ?),
    sequence(3, //, ?, ?, ?),
    sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?),
    foreach(0, //, ?, ?),
    foreach(0, //, //, ?, ?).

%!  sequence(:Element, ?List)//
%
%   The longest match comes first.

sequence(Element, List) -->
    repeated(List, Element).

repeated([X|Xs], Element) --> call(Element, X), repeated(Xs, Element).
repeated([], _) --> [].

%!  sequence(:Element, :Separator, ?List)//
%!  sequence(:Start, :Element, :Separator, :End, ?List)//
%
%   An element must follow each separator.

sequence(Element, Separator, List) -->
    (   separated(List, Element, Separator)
    *-> []
    ;   { List = [] }
    ).

separated([X|Xs], Element, Separator) -->
    call(Element, X),
    (   { Xs = [_|_] },
        phrase(Separator)
    ->  !,
        separated(Xs, Element, Separator)
    ;   { Xs = [] }
    ).

sequence(Start, Element, Separator, End, List) -->
    phrase(Start),
    sequence(Element, Separator, List),
    phrase(End),
    !.

%!  optional(:Match, :Default)//

optional(Match, Default) -->
    (   phrase(Match)
    ->  []
    ;   phrase(Default)
    ).

%!  foreach(:Generator, :Element)//
%!  foreach(:Generator, :Element, :Separator)//

foreach(Generator, Element) -->
    foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { findall(Element, Generator, Elements) },
    (   { Elements = [First|Rest] }
    ->  phrase(First),
        each_after(Rest, Separator)
    ;   []
    ).

each_after([], _) --> [].
each_after([Element|Elements], Separator) -->
    phrase(Separator),
    phrase(Element),
    each_after(Elements, Separator).
