% An access policy that can revoke. A right passes from a group to its members,
% and goes when its last reason does. SWI-Prolog does not run this file: see
% docs/extensions.md.
%
%   gochr -g 'office, readers(plan, Who), print(Who), nl' examples/access.pl
%   gochr -g 'office, revoke(staff, plan), readers(plan, Who), print(Who), nl' examples/access.pl

:- use_module(library(chr)).
:- chr_constraint
    user/1, banned/1,
    grant/2,        % grant(UserOrGroup, Document)
    within/2,       % within(UserOrGroup, Group)
    revoke/2, leave/2, unban/1.
:- chr_derived has/2, can/2.

granted   @ grant(Who, Doc) ==> has(Who, Doc).
inherited @ has(Group, Doc), within(Who, Group) ==> has(Who, Doc).
allowed   @ has(Who, Doc), user(Who), \+ banned(Who) ==> can(Who, Doc).

% Each command removes every copy of its fact, and then itself.
revoke(Who, Doc) \ grant(Who, Doc) <=> true.
revoke(_, _) <=> true.
leave(Who, Group) \ within(Who, Group) <=> true.
leave(_, _) <=> true.
unban(Who) \ banned(Who) <=> true.
unban(_) <=> true.

%!  readers(+Doc, -Users) is det.
readers(Doc, Users) :-
    findall(User, find_chr_constraint(can(User, Doc)), Found),
    sort(Found, Users).

office :-
    user(ann), user(bob), user(cy),
    within(ann, editors), within(editors, staff), within(bob, staff), within(cy, staff),
    grant(staff, plan), grant(cy, plan).
