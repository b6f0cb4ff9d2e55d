:- module(file_names,
          [ file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3,
            is_absolute_file_name/1, absolute_file_name/3, working_directory/2, prolog_to_os_filename/2,
            tmp_file/2, tmp_file_stream/3
          ]).

/** Taking file names apart

    ?- file_name_extension(Base, Extension, 'rules/leq.chr').
    Base = 'rules/leq', Extension = chr.

The first five work on the text alone, and touch no file.
*/

%!  file_base_name(+Path, -Name)
%!  file_directory_name(+Path, -Directory)

file_base_name(Path, Name) :-
    split_path(Path, _, Name).

file_directory_name(Path, Directory) :-
    split_path(Path, Directory, _).

split_path(Path, Directory, Name) :-
    path_atom(Path, Atom),
    trimmed(Atom, Trimmed),
    (   Trimmed == (/)
    ->  Directory-Name = (/)-(/)
    ;   last_position(Trimmed, /, Before, After)
    ->  sub_atom(Trimmed, _, After, 0, Name),
        Length is Before + 1,
        sub_atom(Trimmed, 0, Length, _, Parent),
        trimmed(Parent, Directory)
    ;   Directory-Name = '.'-Trimmed
    ).

path_atom(Path, Atom) :-
    atom_string(Path, String),
    atom_string(Atom, String).

trimmed(Path, Trimmed) :-
    (   atom_concat(Shorter, /, Path), Shorter \== ''
    ->  trimmed(Shorter, Trimmed)
    ;   Trimmed = Path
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
%   file_type, access, expand, file_errors and solutions.

absolute_file_name(Spec, Options, Path) :-
    is_list(Options), \+ is_list(Path),
    !,
    % This is the order of Quintus Prolog.
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    (   option(solutions(all), Options)
    ->  located(Spec, Options, Path)
    ;   located(Spec, Options, Found)
    ->  Path = Found
    ;   \+ option(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ).

located(Spec, Options, Path) :-
    spec_path(Spec, Pattern),
    (   option(expand(true), Options)
    ->  expand_file_name(Pattern, Matches),
        member(Relative, Matches)
    ;   Relative = Pattern
    ),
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
    ;   is_list(Spec)
    ->  path_atom(Spec, Path)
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
    ;   option(file_type(Type), Options)
    ->  ( type_extensions(Type, Extensions) -> true ; domain_error(file_type, Type) ),
        ( member(Extension, Extensions) ; Extension = '' )
    ;   Extension = ''
    ).

type_extensions(prolog, [pl, prolog]).
type_extensions(source, [pl, prolog]).
type_extensions(executable, [so]).
type_extensions(qlf, [qlf]).
type_extensions(txt, []).
type_extensions(regular, []).
type_extensions(directory, []).

accessible(Options, File) :-
    option(access(Access), Options, none),
    (   option(file_type(directory), Options)
    ->  exists_directory(File)
    ;   ( option(file_type(regular), Options) ; \+ memberchk(Access, [none, search]) )
    ->  \+ exists_directory(File)
    ;   true
    ),
    access_file(File, Access).

%!  working_directory(-Old, +New)
%
%   The directory belongs to this system. The process's own never changes.

working_directory(Old, New) :-
    '$working_directory'(Old, New).

%!  prolog_to_os_filename(?Path, ?OsPath)
%
%   Every supported system accepts forward slashes, so the two are the same.

prolog_to_os_filename(Path, OsPath) :-
    (   var(Path)
    ->  path_atom(OsPath, Path)
    ;   path_atom(Path, OsPath)
    ).

%!  tmp_file(+Base, -File)
%
%   File is a new name in the directory for temporary files. If such a file still
%   exists at halt, it is deleted.

tmp_file(Base, File) :-
    '$tmp_file'(Base, File),
    delete_at_halt(File).

%!  tmp_file_stream(+Encoding, -File, -Stream)
%!  tmp_file_stream(-File, -Stream, +Options)
%
%   Opens a temporary file that only its owner can read. The options are those
%   of open/4 and extension(Extension).

tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  open_temporary(First, Second, Third)
    ;   open_temporary(Second, Third, [encoding(First)])
    ).

open_temporary(File, Stream, Options) :-
    '$tmp_file'(stream, Base),
    option(extension(Extension), Options, ''),
    extended(Base, Extension, File),
    (   option(encoding(binary), Options)
    ->  Settings = [type(binary)]
    ;   Settings = Options
    ),
    open(File, write, Stream, ['$private'(true)|Settings]),
    delete_at_halt(File).

delete_at_halt(_).
