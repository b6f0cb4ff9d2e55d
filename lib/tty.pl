:- module(tty, [tty_clear/0]).

/** The terminal

    ?- tty_clear.
*/

%!  tty_clear
%
%   Clears the screen, if standard output is a terminal.

tty_clear :-
    (   '$is_terminal'(user_output)
    ->  write(user_output, '\e[H\e[2J')
    ;   true
    ).
