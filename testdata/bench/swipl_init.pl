% Read by SWI-Prolog before each benchmark: CHR programs that choose no option get its best code.
:- create_prolog_flag(optimize, full, []).
