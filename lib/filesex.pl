:- module(files_ex,
          [ make_directory_path/1, ensure_directory/1, directory_member/3,
            copy_file/2, copy_directory/2, delete_directory_and_contents/1, delete_directory_contents/1,
            relative_file_name/3, link_file/3, chmod/2, set_time_file/3
          ]).

/** Whole directories, copies and links

    ?- make_directory_path('out/2024'), copy_file('rules.pl', 'out/2024'),
       directory_member(out, File, [recursive(true), extensions([pl])]).
    File = 'out/2024/rules.pl'.
*/

%!  make_directory_path(+Directory)
%!  ensure_directory(+Directory)
%
%   Make a directory unless it exists. The first makes those above it too.

make_directory_path(Directory) :-
    file_directory_name(Directory, Parent),
    (   ( exists_directory(Parent) ; same_file(Parent, Directory) )
    ->  true
    ;   make_directory_path(Parent)
    ),
    ensure_directory(Directory).

ensure_directory(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   make_directory(Directory)
    ).

%!  directory_member(+Directory, -Path, +Options)
%
%   Path is each file and directory in Directory. The options are recursive(Bool),
%   follow_links(Bool), hidden(Bool), extensions(List), file_type(Type),
%   access(Mode), matches(Wildcard), exclude(Wildcard), exclude_directory(Wildcard)
%   and file_errors(error).

directory_member(Directory, Path, Options) :-
    (   option(file_errors(error), Options)
    ->  true
    ;   exists_directory(Directory)
    ),
    below(Directory, [Directory], Options, Path).

% Above holds the directories on the way down, to which a link may lead back.
below(Directory, Above, Options, Path) :-
    entry(Directory, Name, Entry),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    (   wanted(Name, Entry, Options),
        Path = Entry
    ;   enters(Name, Entry, Options),
        \+ ( member(Outer, Above), same_file(Outer, Entry) ),
        below(Entry, [Entry|Above], Options, Path)
    ).

entry(Directory, Name, Path) :-
    directory_files(Directory, Names),
    member(Name, Names),
    Name \== '.',
    Name \== '..',
    directory_file_path(Directory, Name, Path).

wanted(Name, Path, Options) :-
    \+ ( member(Option, [matches(_), exclude(_), access(_), extensions(_), file_type(_)]),
         option(Option, Options),
         refuses(Option, Name, Path)
       ).

refuses(matches(Wildcard), Name, _) :- \+ wildcard_match(Wildcard, Name).
refuses(exclude(Wildcard), Name, _) :- wildcard_match(Wildcard, Name).
refuses(access(Mode), _, Path) :- \+ access_file(Path, Mode).
refuses(extensions(Extensions), Name, _) :-
    \+ ( member(Extension, Extensions), file_name_extension(_, Extension, Name) ).
refuses(file_type(directory), _, Path) :- \+ exists_directory(Path).
refuses(file_type(regular), _, Path) :- exists_directory(Path).
refuses(file_type(Type), Name, Path) :-
    ( file_names:type_extensions(Type, Extensions) -> true ; domain_error(file_type, Type) ),
    Extensions \== [],
    refuses(extensions(Extensions), Name, Path).

enters(Name, Path, Options) :-
    option(recursive(true), Options),
    exists_directory(Path),
    access_file(Path, read),
    \+ ( option(exclude_directory(Wildcard), Options), wildcard_match(Wildcard, Name) ),
    \+ ( option(follow_links(false), Options), read_link(Path, _, _) ).

%!  copy_file(+From, +To)
%
%   To is the new file, or the directory to put it in.

copy_file(From, To) :-
    (   exists_directory(To)
    ->  file_base_name(From, Name),
        directory_file_path(To, Name, Copy)
    ;   Copy = To
    ),
    (   same_file(From, Copy)
    ->  permission_error(overwrite, file, From)
    ;   true
    ),
    setup_call_cleanup(
        open(From, read, In, [type(binary)]),
        setup_call_cleanup(open(Copy, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out)),
        close(In)).

%!  copy_directory(+From, +To)
%
%   Lists all first, so To may be inside From.

copy_directory(From, To) :-
    findall(Path, directory_member(From, Path, [recursive(true), file_errors(error)]), Paths),
    ensure_directory(To),
    directory_file_path(From, '', Prefix),
    forall(( member(Path, Paths), atom_concat(Prefix, Relative, Path) ),
           ( directory_file_path(To, Relative, Copy), copy_entry(Path, Copy) )).

copy_entry(Path, Copy) :-
    (   exists_directory(Path)
    ->  ensure_directory(Copy)
    ;   copy_file(Path, Copy)
    ).

%!  delete_directory_and_contents(+Directory)
%!  delete_directory_contents(+Directory)
%
%   A link is deleted, and what it points to is left alone.

delete_directory_and_contents(Directory) :-
    (   link(Directory, Link)
    ->  delete_file(Link)
    ;   delete_directory_contents(Directory),
        delete_directory(Directory)
    ).

% With a slash at its end, the name of a link would stand for its target.
link(Path, Link) :-
    file_directory_name(Path, Parent),
    file_base_name(Path, Name),
    directory_file_path(Parent, Name, Link),
    read_link(Link, _, _).

delete_directory_contents(Directory) :-
    forall(entry(Directory, _, Path),
           (   exists_directory(Path)
           ->  delete_directory_and_contents(Path)
           ;   delete_file(Path)
           )).

%!  relative_file_name(?Path, +RelativeTo, ?Relative)
%
%   Relative leads to Path from the directory of the file RelativeTo, or from
%   RelativeTo itself if that ends in a slash.

relative_file_name(Path, RelativeTo, Relative) :-
    segments(RelativeTo, Segments),
    once(append(Base, [_], Segments)),
    (   nonvar(Path)
    ->  segments(Path, Target),
        steps(Base, Target, Steps),
        atomic_list_concat(Steps, /, Relative)
    ;   append(Base, [Relative], Steps),
        atomic_list_concat(Steps, /, Joined),
        absolute_file_name(Joined, Path)
    ).

segments(Path, Segments) :-
    absolute_file_name(Path, Absolute),
    atomic_list_concat(Segments, /, Absolute).

steps([Same|Base], [Same|Target], Steps) :-
    !,
    steps(Base, Target, Steps).
steps(Base, Target, Steps) :-
    findall('..', member(_, Base), Steps, Target).

%!  link_file(+Target, +Link, +Type)

link_file(Target, Link, Type) :-
    must_be(oneof([hard, symbolic]), Type),
    '$link_file'(Link, Target, Type).

%!  chmod(+File, +Change)
%
%   Change is Mode, +Mode or -Mode. A Mode is an integer, or an atom such as x or
%   gor: who (u by default, g or o), and what (r, w or x).

chmod(File, Change) :-
    '$file_mode'(File, Old, Old),
    (   Change = +Mode
    ->  mode_bits(Mode, Bits), New is Old \/ Bits
    ;   Change = -Mode
    ->  mode_bits(Mode, Bits), New is Old /\ \Bits
    ;   mode_bits(Change, New)
    ),
    '$file_mode'(File, _, New).

mode_bits(Mode, Bits) :-
    (   integer(Mode)
    ->  Bits = Mode
    ;   letter_sum(Mode, [u-0o100, g-0o10, o-0o1], Who),
        letter_sum(Mode, [r-4, w-2, x-1], What),
        (   Who =:= 0
        ->  Bits is 0o100 * What
        ;   Bits is Who * What
        )
    ).

letter_sum(Atom, Values, Sum) :-
    aggregate_all(sum(Value), ( member(Letter-Value, Values), once(sub_atom(Atom, _, _, _, Letter)) ), Sum).

%!  set_time_file(+File, ?Old, +New)
%
%   Old is a list of modified(Stamp). New may also have access(Stamp), and a Stamp
%   there may be `now`.

set_time_file(File, Old, New) :-
    time_file(File, Modified),
    maplist(old_time(Modified), Old),
    ( option(changed(_), New) -> permission_error(set, ctime, File) ; true ),
    maplist(new_time(New), [access(Access), modified(Time)], [Access, Time], [AccessStamp, Stamp]),
    (   var(AccessStamp), var(Stamp)
    ->  true
    ;   '$set_time_file'(File, AccessStamp, Stamp)
    ).

old_time(Modified, Option) :-
    (   Option = modified(Stamp)
    ->  Stamp = Modified
    ;   throw(error(unsupported('this option', Option), _))
    ).

new_time(New, Option, Time, Stamp) :-
    ignore(option(Option, New)),
    ( Time == now -> get_time(Stamp) ; Stamp = Time ).
