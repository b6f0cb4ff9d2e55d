package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/gochr/gochr/chr"
)

const programUsage = `gochr runs programs in Constraint Handling Rules and Prolog.

Usage:
  gochr [flags] FILE...            load the files and open a top level
  gochr [flags] -g GOAL FILE...    run a goal once
  gochr [flags] -e QUERY FILE...   print a query's bindings and leftover constraints
  gochr check FILE...              report mistakes without running the program
  gochr confluence FILE...         find out whether the order of rules matters
  gochr explain FILE... GOAL       say why each constraint is left, or why the goal fails
  gochr compile FILE...            print the Prolog that the rules compile to
  gochr unfold FILE... GOAL        print the unfolded rules that a goal uses
  gochr bench [FILE...]            time recursions with and without unfolding

Arguments after -- go to the program, in the Prolog flag argv.
The exit status is 0 if the goal succeeds, 1 if it fails and 2 after an error.

Example:
  gochr -e 'leq(A, B), leq(B, C)' examples/leq.pl
`

// options is a parsed command line.
type options struct {
	files, argv []string

	// What to run.
	goals     []string
	queries   []string
	toplevel  string
	all, json bool
	statePath string

	// How to run it.
	engine                engineFlag
	jit                   jitFlag
	paths                 pathFlag
	maxMemory             sizeFlag
	timeout               timeoutFlag
	trace, profile, quiet bool
	unfoldAll, why        bool
	strict, debug         bool

	version bool
	// errorsOnly hides the warnings about source files.
	errorsOnly bool
}

// newFlagSet returns flags that leave all reporting to parseFlags.
func newFlagSet(name string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flags
}

// programFlags returns the flags of gochr without a subcommand.
func programFlags(o *options) *pflag.FlagSet {
	flags := newFlagSet("gochr")
	flags.StringArrayVarP(&o.goals, "goal", "g", nil, "run `GOAL` once; may be repeated")
	flags.StringArrayVarP(&o.queries, "eval", "e", nil, "print the answer to `QUERY`; may be repeated")
	flags.BoolVar(&o.all, "all", false, "with -e, print every answer")
	flags.BoolVar(&o.json, "json", false, "with -e, print each answer as a line of JSON")
	flags.StringVarP(&o.toplevel, "toplevel", "t", "", "end with `GOAL`: halt exits, prolog opens the top level")
	flags.Func("state", "restore the store from `FILE` first, and save it there after success", func(path string) error {
		if o.statePath = path; path == "" {
			return errors.New("expected the name of a file")
		}
		return nil
	})
	flags.BoolVar(&o.trace, "trace", false, "show each insert, wake, fire and remove")
	flags.BoolVar(&o.debug, "debug", false, "step through the rules; h at the prompt lists the commands")
	flags.BoolVar(&o.profile, "profile", false, "print the tries and firings of each rule")
	o.addSystemFlags(flags)
	flags.BoolVar(&o.version, "version", false, "print the version")
	return flags
}

// addSystemFlags adds the flags that apply whenever files are loaded.
func (o *options) addSystemFlags(flags *pflag.FlagSet) {
	o.engine = nativeEngine
	flags.VarP(&o.paths, "path", "p", "find the files of an alias in a folder, as `ALIAS=DIR`; may be repeated")
	flags.BoolVar(&o.strict, "strict", false, "refuse calls of what nothing defines, and check declared types")
	flags.BoolVar(&o.unfoldAll, "unfold", false, "unfold every recursion that can gain, without a directive")
	flags.Var(&o.engine, "engine", "run on `ENGINE`: native, or host for ichiban's VM")
	flags.Var(&o.jit, "jit", "compile to machine code `WHEN`: auto (once code is hot), off or always")
	flags.Var(&o.maxMemory, "max-memory", "limit the program's data to `SIZE`, by default less under ulimit or in a small container")
	flags.Lookup("max-memory").DefValue = "2GiB"
	flags.Var(&o.timeout, "timeout", "stop after `DURATION`, such as 500ms, 10s or 2m")
	flags.BoolVarP(&o.quiet, "quiet", "q", false, "print no banner or informational messages")
}

// parseFlags reports whether the command should go on. If not, it has printed
// the help or the mistake, and returns the exit status.
func parseFlags(flags *pflag.FlagSet, usage string, args []string, stdout, stderr io.Writer) (status int, ok bool) {
	help := flags.BoolP("help", "h", false, "print this help")
	if err := cmp.Or(missingDash(flags, args), flags.Parse(args)); err != nil {
		return usageError(flags, stderr, err), false
	}
	if *help {
		fmt.Fprintf(stdout, "%s\nFlags:\n%s", usage, flags.FlagUsages())
	}
	return exitSuccess, !*help
}

// missingDash finds a long flag that was given one dash. It would otherwise be
// taken for a letter and its value: -timeout for -t imeout.
func missingDash(flags *pflag.FlagSet, args []string) error {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		var flag *pflag.Flag
		switch {
		case !strings.HasPrefix(args[i], "-") || name == "":
		case strings.HasPrefix(args[i], "--"):
			flag = flags.Lookup(name)
		case flags.Lookup(name) != nil:
			return fmt.Errorf("unknown flag -%s; did you mean --%s?", name, name)
		case len(name) == 1:
			flag = flags.ShorthandLookup(name)
		}
		if flag != nil && flag.NoOptDefVal == "" && !hasValue {
			i++
		}
	}
	return nil
}

// usageError reports a mistake in the command line.
func usageError(flags *pflag.FlagSet, stderr io.Writer, err error) int {
	fmt.Fprintf(stderr, "gochr: %v\nRun '%s --help' for usage.\n", err, flags.Name())
	return exitError
}

// takeOperands divides what is not a flag into files and the program's arguments.
func (o *options) takeOperands(flags *pflag.FlagSet) {
	o.files = flags.Args()
	if dash := flags.ArgsLenAtDash(); dash >= 0 {
		o.files, o.argv = o.files[:dash], o.files[dash:]
	}
}

func (o *options) validate() error {
	switch {
	case o.all && o.queries == nil:
		return errors.New("--all needs a query: give one with -e")
	case o.json && o.queries == nil:
		return errors.New("--json needs a query: give one with -e")
	}
	return nil
}

// config returns the settings of a system, without its streams.
func (o *options) config() chr.Config {
	return chr.Config{
		MaxMemory:  int64(o.maxMemory),
		HostEngine: o.engine == hostEngine,
		JIT:        chr.JIT(o.jit),
		Strict:     o.strict,
		Trace:      o.trace,
		Profile:    o.profile,
	}
}

// engineFlag is the value of --engine.
type engineFlag string

const (
	nativeEngine engineFlag = "native"
	hostEngine   engineFlag = "host"
)

func (e *engineFlag) String() string { return string(*e) }
func (e *engineFlag) Type() string   { return "engine" }

func (e *engineFlag) Set(text string) error {
	if *e = engineFlag(text); *e != nativeEngine && *e != hostEngine {
		return errors.New("the engines are native and host")
	}
	return nil
}

// jitFlag is the value of --jit.
type jitFlag chr.JIT

var jitNames = []string{chr.JITAuto: "auto", chr.JITOff: "off", chr.JITAlways: "always"}

func (j *jitFlag) String() string { return jitNames[*j] }
func (j *jitFlag) Type() string   { return "when" }

func (j *jitFlag) Set(text string) error {
	n := slices.Index(jitNames, text)
	if n < 0 {
		return errors.New("the choices are auto, off and always")
	}
	*j = jitFlag(n)
	return nil
}

// pathFlag is the values of --path, in order.
type pathFlag []aliasPath

type aliasPath struct{ alias, directory string }

func (p *pathFlag) String() string { return "" }
func (p *pathFlag) Type() string   { return "path" }

// Set takes several folders in one value, separated as in the variable PATH.
func (p *pathFlag) Set(text string) error {
	alias, list, _ := strings.Cut(text, "=")
	if alias == "" || list == "" {
		return errors.New("expected an alias and a folder, such as library=/usr/lib/swi-prolog/library")
	}
	for _, directory := range filepath.SplitList(list) {
		if !aliased.MatchString(directory) {
			if info, err := os.Stat(directory); err != nil || !info.IsDir() {
				return fmt.Errorf("%s is not a folder", directory)
			}
			directory, _ = filepath.Abs(directory) // fails only if Stat would
		}
		*p = append(*p, aliasPath{alias, directory})
	}
	return nil
}

// aliased matches a folder that is given within another alias, as in library(clp).
var aliased = regexp.MustCompile(`^([a-z]\w*)\((.+)\)$`)

// addTo puts the folders in file_search_path/2.
func (p pathFlag) addTo(sys *chr.System) error {
	for _, path := range p {
		goal, args := "assertz(user:file_search_path(?, ?))", []any{chr.Atom(path.alias), chr.Atom(path.directory)}
		if parts := aliased.FindStringSubmatch(path.directory); parts != nil {
			goal = "Alias = ?, Folder =.. [?, ?], assertz(user:file_search_path(Alias, Folder))"
			args = []any{args[0], chr.Atom(parts[1]), chr.Atom(parts[2])}
		}
		if err := sys.Post(context.Background(), goal, args...); err != nil {
			return err
		}
	}
	return nil
}

// timeoutFlag is the value of --timeout. Zero is no limit.
type timeoutFlag time.Duration

func (t *timeoutFlag) Type() string { return "duration" }

func (t *timeoutFlag) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeoutFlag) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("expected a number and a unit, such as 500ms, 10s or 2m")
	}
	*t = timeoutFlag(d)
	return nil
}
