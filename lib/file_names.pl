:- module(file_names,
          [ file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3 ]).

/** Taking file names apart

    ?- file_name_extension(Base, Extension, 'rules/leq.chr').
    Base = 'rules/leq', Extension = chr.

These work on the text alone, and touch no file.
*/

%!  file_base_name(+Path, -Name)
%!  file_directory_name(+Path, -Directory)

file_base_name(Path, Name) :-
    split_path(Path, _, Name).

file_directory_name(Path, Directory) :-
    split_path(Path, Directory, _).

split_path(Path, Directory, Name) :-
    trimmed(Path, Trimmed),
    (   Trimmed == (/)
    ->  Directory-Name = (/)-(/)
    ;   last_position(Trimmed, /, Before, After)
    ->  sub_atom(Trimmed, _, After, 0, Name),
        Length is Before + 1,
        sub_atom(Trimmed, 0, Length, _, Parent),
        trimmed(Parent, Directory)
    ;   Directory-Name = '.'-Trimmed
    ).

trimmed(Path, Trimmed) :-
    (   atom_concat(Shorter, /, Path), Shorter \== ''
    ->  trimmed(Shorter, Trimmed)
    ;   string_to_atom(Path, Trimmed)
    ).

last_position(Atom, Char, Before, After) :-
    aggregate_all(max(B, A), sub_atom(Atom, B, 1, A, Char), max(Before, After)).

%!  file_name_extension(?Base, ?Extension, ?Path)

file_name_extension(Base, Extension, Path) :-
    (   var(Path)
    ->  extended(Base, Extension, Path)
    ;   (   last_position(Path, '.', Before, After),
            sub_atom(Path, _, After, 0, Found),
            \+ sub_atom(Found, _, _, _, /)
        ->  sub_atom(Path, 0, Before, _, Stem)
        ;   Stem-Found = Path-''
        ),
        (   var(Extension)
        ->  Extension = Found
        ;   suffix(Extension, Suffix),
            suffix(Found, Suffix)
        ),
        string_to_atom(Stem, Base)
    ).

extended(Base, Extension, Path) :-
    suffix(Extension, Suffix),
    (   atom_concat(_, Suffix, Base)
    ->  string_to_atom(Base, Path)
    ;   atom_concat(Base, Suffix, Path)
    ).

suffix(Extension, Suffix) :-
    (   ( atom_length(Extension, 0) ; atom_concat('.', _, Extension) )
    ->  string_to_atom(Extension, Suffix)
    ;   atom_concat('.', Extension, Suffix)
    ).

%!  directory_file_path(?Directory, ?File, ?Path)

directory_file_path(Directory, File, Path) :-
    (   ( var(Directory) ; var(File) )
    ->  split_path(Path, Directory, File)
    ;   ( Directory == '.' ; atom_concat(/, _, File) )
    ->  string_to_atom(File, Path)
    ;   atom_concat(_, /, Directory)
    ->  atom_concat(Directory, File, Path)
    ;   atomic_list_concat([Directory, File], /, Path)
    ).
