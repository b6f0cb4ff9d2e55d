% library(pcre): matching, groups, splitting and replacing.
:- use_module(library(pcre)).

show(T, G) :- ( catch(G, error(E, _), (functor(E, Name, _), T = Name)) -> print(T) ; write(no) ), nl.
groups(Regex, Text, Pairs) :- re_matchsub(Regex, Text, Dict, []), dict_pairs(Dict, _, Pairs).
whole(Dict, [Text|Rest], Rest) :- get_dict(0, Dict, Text).

main :-
    forall(member(R, ["^b", "^B"/i, "x", 'a.a']), show(yes, re_match(R, banana))),
    show(A, groups("(\\d+)-(x)?(\\d+)", "é 12-34", A)),
    show(B, groups("(?<year_I>\\d{4})-(?<rest>.*)"/a, "2020-é", B)),
    show(C, re_foldl(whole, "a.", "banana!", C, [], [])),
    show(D, re_split("a+", "banaan", D)),
    show(E, re_split("n"/a, "an", E)),
    forall(member(R-W, ["a"-"o", "a"/g-"<$0>", "(b)(a)"-"$2${1}", "(?<v>a)"/ga-"$v$$", "\\["/g-"\\[", "z"-"y", "(n)"-"\\1\\1"]),
           show(S, re_replace(R, W, "[banana[", S))),
    show(yes, (re_compile("^a$", Regex, [caseless(true), multiline(true)]), re_match(Regex, "b\nA"))),
    show(_, re_match("(", "")).
