package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/gochr/gochr/chr"
)

// defaultDepth is where SWI-Prolog abbreviates answers too.
const defaultDepth = 10

const banner = `
End a query with a full stop. After an answer, ; asks for another. help. says more.
Ctrl-C stops a query, make. reloads changed files, and halt. or Ctrl-D exits.
`

const choiceHelp = `  ; or space    look for another answer
  . or Enter    stop
  w             write this answer in full
  p             abbreviate it again`

// toplevel reads queries and prints their answers.
type toplevel struct {
	*session
	in *input
}

// interact loads the program and opens a top level, unless the program halts or
// has an entry point of its own.
func (s *session) interact(stdin io.Reader) error {
	t := toplevel{session: s}
	person := isTerminal(stdin)
	if person && isTerminal(s.stdout.to) && editingSupported() {
		t.in = &input{source: newEditor(s.stdout, t.complete)}
	} else {
		t.in = &input{source: newPlainSource(stdin, s.stdout, person)}
	}
	defer t.in.source.close()
	if person || s.debug {
		s.attachDebugger(t.in, person)
	}
	if err := s.start(t.in); err != nil {
		return err
	}
	err := t.supervise(s.runBatch)
	if person && err == errInterrupted && !s.hasEntryPoint(context.Background()) {
		s.complain("", err)
	} else if err != nil {
		return err
	}
	s.hadToplevel = true
	if !person {
		return t.loop()
	}
	if !s.quiet {
		s.stderr.line(version() + banner)
	}
	// A person has seen the load errors, and has had the chance to mend them.
	defer func() { s.faulty = false }()
	return t.loop()
}

// supervise runs the program, which may read from the top level's input.
func (t toplevel) supervise(work func(context.Context) error) error {
	return t.bounded(func(ctx context.Context) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		t.in.ctx, t.in.interrupt = ctx, cancel
		return t.explainStop(ctx, work(ctx))
	})
}

// loop answers queries until the input ends or one of them halts.
func (t toplevel) loop() error {
	for {
		query, err := t.in.readQuery()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		err = t.answer(query)
		if _, halted := errors.AsType[*chr.HaltError](err); halted {
			return err
		}
		if err == errInterrupted {
			t.complain("", err)
		} else if err != nil {
			t.complain("error: ", withHint(query, err))
		}
		if err := t.stdout.line(""); err != nil {
			return err
		}
	}
}

// answer shows the solutions of a query for as long as more are asked for.
func (t toplevel) answer(query string) error {
	depth, showStore, keepStore := t.answerDepth(), !t.hasFlag("chr_toplevel_show_store", "false"), t.hasFlag("toplevel_mode", "recursive")
	// The query outlives each search for a solution, which alone is timed.
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	solutions, err := t.open(ctx, query)
	if err != nil {
		return err
	}
	defer solutions.Close()

	for choice := chooseNext; choice != chooseStop; {
		var answer chr.Answer
		err := t.supervise(func(limit context.Context) (err error) {
			defer context.AfterFunc(limit, cancel)()
			answer, err = chosenAnswer(solutions, choice, depth)
			return cmp.Or(limit.Err(), err)
		})
		if err == chr.ErrNoSolutions {
			return t.stdout.line("false.")
		} else if err != nil {
			return err
		}
		if !showStore {
			answer.Constraints = nil
		}
		choice = t.offer(answer.String(), solutions.More())
	}
	// Stopping runs the cleanup handlers that are left.
	return t.supervise(func(limit context.Context) error {
		defer context.AfterFunc(limit, cancel)()
		if keepStore {
			return solutions.Commit()
		}
		return solutions.Close()
	})
}

// chosenAnswer returns the next answer, or the current one again.
func chosenAnswer(solutions *chr.Solutions, choice choice, depth int) (chr.Answer, error) {
	if choice == chooseNext && !solutions.Next() {
		return chr.Answer{}, cmp.Or(solutions.Err(), chr.ErrNoSolutions)
	}
	if choice == chooseFull {
		depth = 0
	}
	return solutions.Answer(depth)
}

// offer shows an answer and, if there may be more, asks what to do next.
func (t toplevel) offer(answer string, more bool) choice {
	t.stdout.begin(answer)
	choice := chooseStop
	if more {
		choice = t.in.readChoice()
	}
	ending := [...]string{
		chooseStop:  fullStop(answer),
		chooseNext:  " ;",
		chooseFull:  " [write]",
		chooseShort: " [print]",
		chooseHelp:  "\n" + choiceHelp,
	}
	io.WriteString(t.stdout, ending[choice]+"\n")
	return choice
}

// answerDepth is max_depth in the Prolog flag answer_write_options. As in
// SWI-Prolog, setting the flag without that option turns abbreviation off.
func (t toplevel) answerDepth() int {
	var found struct{ Depth int }
	err := t.sys.QuerySolution(context.Background(), `
		current_prolog_flag(answer_write_options, _Options),
		( lists:memberchk(max_depth(Depth), _Options) -> true ; Depth = 0 )`).Scan(&found)
	if err != nil {
		return defaultDepth
	}
	return max(found.Depth, 0)
}

func (t toplevel) hasFlag(name, value chr.Atom) bool {
	return t.sys.QuerySolution(context.Background(), "current_prolog_flag(?, ?)", name, value).Err() == nil
}
