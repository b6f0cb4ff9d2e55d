:- module(option,
          [ option/2, option/3, select_option/3, select_option/4, merge_options/3, dict_options/2 ]).

/** Option lists

    ?- option(depth(D), [verbose(true)], 10).
    D = 10.

An option is Name(Value) or Name = Value. The first with a given name counts.
A dict may stand for the list.
*/

%!  option(?Option, +Options)
%!  option(?Option, +Options, +Default)

option(Option, Options) :-
    select_option(Option, Options, _).

option(Option, Options, Default) :-
    select_option(Option, Options, _, Default).

%!  select_option(?Option, +Options, -Rest)
%!  select_option(?Option, +Options, -Rest, +Default)

select_option(Option, Options, Rest) :-
    first_like(Option, Options, Found, Rest),
    Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   first_like(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

first_like(Option, Options, Found, Rest) :-
    is_dict(Options),
    !,
    functor(Option, Name, 1),
    del_dict(Name, Options, Value, Rest),
    Found =.. [Name, Value].
first_like(Option, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    select(Given, Options, Rest),
    canonical(Given, Found),
    !.

canonical(Given, Option) :-
    (   Given = (Name = Value), atom(Name)
    ->  Option =.. [Name, Value]
    ;   Option = Given
    ).

%!  merge_options(+New, +Old, -Merged)
%
%   Merged is sorted by name, and New overrides Old.

merge_options(New, Old, Merged) :-
    maplist(as_list, [New, Old], Lists),
    append(Lists, Given),
    maplist(canonical, Given, Options),
    map_list_to_pairs(option_name, Options, Pairs),
    sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Merged).

option_name(Option, Name/Arity) :-
    functor(Option, Name, Arity).

as_list(Options, List) :-
    ( is_dict(Options) -> dict_options(Options, List) ; List = Options ).

%!  dict_options(?Dict, ?Options)

dict_options(Dict, Options) :-
    (   nonvar(Dict)
    ->  dict_pairs(Dict, _, Pairs),
        maplist(pair_option, Pairs, Options)
    ;   merge_options(Options, [], Firsts),
        dict_create(Dict, _, Firsts)
    ).

pair_option(Name-Value, Option) :-
    Option =.. [Name, Value].
