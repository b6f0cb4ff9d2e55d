package filesys

import (
	"errors"
	"io/fs"
	"os"
	"syscall"

	"github.com/gochr/gochr/internal/term"
)

// Error returns the exception for a failed action, such as open, on a kind of
// file, such as directory. As in SWI-Prolog, whatever is not about existence or
// resources is a permission error, and the context has the system's own words.
func Error(action, kind string, culprit term.Term, err error) *term.Exception {
	var formal term.Term = term.New("permission_error", term.Intern(action), term.Intern(kind), culprit)
	var detail term.Term = term.String(reason(err))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		formal, detail = term.New("existence_error", term.Intern(kind), culprit), &term.Var{}
	case errors.Is(err, syscall.ENOTDIR), errors.Is(err, syscall.EISDIR), errors.Is(err, syscall.EEXIST):
		formal = term.New("existence_error", term.Intern(kind), culprit)
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		formal = term.New("resource_error", term.Intern("max_files"))
	case err == fs.ErrPermission:
		detail = term.String("the sandbox does not allow it")
	}
	return &term.Exception{Ball: term.Error.Of(formal, term.New("context", &term.Var{}, detail)), Cause: err}
}

// reason leaves out the operation and the path, which the error term has.
func reason(err error) string {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err.Error()
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err.Error()
	}
	return err.Error()
}
