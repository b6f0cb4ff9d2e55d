:- module(pcre,
          [ re_match/2, re_match/3, re_matchsub/3, re_matchsub/4, re_foldl/6,
            re_split/3, re_split/4, re_replace/4, re_replace/5, re_compile/3
          ]).

/** Regular expressions

    ?- re_replace("a+"/g, "<$0>", "banaan", S).
    S = "b<a>n<aa>n".

The syntax is that of Go's regexp: Perl's, without back references and
look-around. A pattern may be followed by /Flags: i, m and s as in Perl, g to
replace every match, and a to get atoms.
*/

:- meta_predicate re_foldl(3, +, +, ?, ?, +).

%!  re_compile(+Pattern, -Regex, +Options)
%!  re_match(+Regex, +Text)
%!  re_match(+Regex, +Text, +Options)
%!  re_matchsub(+Regex, +Text, -Groups)
%!  re_matchsub(+Regex, +Text, -Groups, +Options)
%!  re_foldl(:Goal, +Regex, +Text, ?V0, ?V, +Options)

re_compile(Pattern, Regex, Options) :-
    regex(Pattern, Options, Source, Flags),
    atom_chars(Letters, Flags),
    Regex = Source/Letters,
    ignore(re_match(Regex, "")).

re_match(Regex, Text) :-
    re_match(Regex, Text, []).

re_match(Regex, Text, Options) :-
    regex(Regex, Options, Source, Flags),
    matches(Source, Flags, Text, 1, [_], _).

re_matchsub(Regex, Text, Groups) :-
    re_matchsub(Regex, Text, Groups, []).

re_matchsub(Regex, Text, Groups, Options) :-
    regex(Regex, Options, Source, Flags),
    matches(Source, Flags, Text, 1, [Match], _),
    match_dict(Flags, Match, Groups).

re_foldl(Goal, Regex, Text, V0, V, Options) :-
    regex(Regex, Options, Source, Flags),
    matches(Source, Flags, Text, -1, Matches, _),
    maplist(match_dict(Flags), Matches, Dicts),
    foldl(Goal, Dicts, V0, V).

%!  re_split(+Regex, +Text, -Parts)
%!  re_split(+Regex, +Text, -Parts, +Options)
%
%   Parts has the text between the matches and the matches, in turn.

re_split(Regex, Text, Parts) :-
    re_split(Regex, Text, Parts, []).

re_split(Regex, Text, Parts, Options) :-
    regex(Regex, Options, Source, Flags),
    matches(Source, Flags, Text, -1, Matches, Rest),
    foldl(split, Matches, Strings, [Rest]),
    maplist(result(Flags), Strings, Parts).

split(Before-[_-Whole|_], [Before, Whole|Parts], Parts).

%!  re_replace(+Regex, +With, +Text, -Result)
%!  re_replace(+Regex, +With, +Text, -Result, +Options)
%
%   In With, $N, $Name and ${Name} stand for a group, also with \ for $.

re_replace(Regex, With, Text, Result) :-
    re_replace(Regex, With, Text, Result, []).

re_replace(Regex, With, Text, Result, Options) :-
    regex(Regex, Options, Source, Flags),
    (   memberchk(g, Flags)
    ->  Most = -1
    ;   Most = 1
    ),
    matches(Source, Flags, Text, Most, Matches, Rest),
    matches("\\$\\$|\\\\\\\\|[$\\\\](?:\\{(\\w+)\\}|(\\d+|[A-Za-z]\\w*))", [], With, -1, Places, Last),
    foldl(replaced(Places, Last), Matches, Parts, [Rest]),
    atomic_list_concat(Parts, Joined),
    atom_string(Joined, String),
    result(Flags, String, Result).

replaced(Places, Last, Before-Groups, [Before|Parts], Rest) :-
    foldl(filled(Groups), Places, Parts, [Last|Rest]).

filled(Groups, Before-Place, [Before, Text|Parts], Parts) :-
    last(Place, Number-Written),
    (   Number == 0
    ->  sub_string(Written, 0, 1, _, Text)
    ;   string_codes(Written, Codes),
        name(Key, Codes),
        member(Group, Groups),
        group([], Group, Key-Text)
    ->  true
    ;   existence_error(key, Written)
    ).

matches(Source, Flags, Text, Most, Matches, Rest) :-
    intersection([i, m, s], Flags, Modes),
    (   Modes == []
    ->  Pattern = Source
    ;   format(string(Pattern), "(?~s)~s", [Modes, Source])
    ),
    text_to_string(Text, String),
    '$re_matches'(Pattern, String, Most, Matches, Rest).

regex(Regex, Options, Source, Flags) :-
    must_be(nonvar, Regex),
    must_be(list, Options),
    (   Regex = Pattern/Letters
    ->  atom_chars(Letters, Given),
        maplist(known_flag, Given)
    ;   Pattern = Regex,
        Given = []
    ),
    text_to_string(Pattern, Source),
    foldl(option_flags, Options, Flags, Given).

known_flag(Flag) :-
    (   memberchk(Flag, [i, m, s, g, a])
    ->  true
    ;   domain_error(re_flag, Flag)
    ).

option_flags(Option, Flags, Rest) :-
    must_be(ground, Option),
    (   memberchk(Option-Flag, [caseless(true)-i, multiline(true)-m, dotall(true)-s, capture_type(atom)-a])
    ->  Flags = [Flag|Rest]
    ;   memberchk(Option, [caseless(false), multiline(false), dotall(false), capture_type(string), optimise(_), optimize(_)])
    ->  Flags = Rest
    ;   domain_error(re_option, Option)
    ).

match_dict(Flags, _-Groups, Dict) :-
    maplist(group(Flags), Groups, Pairs),
    dict_pairs(Dict, re_match, Pairs).

% A name such as year_I says of which type the text of its group is.
group(Flags, Name-Text, Key-Value) :-
    (   atom(Name),
        sub_atom(Name, Length, 1, 1, '_'),
        sub_atom(Name, _, 1, 0, Type),
        char_type(Type, upper)
    ->  sub_atom(Name, 0, Length, _, Key),
        typed(Type, Text, Value)
    ;   Key = Name,
        result(Flags, Text, Value)
    ).

typed(Type, Text, Value) :-
    (   Type == 'S'
    ->  Value = Text
    ;   Type == 'A'
    ->  atom_string(Value, Text)
    ;   memberchk(Type, ['I', 'F', 'N', 'T'])
    ->  term_string(Value, Text)
    ;   domain_error(re_type_flag, Type)
    ).

result(Flags, String, Result) :-
    (   memberchk(a, Flags)
    ->  atom_string(Atom, String),
        Result = Atom
    ;   Result = String
    ).
