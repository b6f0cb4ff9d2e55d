:- module(tty, [tty_clear/0, tty_goto/2, tty_size/2]).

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

%!  tty_goto(+Column, +Row)
%
%   Moves the cursor, if standard output is a terminal. Both count from 0.

tty_goto(Column, Row) :-
    X is Column + 1,
    Y is Row + 1,
    (   '$is_terminal'(user_output)
    ->  format(user_output, '\e[~d;~dH', [Y, X])
    ;   true
    ).

%!  tty_size(-Rows, -Columns)
%
%   The size that the environment gives in LINES and COLUMNS, or else 24 by 80.

tty_size(Rows, Columns) :-
    dimension('LINES', 24, Rows),
    dimension('COLUMNS', 80, Columns).

dimension(Variable, Default, Size) :-
    (   getenv(Variable, Text),
        atom_number(Text, Given)
    ->  Size = Given
    ;   Size = Default
    ).
