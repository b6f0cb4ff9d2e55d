% Shortest routes from one town. Distances spread along the roads, and a shorter
% one removes a longer, which also stops it from spreading further.
%
%   gochr -e 'shortest(ulm, basel, Km, Route)' examples/routes.pl

:- use_module(library(chr)).
:- chr_constraint
    road(+, +, +int),       % road(From, To, Km)
    reached(+, +int, +).    % reached(Town, Km, RouteBackwards)

keep_shorter @ reached(T, K1, _) \ reached(T, K2, _) <=> K1 =< K2 | true.
drive        @ reached(A, K, Route), road(A, B, L) ==>
    Total is K + L, reached(B, Total, [B|Route]).

%!  shortest(+From, +To, -Km, -Route) is semidet.
shortest(From, To, Km, Route) :-
    findall(K-R, (explore(From), find_chr_constraint(reached(To, K, R))), [Km-Backwards]),
    reverse(Backwards, Route).

explore(From) :-
    findall(road(A, B, Km), (link(A, B, Km) ; link(B, A, Km)), Roads),
    maplist(call, Roads),
    reached(From, 0, [From]).

link(ulm, stuttgart, 92).
link(ulm, konstanz, 148).
link(stuttgart, karlsruhe, 80).
link(stuttgart, konstanz, 173).
link(karlsruhe, freiburg, 136).
link(konstanz, freiburg, 125).
link(konstanz, zurich, 71).
link(freiburg, basel, 70).
link(zurich, basel, 87).
