:- module(messages, [print_message/2, print_message_lines/3, message_to_string/2]).

/** Messages on user_error

    ?- print_message(warning, format("~w is low", [fuel])).
    Warning: fuel is low

A message is a term. It is translated into a list of elements, each one of
Format, Format-Arguments, ansi(Style, Format, Arguments), nl or flush. A program
adds translations with prolog:message//1 and prolog:error_message//1, and
intercepts messages with user:message_hook/3.
*/

%!  print_message(+Kind, +Message)

print_message(Kind, Message) :-
    message_lines(Message, Lines),
    (   hook(user:message_hook(Message, Kind, Lines))
    ->  true
    ;   hidden(Kind)
    ->  true
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

hook(Module:Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Goal).

hidden(silent).
hidden(informational) :-
    current_prolog_flag(verbose, silent).

message_lines(Message, Lines) :-
    (   var(Message)
    ->  Lines = ['Unknown message: ~p'-[Message]]
    ;   translation(Message, Translated)
    ->  Lines = Translated
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

translation(Message, Lines) :-
    hook(prolog:message(Message, Lines, [])).
translation(error(Formal, _), Lines) :-
    nonvar(Formal),
    hook(prolog:error_message(Formal, Lines, [])).
translation(error(Formal, Context), ['~w'-[Text]]) :-
    '$describe_exception'(error(Formal, Context), Text).
translation(unhandled_exception(Ball), ['~w'-[Text]]) :-
    '$describe_exception'(Ball, Text).
translation(format(Format, Arguments), [Format-Arguments]).

%!  message_to_string(+Message, -String)

message_to_string(Message, String) :-
    message_lines(Message, Lines),
    with_output_to(string(String), print_elements(Lines, current_output, '')).

%!  print_message_lines(+Stream, +Prefix, +Lines)
%
%   Prefix starts each line. It is a format, or kind(Kind) for the usual one.

print_message_lines(Stream, Given, Lines) :-
    prefix(Given, Prefix),
    (   Lines = [at_same_line|_]
    ->  true
    ;   format(Stream, "~N~@", [format(Prefix)])
    ),
    print_elements(Lines, Stream, Prefix),
    (   last(Lines, flush)
    ->  true
    ;   nl(Stream)
    ).

prefix(kind(Kind), Prefix) :-
    !,
    (   kind_prefix(Kind, Usual)
    ->  Prefix = Usual
    ;   Prefix = ''
    ).
prefix(Prefix, Prefix).

kind_prefix(error, 'ERROR: ').
kind_prefix(warning, 'Warning: ').
kind_prefix(informational, '% ').
kind_prefix(information, '% ').
kind_prefix(debug(_), '% ').

print_elements([], _, _).
print_elements([Element|Elements], Stream, Prefix) :-
    print_element(Element, Stream, Prefix),
    print_elements(Elements, Stream, Prefix).

print_element(nl, Stream, Prefix) :- !, nl(Stream), format(Stream, Prefix, []).
print_element(flush, Stream, _) :- !, flush_output(Stream).
print_element(at_same_line, _, _) :- !.
print_element(url(Place), Stream, _) :- !, write(Stream, Place).
print_element(ansi(_, Format, Arguments), Stream, _) :- !, format(Stream, Format, Arguments).
print_element(Format-Arguments, Stream, _) :- !, format(Stream, Format, Arguments).
print_element(Format, Stream, _) :- format(Stream, Format, []).
