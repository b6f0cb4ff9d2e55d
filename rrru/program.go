package rrru

import (
	"context"
	"errors"

	"github.com/gochr/gochr/chr"
)

// Program is what a tool works on. Each tool loads it into a System of its own.
type Program struct {
	// Files are consulted in order.
	Files []string
	// Config sets up the System. Its FS, if any, has the files.
	Config chr.Config
	// Prepare, unless nil, is called before the files are loaded, for example
	// to register the Go predicates that they use.
	Prepare func(*chr.System) error
	// UnfoldAll treats the program as [UnfoldAll] does, and not as [Install].
	UnfoldAll bool
}

// system returns a System that has the Prolog side of a tool, and is ready for
// the program's files.
func (p Program) system(ctx context.Context, m mode, tool string) (*chr.System, error) {
	sys, err := chr.New(p.Config)
	if err != nil {
		return nil, err
	}
	if err := install(sys, m, p.UnfoldAll); err != nil {
		return nil, err
	}
	if err := sys.ConsultString(ctx, "rrru tool", tool); err != nil {
		return nil, err
	}
	if p.Prepare != nil {
		err = p.Prepare(sys)
	}
	return sys, err
}

// load consults each file, and joins the errors.
func (p Program) load(ctx context.Context, sys *chr.System) error {
	var errs []error
	for _, file := range p.Files {
		errs = append(errs, sys.Consult(ctx, file))
	}
	return errors.Join(errs...)
}
