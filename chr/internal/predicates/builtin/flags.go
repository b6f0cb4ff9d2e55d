package builtin

import (
	"cmp"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installFlags(m *core.Machine) {
	m.DefineNondet("current_prolog_flag", 2, currentFlag)
	m.DefineReentrant("set_prolog_flag", 2, setFlag)
	m.DefineReentrant("create_prolog_flag", 3, createFlag)
}

// flagRule is what create_prolog_flag/3 has said of a flag. The zero value allows anything.
type flagRule struct {
	readOnly bool
	// kind is a key of flagKinds.
	kind string
}

// flagKinds tests the values for each type of flag but term, which takes all.
var flagKinds = map[string]func(*core.Machine, heap.Word) bool{
	"boolean": func(_ *core.Machine, w heap.Word) bool { return booleanSynonyms[w] != nil },
	"atom":    func(_ *core.Machine, w heap.Word) bool { return w.IsAtom() },
	"integer": (*core.Machine).IsInteger,
	"float":   (*core.Machine).IsNumber,
}

func (r flagRule) check(m *core.Machine, value heap.Word) {
	if fits := flagKinds[r.kind]; fits != nil && !fits(m, value) {
		panic(m.TypeError(strings.Replace(r.kind, "boolean", "bool", 1), value))
	}
}

func createFlag(m *core.Machine, a []heap.Word) bool {
	name := m.NeedAtom(a[0])
	access, _ := option(m, a[2], "access")
	rule := flagRule{readOnly: access == atom("read_only")}
	if kind, ok := option(m, a[2], "type"); ok {
		if rule.kind = m.NeedAtom(kind).String(); flagKinds[rule.kind] == nil && rule.kind != "term" {
			panic(m.DomainError("prolog_flag_type", kind))
		}
	}
	if keep, _ := option(m, a[2], "keep"); keep != heap.Atom(term.True) || flagValue(m, name) == nil {
		rule.check(m, a[1])
		// The old rule does not apply, since a file that creates a flag may be loaded again.
		assignFlag(m, a, flagRule{})
		delete(stateOf(m).flagRules, name)
	}
	if rule != (flagRule{}) {
		stateOf(m).flagRules[name] = rule
	}
	return true
}

// access says what setting a flag may do.
type access uint8

const (
	// free flags hold any value, though inertFlags may have a warning for it.
	free access = iota
	// fixed flags choose a behaviour of which there is only one, so they can
	// only be set to the value that they have.
	fixed
	readOnly
)

type flag struct {
	value  term.Term
	access access
}

// doubleQuotes is kept by each module, not among the flags.
var doubleQuotes = term.Intern("double_quotes")

var (
	occursCheckFlag     = term.Intern("occurs_check")
	toplevelModeFlag    = term.Intern("toplevel_mode")
	preferRationalsFlag = term.Intern("prefer_rationals")
)

// compatibleVersion is the SWI-Prolog that programs are told they run on.
const compatibleVersion = 9_00_04

var defaultFlags = func() map[term.Atom]flag {
	flags := map[term.Atom]flag{}
	for name, f := range map[string]flag{
		"bounded":                   {term.False, readOnly},
		"max_integer":               {term.Int(math.MaxInt64), readOnly},
		"min_integer":               {term.Int(math.MinInt64), readOnly},
		"max_tagged_integer":        {term.Int(heap.MaxInt), readOnly},
		"min_tagged_integer":        {term.Int(heap.MinInt), readOnly},
		"max_arity":                 {term.Int(heap.MaxArity), readOnly},
		"integer_rounding_function": {term.Intern("toward_zero"), readOnly},
		"dialect":                   {term.Intern("swi"), readOnly},
		"version":                   {term.Int(compatibleVersion), readOnly},
		"version_data":              {term.New("swi", term.Int(9), term.Int(0), term.Int(4), term.Nil), readOnly},
		"gochr":                     {term.True, readOnly},
		"threads":                   {term.False, readOnly},
		"table_incremental":         {term.False, fixed},
		"table_shared":              {term.False, fixed},
		"table_subsumptive":         {term.False, fixed},
		"max_answers_for_subgoal":   {term.Intern("infinite"), fixed},
		"max_table_answer_size":     {term.Intern("infinite"), fixed},
		"max_table_subgoal_size":    {term.Intern("infinite"), fixed},
		"unix":                      {boolean(runtime.GOOS != "windows"), readOnly},
		"windows":                   {boolean(runtime.GOOS == "windows"), readOnly},
		"occurs_check":              {term.False, free},
		"prefer_rationals":          {term.False, free},
		"rational_syntax":           {term.Intern("compatibility"), fixed},
		"char_conversion":           {term.False, fixed},
		"back_quotes":               {term.Intern("codes"), fixed},
		"float_overflow":            {term.Error, fixed},
		"float_zero_div":            {term.Error, fixed},
		"float_undefined":           {term.Error, fixed},
		"unknown":                   {term.Error, free},
		"iso":                       {term.False, free},
		"debug":                     {term.False, free},
		"optimise":                  {term.False, free},
		"generate_debug_info":       {term.False, free},
		"last_call_optimisation":    {term.True, free},
		"gc":                        {term.True, free},
		"verbose":                   {term.Intern("normal"), free},
		"encoding":                  {term.Intern("utf8"), free},
		"toplevel_mode":             {term.Intern("backtracking"), free},
		"argv":                      {term.List(term.Intern("gochr")), free},
	} {
		flags[term.Intern(name)] = f
	}
	return flags
}()

func boolean(b bool) term.Atom {
	if b {
		return term.True
	}
	return term.False
}

func byName(a, b term.Atom) int { return cmp.Compare(a.String(), b.String()) }

// flagValue returns nil if there is no such flag.
func flagValue(m *core.Machine, name term.Atom) term.Term {
	if name == doubleQuotes {
		return term.Intern(m.Context().DoubleQuotes.String())
	}
	if value, ok := stateOf(m).flags[name]; ok {
		return value
	}
	return defaultFlags[name].value
}

// IsFlagSet reports whether a flag that a program has made is true.
func IsFlagSet(m *core.Machine, name term.Atom) bool { return stateOf(m).flags[name] == term.True }

func currentFlag(m *core.Machine, a []heap.Word) core.Redo {
	if !a[0].IsVar() {
		value := flagValue(m, m.NeedLentAtom(a[0]))
		return m.Done(value != nil && m.Unify(a[1], m.Import(value, nil)))
	}
	names := slices.AppendSeq([]term.Atom{doubleQuotes}, maps.Keys(defaultFlags))
	names = slices.AppendSeq(names, maps.Keys(stateOf(m).flags))
	slices.SortFunc(names, byName)
	var rows [][]term.Term
	for _, name := range slices.Compact(names) {
		rows = append(rows, []term.Term{name, flagValue(m, name)})
	}
	return eachRow(rows)
}

func setFlag(m *core.Machine, a []heap.Word) bool {
	return assignFlag(m, a, stateOf(m).flagRules[m.NeedAtom(a[0])])
}

// assignFlag gives the flag a[0] the value a[1], if the rule allows that.
func assignFlag(m *core.Machine, a []heap.Word, rule flagRule) bool {
	name := m.NeedAtom(a[0])
	if !m.Ground(a[1]) {
		panic(term.InstantiationError())
	}
	if name == doubleQuotes {
		quotes, ok := syntax.ParseQuotes(m.NeedLentAtom(a[1]).String())
		if !ok {
			panic(m.DomainError("double_quotes", a[1]))
		}
		m.Context().DoubleQuotes = quotes
		return true
	}
	f, value := defaultFlags[name], m.Export(a[1], nil)
	rule.check(m, a[1])
	if f.value == term.True || f.value == term.False || rule.kind == "boolean" {
		value = booleanSynonyms[a[1]]
	}
	switch {
	case f.access == readOnly || rule.readOnly:
		panic(term.PermissionError("modify", "flag", name))
	case f.access == fixed && value != f.value:
		panic(unsupportedValue(name, m.Export(a[1], nil)))
	case name == occursCheckFlag && a[1] == heap.Atom(term.Error):
		panic(unsupportedValue(name, term.Error))
	case value == nil:
		panic(m.TypeError("bool", a[1]))
	case name == toplevelModeFlag && a[1] != atom("backtracking") && a[1] != atom("recursive"):
		panic(m.DomainError("toplevel_mode", a[1]))
	case name == unknownFlag:
		allowUnknown(m, a[1])
	case name == occursCheckFlag:
		m.SetOccursCheck(value == term.True)
	case name == preferRationalsFlag:
		m.Arith.PreferRationals = value == term.True
	}
	flags, old := stateOf(m).flags, flagValue(m, name)
	m.Charge(treeBytes(value) - treeBytes(flags[name]))
	if flags[name] = value; old == nil || !term.Equal(old, value) {
		warnIfIgnored(m, name, value)
	}
	return true
}

func unsupportedValue(flag term.Atom, value term.Term) *term.Exception {
	return unsupportedError("this value of the flag", term.Equals.Of(flag, value))
}

var booleanSynonyms = map[heap.Word]term.Term{
	atom("true"): term.True, atom("on"): term.True,
	atom("false"): term.False, atom("off"): term.False,
}

// treeBytes estimates the memory that a tree takes; a nil tree takes none.
func treeBytes(t term.Term) (bytes int64) {
	term.Walk(t, func(t term.Term) bool {
		switch t := t.(type) {
		case nil:
			return false
		case *term.BigInt:
			bytes += int64(t.Value().BitLen() / 8)
		case *term.Rational:
			bytes += int64((t.Value().Num().BitLen() + t.Value().Denom().BitLen()) / 8)
		case term.String:
			bytes += int64(len(t))
		}
		bytes += entryBytes
		return true
	})
	return bytes
}
