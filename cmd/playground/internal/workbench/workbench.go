// Package workbench does what the playground's page asks for, by the public API of chr and rrru.
// It knows nothing of browsers, so plain Go tests cover it. web/src/protocol.ts has its types again, for the page.
package workbench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gochr/gochr/chr"
)

// These keep a visitor's mistake from taking the browser with it. docs/playground.md lists them.
const (
	maxMemory = 256 << 20
	maxTime   = time.Minute
	// maxCheckTime is shorter, since nobody has asked for a check.
	maxCheckTime = 5 * time.Second
	maxOutput    = 100_000
)

// Request is one job. All but "next" start from a new system.
type Request struct {
	// Job is a key of jobs.
	Job     string `json:"job"`
	Program string `json:"program"`
	Query   string `json:"query"`
	// Unfold is the flag --unfold.
	Unfold bool `json:"unfold"`

	// Answers is how many answers "watch" and "why" go on for. With the same Seed they repeat a run
	// that uses random numbers.
	Answers int   `json:"answers"`
	Seed    int64 `json:"seed"`
	// "why" explains the constraint with this ID, as things stand at this Step.
	Step int   `json:"step"`
	ID   int64 `json:"id"`

	// Setup is for "measure", which runs it before the Query. In both, N is the size.
	Setup string `json:"setup"`
}

// Reply is news of a job. The last one is Done, and has the result.
type Reply struct {
	Output   string `json:"output,omitzero"`
	Progress string `json:"progress,omitzero"`
	Steps    []Step `json:"steps,omitzero"`

	Done bool `json:"done,omitzero"`
	// Problems were found in loading the program, and Error has ended the job.
	Problems []Problem `json:"problems,omitzero"`
	Error    *Problem  `json:"error,omitzero"`
	// Answer is nil if the query has failed. More says that it may have another.
	Answer *Answer `json:"answer,omitzero"`
	More   bool    `json:"more,omitzero"`
	// CutAt is the number of events at which a recording was cut, if it was.
	CutAt      int         `json:"cutAt,omitzero"`
	Why        []Premise   `json:"why,omitzero"`
	Unfolding  *Unfolding  `json:"unfolding,omitzero"`
	Curves     []Curve     `json:"curves,omitzero"`
	Confluence *Confluence `json:"confluence,omitzero"`
}

// Workbench does one job at a time. Its zero value works.
type Workbench struct {
	// open is the "run" whose query may have another answer.
	open *job
}

var jobs = map[string]func(*job) error{
	"check": (*job).check, "run": (*job).run, "watch": (*job).watch, "why": (*job).why,
	"unfold": (*job).unfold, "measure": (*job).measure, "confluence": (*job).confluence,
}

// Do passes the replies to a request to send.
func (w *Workbench) Do(request Request, send func(Reply)) {
	j, work, limit := newJob(request), jobs[request.Job], maxTime
	switch {
	case request.Job == "next" && w.open != nil:
		j, work = w.open, (*job).next
	case request.Job == "next":
		work = func(*job) error { return errors.New("the query is no longer open: run it again") }
	case request.Job == "run":
		if w.open != nil {
			w.open.cancel(nil)
		}
		w.open = j
	case request.Job == "check":
		limit = maxCheckTime
	case work == nil:
		work = func(*job) error { return fmt.Errorf("there is no %q to do", request.Job) }
	}
	j.send, j.result = send, Reply{Done: true}
	timer := time.AfterFunc(limit, func() { j.cancel(fmt.Errorf("stopped at the limit of %.0f seconds", limit.Seconds())) })
	err := work(j)
	if timer.Stop(); errors.Is(err, context.Canceled) {
		err = context.Cause(j.ctx)
	}
	if err != nil {
		j.result.Error = j.explain(err)
	}
	if j == w.open && !j.result.More {
		w.open = nil
	}
	if j != w.open {
		j.cancel(nil)
	}
	send(j.result)
}

// job is a request that is being worked on.
type job struct {
	Request
	source source
	ctx    context.Context
	cancel context.CancelCauseFunc

	send   func(Reply)
	result Reply
	// print takes what the program writes, and printed counts its bytes.
	print   func(string)
	printed int

	sys       *chr.System
	solutions *chr.Solutions
}

func newJob(request Request) *job {
	j := &job{Request: request, source: newSource(request.Program)}
	j.ctx, j.cancel = context.WithCancelCause(context.Background())
	j.print = func(text string) { j.send(Reply{Output: text}) }
	return j
}
