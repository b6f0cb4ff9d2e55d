package chrcompiler

import (
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Options select variants of the generated code. The zero value is the default.
type Options struct {
	// Instrument adds the calls that tracing and profiling need. The stores stay
	// the same, so one variant can replace the other while a program runs.
	Instrument bool
	// ReportFirings adds only the call for each firing. Follow adds those that derivations and
	// the debugger need, and gives up last calls. See hooks.go.
	ReportFirings, Follow bool
	// CheckTypes has each call of a constraint check its declared types.
	CheckTypes bool
	// ID is passed to those calls, to tell the rules of different units apart.
	ID int
	// Disable switches optimisations off, as chr_option(disable, Name) does.
	Disable Optimization
}

// Optimization is a set of optimisations.
type Optimization uint

// The optimisations. None changes what the refined semantics determines.
const (
	Indexes Optimization = 1 << iota
	ArithmeticIndexes
	JoinOrder
	EmptyStores
	EarlyGuards
	PureGuards
	LateStorage
	DeadOccurrences
	UnwatchedArguments
	LightHistory
	LastCalls
	Chaining
	OrderedIndexes

	All Optimization = 1<<iota - 1
)

// Optimizations has the names that chr_option(disable, Name) takes.
var Optimizations = map[string]Optimization{
	"indexes":             Indexes,
	"arithmetic_indexes":  ArithmeticIndexes,
	"ordered_indexes":     OrderedIndexes,
	"join_order":          JoinOrder,
	"empty_stores":        EmptyStores,
	"early_guards":        EarlyGuards,
	"pure_guards":         PureGuards,
	"late_storage":        LateStorage,
	"dead_occurrences":    DeadOccurrences,
	"unwatched_arguments": UnwatchedArguments,
	"light_history":       LightHistory,
	"last_calls":          LastCalls,
	"chaining":            Chaining,
	"all":                 All,
}

func (c *compiler) uses(o Optimization) bool { return c.Options.Disable&o == 0 }

var onOff = []string{"on", "off"}

// optionValues has every option with the values it takes; nil stands for any.
// Most tune SWI-Prolog's compiler and mean nothing here.
var optionValues = map[string][]string{
	"check_guard_bindings": {"on", "off", "error"},
	"disable":              slices.Sorted(maps.Keys(Optimizations)),
	"debug":                onOff,
	"optimize":             {"full", "off", "experimental"},

	"mode": nil, "type_declaration": nil, "type_definition": nil, "never": nil,

	"ai_observation": nil, "check_impossible_rules": nil, "check_unnecessary_active": nil,
	"declare_stored_constraints": nil, "dynattr": nil, "experiment": nil,
	"functional_dependency_analysis": nil, "generate_debug_info": nil, "guard_simplification": nil,
	"guard_via_reschedule": nil, "ht_removal": nil, "inline_insertremove": nil,
	"late_allocation": nil, "line_numbers": nil, "mixed_stores": nil, "observation": nil,
	"occurrence_subsumption": nil, "reduced_indexing": nil, "reorder_heads": nil,
	"set_semantics_rule": nil, "solver_events": nil, "sss": nil, "storage_analysis": nil,
	"store": nil, "store_counter": nil, "stored": nil, "term_indexing": nil,
	"toplevel_show_store": nil, "verbosity": nil,
}

func isOptionName(t term.Term) bool {
	name, _ := t.(term.Atom)
	_, known := optionValues[name.String()]
	return known && name.String() != "never" // option(never, X) is a fact of the user's
}

func (c *compiler) setOption(item rulemodel.Item, option *term.Compound) {
	name, value := show(option.Args[0]), option.Args[1]
	values, known := optionValues[name]
	switch {
	case !known:
		c.warnf(item.At(option), "unknown CHR option %s is ignored%s", name,
			didYouMean(spelling.Nearest(name, slices.Sorted(maps.Keys(optionValues)))))
	case values != nil && !slices.Contains(values, show(value)):
		c.warnf(item.At(option), "CHR option %s is ignored: its value is %s, not one of %s",
			name, show(value), strings.Join(values, ", "))
	case name == "check_guard_bindings":
		c.guardsMayBind = show(value) == "off"
	case name == "debug":
		c.asksForSpeed = show(value) == "off"
	case name == "optimize":
		c.asksForSpeed = show(value) != "off"
	case name == "disable":
		c.Options.Disable |= Optimizations[show(value)]
	case name == "mode", name == "type_declaration":
		c.describeArguments(item, name, value)
	case name == "never":
		c.out.Source.Never = append(c.out.Source.Never, rulemodel.Item{Term: value, Pos: item.Pos})
	case name == "type_definition":
		c.defineTypeByOption(item, value)
	}
}
