:- module(memory_file,
          [ new_memory_file/1, free_memory_file/1, atom_to_memory_file/2,
            open_memory_file/3, open_memory_file/4, size_memory_file/2, size_memory_file/3,
            memory_file_to_atom/2, memory_file_to_atom/3, memory_file_to_codes/2, memory_file_to_codes/3,
            memory_file_to_string/2, memory_file_to_string/3, memory_file_substring/5,
            memory_file_line_position/4, insert_memory_file/3, delete_memory_file/3
          ]).

/** Files in memory

    ?- new_memory_file(File), open_memory_file(File, write, Out), write(Out, tea), close(Out),
       memory_file_to_atom(File, Atom), free_memory_file(File).
    Atom = tea.

A memory file holds bytes, in the encoding with which it was last opened: at first
UTF-8. It counts against the memory limit until it is freed. Like a stream, it is
not part of a clone or a snapshot.
*/

new_memory_file(File) :- '$new_memory_file'(File).
free_memory_file(File) :- '$free_memory_file'(File).

%!  open_memory_file(+File, +Mode, -Stream)
%!  open_memory_file(+File, +Mode, -Stream, +Options)
%
%   Mode is read, write, append, update or insert. The options are
%   encoding(Encoding) and free_on_close(true).

open_memory_file(File, Mode, Stream) :- '$open_memory_file'(File, Mode, Stream, []).
open_memory_file(File, Mode, Stream, Options) :- '$open_memory_file'(File, Mode, Stream, Options).

%!  atom_to_memory_file(+Text, -File)
%
%   File can only be read. It has a byte for each character, if Latin-1 has them all.

atom_to_memory_file(Text, File) :-
    atom_codes(Text, Codes),
    (   member(Code, Codes), Code > 255
    ->  Encoding = utf8
    ;   Encoding = iso_latin_1
    ),
    new_memory_file(File),
    rewrite(File, [encoding(Encoding)], "~s", [Codes]),
    '$seal_memory_file'(File).

rewrite(File, Options, Format, Arguments) :-
    setup_call_cleanup(open_memory_file(File, write, Out, Options), format(Out, Format, Arguments), close(Out)).

%!  memory_file_to_string(+File, -String)
%!  memory_file_to_string(+File, -String, +Encoding)
%
%   Encoding says how to take the bytes, in place of the file's own. The next ones are alike.

memory_file_to_string(File, String) :- '$memory_file_text'(File, _, String).
memory_file_to_string(File, String, Encoding) :- '$memory_file_text'(File, Encoding, String).

memory_file_to_atom(File, Atom) :- memory_file_to_atom(File, Atom, _).
memory_file_to_atom(File, Atom, Encoding) :- '$memory_file_text'(File, Encoding, String), atom_string(Atom, String).

memory_file_to_codes(File, Codes) :- memory_file_to_codes(File, Codes, _).
memory_file_to_codes(File, Codes, Encoding) :- '$memory_file_text'(File, Encoding, String), string_codes(String, Codes).

size_memory_file(File, Size) :- size_memory_file(File, Size, _).
size_memory_file(File, Size, Encoding) :- '$memory_file_text'(File, Encoding, String), string_length(String, Size).

%!  memory_file_substring(+File, ?Before, ?Length, ?After, -String)

memory_file_substring(File, Before, Length, After, String) :-
    memory_file_to_string(File, Text),
    sub_string(Text, Before, Length, After, String).

%!  memory_file_line_position(+File, ?Line, ?Column, ?Offset) is semidet.
%
%   Lines count from 1, and columns and offsets from 0.

memory_file_line_position(File, Line, Column, Offset) :-
    memory_file_to_codes(File, Codes),
    once(place(Codes, 1, 0, 0, at(Line, Column, Offset))).

place(_, Line, Column, Offset, at(Line, Column, Offset)).
place([Code|Codes], Line0, Column0, Offset0, Place) :-
    Offset is Offset0 + 1,
    (   Code == 0'\n
    ->  Line is Line0 + 1, Column = 0
    ;   Line = Line0, Column is Column0 + 1
    ),
    place(Codes, Line, Column, Offset, Place).

%!  insert_memory_file(+File, +Offset, +Data)
%!  delete_memory_file(+File, +Offset, +Length)
%
%   Both count characters. Data that is no text is written as by writeq/1.

insert_memory_file(File, Offset, Data) :-
    split(File, Offset, Before, After),
    (   catch(text_to_string(Data, Text), error(_, _), fail)
    ->  true
    ;   format(string(Text), "~q", [Data])
    ),
    % The file's encoding may lack a character of Text.
    catch(rewrite(File, [], "~s~s~s", [Before, Text, After]),
          error(io_error(write, Out), Context),
          ( rewrite(File, [], "~s~s", [Before, After]), throw(error(io_error(write, Out), Context)) )).

delete_memory_file(File, Offset, Length) :-
    must_be(nonneg, Length),
    split(File, Offset, Before, After),
    ( sub_string(After, Length, _, 0, Rest) -> true ; Rest = "" ),
    rewrite(File, [], "~s~s", [Before, Rest]).

split(File, Offset, Before, After) :-
    must_be(nonneg, Offset),
    memory_file_to_string(File, Text),
    (   sub_string(Text, 0, Offset, _, Before)
    ->  sub_string(Text, Offset, _, 0, After)
    ;   domain_error(offset, Offset)
    ).
