:- module(readutil,
          [ read_line_to_string/2, read_line_to_codes/2, read_line_to_codes/3,
            read_stream_to_codes/2, read_stream_to_codes/3,
            read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3
          ]).

/** Reading lines and whole files

    ?- open_string("one\r\ntwo", In), read_line_to_string(In, Line).
    Line = "one".
*/

%!  read_line_to_string(+In, -Line)
%!  read_line_to_codes(+In, -Line)
%
%   Line is the next line without its ending, or end_of_file.

read_line_to_string(In, Line) :-
    '$read_line'(In, string, Line).

read_line_to_codes(In, Line) :-
    '$read_line'(In, codes, Line).

%!  read_line_to_codes(+In, -Codes, ?Tail)
%
%   Codes includes the line's ending. Tail is [] at the end of the input.

read_line_to_codes(In, Codes, Tail) :-
    read_string(In, "\n", "", Ending, String),
    (   Ending == -1
    ->  Tail = [],
        string_codes(String, Codes)
    ;   format(codes(Codes, Tail), "~s~n", [String])
    ).

%!  read_stream_to_codes(+In, -Codes)
%!  read_stream_to_codes(+In, -Codes, ?Tail)

read_stream_to_codes(In, Codes) :-
    read_stream_to_codes(In, Codes, []).

read_stream_to_codes(In, Codes, Tail) :-
    read_string(In, _, String),
    format(codes(Codes, Tail), "~s", [String]).

%!  read_file_to_string(+File, -String, +Options)
%!  read_file_to_codes(+File, -Codes, +Options)
%!  read_file_to_terms(+File, -Terms, +Options)
%
%   File may be Alias(Path). The options are those of absolute_file_name/3,
%   open/4 and read_term/3, and tail(Tail), which leaves a list open.

read_file_to_string(File, String, Options) :-
    reading(File, Options, In, read_string(In, _, String)).

read_file_to_codes(File, Codes, Options) :-
    tail_option(Options, Tail),
    reading(File, Options, In, read_stream_to_codes(In, Codes, Tail)).

read_file_to_terms(File, Terms, Options) :-
    tail_option(Options, Tail),
    reading(File, Options, In, read_terms(In, Options, Terms, Tail)).

reading(Spec, Options, In, Goal) :-
    (   ( compound(Spec), \+ is_list(Spec) ; member(Option, Options), locates(Option) )
    ->  absolute_file_name(Spec, File, [access(read)|Options])
    ;   File = Spec
    ),
    setup_call_cleanup(open(File, read, In, Options), Goal, close(In)).

locates(extensions(_)).
locates(file_type(_)).
locates(relative_to(_)).

read_terms(In, Options, Terms, Tail) :-
    read_term(In, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        read_terms(In, Options, Rest, Tail)
    ).

tail_option(Options, Tail) :-
    (   memberchk(tail(Given), Options)
    ->  Tail = Given
    ;   Tail = []
    ).
