package workbench

import (
	"errors"
	"fmt"
	"io"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru"
)

// fileName is the only file that the program can see: itself.
const fileName = "program.pl"

func (j *job) config() chr.Config {
	return chr.Config{
		Sandbox: true, FS: fstest.MapFS{fileName: {Data: []byte(j.Program)}}, MaxMemory: maxMemory,
		Stdout: j, Stderr: j, Report: j.report,
	}
}

// silent returns a configuration that drops what the program writes.
func (j *job) silent() chr.Config {
	config := j.config()
	config.Stdout, config.Stderr = io.Discard, io.Discard
	return config
}

// Write takes the program's output, up to the limit.
func (j *job) Write(p []byte) (int, error) {
	room := maxOutput - j.printed
	if j.printed += len(p); len(p) <= room {
		j.print(string(p))
	} else if room >= 0 {
		j.print(fmt.Sprintf("%s\n[Output after the first %d kB is dropped.]\n", p[:room], maxOutput/1000))
	}
	return len(p), nil
}

// start makes the system.
func (j *job) start(config chr.Config) (err error) {
	if j.sys, err = chr.New(config); err != nil {
		return err
	}
	if j.Unfold {
		return rrru.UnfoldAll(j.sys)
	}
	return rrru.Install(j.sys)
}

// load consults the program, and opens the query. Like the command, it goes on after a mistake in the program.
func (j *job) load() (err error) {
	// Stop ends the whole engine, and would lose what is in a buffer.
	if err := j.sys.Post(j.ctx, "set_stream(user_output, buffer(false))"); err != nil {
		return err
	}
	if err := j.unreported(j.sys.Consult(j.ctx, fileName)); err != nil {
		return err
	}
	j.solutions, err = j.sys.QueryText(j.ctx, j.Query)
	return err
}

// unreported drops the errors of a load that are among the problems, and returns what stopped it, if anything did.
func (j *job) unreported(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		all := joined.Unwrap()
		err = all[len(all)-1]
	}
	if _, isMistake := errors.AsType[*chr.Error](err); isMistake && j.isFaulty() {
		return nil
	}
	return err
}

// check does what gochr check does.
func (j *job) check() error {
	if err := j.inspect(); err != nil {
		return err
	}
	findings, _, err := rrru.Review(j.ctx, j.sys, rrru.Program{Files: []string{fileName}, Config: j.silent()})
	for _, f := range findings {
		if f.Fault {
			j.note(severityError, f.Pos, f.Message)
		} else {
			j.note(severityNote, f.Pos, f.Message)
		}
	}
	return err
}

// inspect loads the program without running its goals.
func (j *job) inspect() error {
	if err := j.start(j.silent()); err != nil {
		return err
	}
	return j.unreported(j.sys.Check(j.ctx, fileName))
}
