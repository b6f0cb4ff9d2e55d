// Command gochr runs programs in Constraint Handling Rules and Prolog.
//
//	gochr FILE...            open a top level
//	gochr -g GOAL FILE...    run a goal
//	gochr -e QUERY FILE...   print the answer to a query
//
// Run gochr --help for the other commands and flags, and see docs/cli.md.
package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/gochr/gochr/chr"
)

// The exit statuses, besides those that a program gives to halt/1.
const (
	exitSuccess = 0
	exitFailure = 1
	exitError   = 2
	// exitInterrupted is what a shell reports for a process ended by Ctrl-C.
	exitInterrupted = 130
)

// A command takes the arguments after its name and returns the exit status.
type command func(args []string, stdin io.Reader, stdout, stderr io.Writer) int

var subcommands = map[string]command{
	"bench":      runBench,
	"check":      runCheck,
	"compile":    runCompile,
	"confluence": runConfluence,
	"explain":    runExplain,
	"unfold":     runUnfold,
}

func main() {
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run is the whole of gochr, apart from the process.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if i := firstOperand(args); i < len(args) {
		if subcommand, ok := subcommands[args[i]]; ok {
			return subcommand(slices.Concat(args[:i], args[i+1:]), stdin, stdout, stderr)
		}
	}
	return runProgram(args, stdin, stdout, stderr)
}

// firstOperand returns the index of the first argument that is neither a flag
// nor the value of one, or len(args) if there is none.
func firstOperand(args []string) int {
	flags := programFlags(new(options))
	flags.SetInterspersed(false)
	if flags.Parse(args) != nil || flags.ArgsLenAtDash() == 0 {
		return len(args)
	}
	return len(args) - flags.NArg()
}

// execution says how a system runs its code.
func execution(config chr.Config) string {
	if config.UsesJIT() {
		return "with machine code"
	}
	return "interpreted"
}

// version names this build. The go command stamps it from the module or the checkout.
func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("gochr %s %s/%s", release, runtime.GOOS, runtime.GOARCH)
}
