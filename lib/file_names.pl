:- module(file_names,
          [ file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3,
            is_absolute_file_name/1, absolute_file_name/3, working_directory/2
          ]).

/** Taking file names apart

    ?- file_name_extension(Base, Extension, 'rules/leq.chr').
    Base = 'rules/leq', Extension = chr.

All but the last two work on the text alone, and touch no file.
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

%!  is_absolute_file_name(+Path)

is_absolute_file_name(Path) :-
    atomic(Path),
    sub_atom(Path, 0, _, _, /).

%!  absolute_file_name(+Spec, -Path, +Options)
%
%   Spec is a path or Alias(Path). Takes the options relative_to, extensions,
%   file_type, access, file_errors and solutions.

absolute_file_name(Spec, Path, Options) :-
    (   option(solutions(all), Options)
    ->  located(Spec, Options, Path)
    ;   located(Spec, Options, Found)
    ->  Path = Found
    ;   \+ option(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ).

located(Spec, Options, Path) :-
    spec_path(Spec, Relative),
    base_directory(Options, Directory),
    directory_file_path(Directory, Relative, Base),
    extension(Options, Extension),
    extended(Base, Extension, File),
    accessible(Options, File),
    absolute_file_name(File, Path).

spec_path(Spec, Path) :-
    must_be(nonvar, Spec),
    (   Spec =.. [Alias, Inner]
    ->  user:file_search_path(Alias, Parent),
        spec_path(Parent, Directory),
        spec_path(Inner, File),
        directory_file_path(Directory, File, Path)
    ;   format(atom(Path), "~w", [Spec])
    ).

base_directory(Options, Directory) :-
    (   option(relative_to(Place), Options)
    ->  (   exists_directory(Place)
        ->  Directory = Place
        ;   file_directory_name(Place, Directory)
        )
    ;   prolog_load_context(directory, Directory)
    ;   Directory = '.'
    ).

extension(Options, Extension) :-
    (   option(extensions(Extensions), Options)
    ->  member(Extension, Extensions)
    ;   option(file_type(Type), Options),
        memberchk(Type, [prolog, source])
    ->  member(Extension, [pl, prolog, ''])
    ;   Extension = ''
    ).

accessible(Options, File) :-
    (   option(file_type(directory), Options)
    ->  exists_directory(File)
    ;   option(access(Access), Options),
        memberchk(Access, [read, exist])
    ->  exists_file(File)
    ;   true
    ).

%!  working_directory(-Old, +New)
%
%   The directory belongs to the whole process, so New must be the same one.

working_directory(Old, New) :-
    absolute_file_name('.', Directory),
    directory_file_path(Directory, '', Old),
    (   absolute_file_name(New, Directory)
    ->  true
    ;   permission_error(change, working_directory, New)
    ).
