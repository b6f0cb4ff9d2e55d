package builtin

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// inertFlags are flags that change what SWI-Prolog does, and change nothing here.
// After each come the values that describe what gochr does anyway. Any other
// value earns a warning.
const inertFlags = `access_level=user agc_close_streams=false agc_margin allow_dot_in_atom=false
	allow_variable_name_as_functor=false answer_format=~p autoload=true character_escapes=true
	character_escapes_unicode=false color_term=true compile_meta_arguments=false cpu_count debug=false
	debug_on_error=false debug_on_interrupt=false debug_term_position=false debugger_show_context=false
	debugger_write_options determinism_error=error editor emulated_dialect=swi encoding=utf8
	error_ambiguous_stream_pair file_name_case_handling file_name_variables=false file_search_cache_time=0
	fileerrors=true float_format float_rounding=to_nearest float_underflow=ignore gc=true gc_thread=false
	generate_debug_info=false heartbeat=0 history iso=false last_call_optimisation=true
	max_rational_size max_rational_size_action message_context message_language=default
	mitigate_spectre=false on_error=status on_warning=print optimise=true,false optimise_debug=false
	optimise_unify=true packs=false print_write_options prompt_alternatives_on=determinism
	protect_static_code=false qcompile=false,never quasi_quotations=false report_error=true
	sandboxed_load=false shared_table_space shift_check=false stack_limit stream_type_check=loose
	table_incremental=false table_monotonic table_shared=false table_space table_subsumptive=false tmp_dir
	toplevel_extra_white_line=true toplevel_goal toplevel_list_wfs_residual_program=false
	toplevel_name_variables=true toplevel_print_anon=false toplevel_print_factorized=false toplevel_prompt
	toplevel_residue_vars=false toplevel_var_size trace_gc=false tty_control user_flags=silent var_prefix=false
	verbose_autoload=false verbose_file_search=false verbose_load=silent,false
	warn_override_implicit_import=true write_attributes=ignore`

var inertValues = sync.OnceValue(func() map[string][]string {
	values := map[string][]string{}
	for entry := range strings.FieldsSeq(inertFlags) {
		name, list, _ := strings.Cut(entry, "=")
		values[name] = strings.Split(list, ",")
	}
	return values
})

// alternatives says what to do in place of setting a flag.
var alternatives = map[string]string{
	"stack_limit": "; the limit is set with --max-memory, or Config.MaxMemory",
	"encoding":    "; open/4 takes an encoding",
	"debug":       "; chr_trace/0 shows what rules do",
}

// answerOptions are the options that answers are always written with, besides a depth.
var answerOptions = []string{"quoted(true)", "numbervars(true)", "spacing(next_argument)", "attributes(portray)", "portray(true)", "portray(false)"}

// ignoredPart returns the part of a flag's new value that has no effect, or "".
func ignoredPart(name term.Atom, value term.Term) string {
	text := func(t term.Term) string { return syntax.Format(t, syntax.WriteOptions{}) }
	if name.String() == "answer_write_options" {
		options, _ := term.Items(value)
		for _, option := range options {
			if shown := text(option); !strings.HasPrefix(shown, "max_depth(") && !slices.Contains(answerOptions, shown) {
				return shown
			}
		}
	} else if values, inert := inertValues()[name.String()]; inert && !slices.Contains(values, text(value)) {
		return text(value)
	}
	return ""
}

// warnIfIgnored may run a query.
func warnIfIgnored(m *core.Machine, name term.Atom, value term.Term) {
	if part := ignoredPart(name, value); part != "" {
		warn(m, fmt.Sprintf("setting the flag %s to %s has no effect in gochr%s", name, part, alternatives[name.String()]))
	}
}

// warn gives a warning, at the clause being loaded if there is one. It runs a query.
func warn(m *core.Machine, text string) {
	position := &term.Var{}
	loading := term.Arrow.Of(term.New("$load_position", position), term.New("$load_diagnostic", term.Intern("warning"), position, term.String(text)))
	running := term.New("print_message", term.Intern("warning"), term.New("format", term.String("~s"), term.List(term.String(text))))
	if _, _, err := m.Solve(m.Ctx(), m.System(), term.Semicolon.Of(loading, running)); err != nil {
		core.Rethrow(err)
	}
}
