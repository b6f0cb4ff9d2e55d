:- module(varnumbers,
          [ varnumbers/2, varnumbers/3, varnumbers_names/3, max_var_number/3 ]).

/** The inverse of numbervars/3

    ?- varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), Term).
    Term = f(A, _, A).
*/

%!  varnumbers(+Numbered, -Term)
%!  varnumbers(+Numbered, +Start, -Term)
%
%   Each '$VAR'(N) with N from Start up becomes a variable.

varnumbers(Numbered, Term) :-
    varnumbers(Numbered, 0, Term).

varnumbers(Numbered, Start, Term) :-
    restored(number_from(Start), Numbered, Term, _).

number_from(Start, N) :-
    integer(N),
    N >= Start.

%!  varnumbers_names(+Numbered, -Term, -Bindings)
%
%   Each '$VAR'(Name) becomes a variable, listed as Name = Var.

varnumbers_names(Numbered, Term, Bindings) :-
    restored(atomic, Numbered, Term, Pairs),
    maplist(binding, Pairs, Bindings).

binding(Name-Var, Name = Var).

restored(Accept, Numbered, Term, Pairs) :-
    findall(Label-_, ( label(Numbered, Label), call(Accept, Label) ), Found),
    sort(1, @<, Found, Pairs),
    ord_list_to_assoc(Pairs, Vars),
    mapsubterms(variable(Vars), Numbered, Term).

label(Numbered, Label) :-
    sub_term(Sub, Numbered),
    var_number(Sub, Label).

variable(Vars, '$VAR'(Label), Var) :-
    get_assoc(Label, Vars, Var).

%!  max_var_number(+Numbered, +Least, -Max)

max_var_number(Numbered, Least, Max) :-
    aggregate_all(max(N), ( N = Least ; label(Numbered, N), integer(N) ), Max).
