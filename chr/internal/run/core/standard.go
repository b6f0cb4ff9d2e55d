package core

import (
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// standardPredicates are the built-ins that a running program cannot replace:
// those of ISO Prolog, and a few that every program calls. Data may take the name
// of any other, as name/2 and succ/2 often do.
var standardPredicates = func() map[string]bool {
	set := map[string]bool{}
	for pi := range strings.FieldsSeq(`
		</2 =../2 =:=/2 =</2 ==/2 =\=/2 >/2 >=/2 @</2 @=</2 @>/2 @>=/2 \=/2 \==/2 abolish/1 acyclic_term/1 arg/3
		asserta/1 assertz/1 at_end_of_stream/0 at_end_of_stream/1 atom/1 atom_chars/2 atom_codes/2 atom_concat/3
		atom_length/2 atomic/1 bagof/3 callable/1 char_code/2 char_conversion/2 clause/2 close/1 close/2 compare/3
		compound/1 copy_term/2 current_char_conversion/2 current_input/1 current_op/3 current_output/1
		current_predicate/1 current_prolog_flag/2 discontiguous/1 dynamic/1 findall/3 float/1 flush_output/0
		flush_output/1 forall/2 format/2 format/3 functor/3 get_byte/1 get_byte/2 get_char/1 get_char/2 get_code/1
		get_code/2 ground/1 halt/0 halt/1 initialization/1 integer/1 is/2 keysort/2 length/2 multifile/1 nl/0 nl/1
		nonvar/1 number/1 number_chars/2 number_codes/2 numbervars/3 once/1 op/3 open/3 open/4 peek_byte/1 peek_byte/2
		peek_char/1 peek_char/2 peek_code/1 peek_code/2 phrase/2 phrase/3 predicate_property/2 put_byte/1 put_byte/2
		put_char/1 put_char/2 put_code/1 put_code/2 read/1 read/2 read_term/2 read_term/3 repeat/0 retract/1
		retractall/1 set_input/1 set_output/1 set_prolog_flag/2 set_stream_position/2 setof/3 sort/2 stream_property/2
		sub_atom/5 subsumes_term/2 term_variables/2 unify_with_occurs_check/2 var/1 write/1 write/2 write_canonical/1
		write_canonical/2 write_term/2 write_term/3 writeq/1 writeq/2`) {
		set[pi] = true
	}
	return set
}()

// CheckChangeable raises an error if changing p would replace a standard
// built-in. A source file may do that, and the predicate is then the program's.
func CheckChangeable(p *Proc) {
	if (!p.IsDefined() || p.Module.Library && !p.Dynamic) && standardPredicates[p.Indicator.String()] {
		panic(term.PermissionError("modify", "static_procedure", p.Term()))
	}
}
