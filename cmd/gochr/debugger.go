package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gochr/gochr/chr"
)

const debugPrompt = "debug> "

const debugHelp = `  step, s or Enter    go to the next event
  next, n             go past the body of this rule, or all that this constraint does
  continue, c         run to the end of the query
  continue NAME       run until that rule fires, or that constraint (name or name/arity) is inserted or woken
  store               list the constraints, each with its number
  why                 show the derivations of this event's constraints
  why NUMBER          show that of one constraint; a name does too
  abort, a            end the query`

var errAborted = errors.New("aborted")

// debugger shows events, and asks what to do at those that chr_leash/1 has named.
type debugger struct {
	*session
	in *input
	// echoes says that no terminal shows the prompts and the commands.
	echoes bool
	// until, if not nil, hides the events before the first that it accepts.
	until func(chr.Event) bool
}

// attachDebugger must come before start.
func (s *session) attachDebugger(in *input, person bool) {
	s.debugger = &debugger{session: s, in: in, echoes: !person}
	s.adjust = func(config *chr.Config) { config.Debugger = s.debugger.hear }
}

// runDebugged is runBatch for --debug. The program and the debugger share standard input.
func (s *session) runDebugged(stdin io.Reader) error {
	person := isTerminal(stdin)
	t := toplevel{s, &input{source: newPlainSource(stdin, s.stderr, person)}}
	defer t.in.source.close()
	s.attachDebugger(t.in, person)
	if err := s.start(t.in); err != nil {
		return err
	}
	return t.supervise(s.runBatch)
}

func never(chr.Event) bool { return false }

// hear is a chr.Config.Debugger.
func (d *debugger) hear(e chr.Event) error {
	if d.until != nil && !d.until(e) {
		return nil
	}
	stops := e.Leashed || d.until != nil
	d.until = nil
	d.stderr.line(describeEvent(e))
	for stops {
		line, err := d.readCommand()
		if err == io.EOF {
			d.until = never
			return nil
		} else if err != nil {
			return err
		}
		command, argument, _ := strings.Cut(strings.TrimSuffix(strings.TrimSpace(line), "."), " ")
		if command == "abort" || command == "a" {
			return errAborted
		}
		stops = !d.obey(e, command, strings.TrimSpace(argument))
	}
	return nil
}

func (d *debugger) readCommand() (line string, err error) {
	if line, d.in.pending = d.in.pending, ""; strings.TrimSpace(line) == "" {
		line, err = d.in.source.readLine(d.in.ctx, debugPrompt)
	}
	if d.echoes && err == nil {
		d.stderr.line(strings.TrimSpace(debugPrompt + line))
	}
	return line, err
}

// obey reports whether the program is to go on.
func (d *debugger) obey(e chr.Event, command, argument string) (goesOn bool) {
	switch command {
	case "", "s", "step":
		return true
	case "n", "next":
		d.until = func(later chr.Event) bool { return isPast(e, later) }
		return true
	case "c", "continue":
		if d.until = never; argument != "" {
			d.until = func(later chr.Event) bool { return concerns(later, argument) }
		}
		return true
	case "store":
		d.showStore(e)
	case "why":
		d.showWhy(e, argument)
	default:
		d.stderr.line(debugHelp)
	}
	return false
}

// isPast reports whether an event is outside what an earlier one began.
func isPast(begun, later chr.Event) bool {
	switch begun.Kind {
	case chr.EventFire:
		return later.Depth <= begun.Depth
	case chr.EventInsert, chr.EventWake:
		// The rules that a constraint fires have its own depth.
		return later.Depth < begun.Depth || later.Depth == begun.Depth && later.Kind != chr.EventFire
	}
	return true
}

// concerns reports whether an event fires the rule of this name, or activates a constraint of it.
func concerns(e chr.Event, name string) bool {
	if e.Kind == chr.EventInsert || e.Kind == chr.EventWake {
		return isNamed(e.Constraints[0], name)
	}
	return e.Kind == chr.EventFire && e.Rule == name
}

func (d *debugger) showStore(e chr.Event) {
	all := e.Store()
	for _, c := range all {
		d.stderr.line(fmt.Sprintf("  #%d %s", c.ID, c.Text))
	}
	if len(all) == 0 {
		d.stderr.line("  the store is empty")
	}
}

func (d *debugger) showWhy(e chr.Event, which string) {
	asked := e.Constraints
	if which != "" {
		asked = slices.DeleteFunc(e.Store(), func(c chr.Instance) bool {
			return strconv.FormatInt(c.ID, 10) != strings.TrimPrefix(which, "#") && !isNamed(c, which)
		})
	}
	var found chr.Derivations
	for _, c := range asked {
		if why := e.Why(c.ID); why != nil {
			found = append(found, why)
		}
	}
	text := cmp.Or(found.String(), "no such constraint is in the store; store lists those that are")
	d.stderr.line("  " + strings.ReplaceAll(text, "\n", "\n  "))
}

// isNamed reports whether a constraint has this name, name/arity or text.
func isNamed(c chr.Instance, name string) bool {
	return name == c.Name || name == c.Name+"/"+strconv.Itoa(c.Arity) || strings.ReplaceAll(name, " ", "") == strings.ReplaceAll(c.Text, " ", "")
}

// describeEvent returns a line as of the trace, after the event's number and its depth.
func describeEvent(e chr.Event) string {
	var text string
	for i, c := range e.Constraints {
		if i > 0 && i == e.Kept {
			text += ` \ `
		} else if i > 0 {
			text += ", "
		}
		text += c.Text
	}
	switch rule := fmt.Sprintf("rule %s (line %d): ", e.Rule, e.Pos.Line); {
	case e.Kind == chr.EventFire:
		text = rule + text
	case e.Kind == chr.EventFail:
		text = rule + e.Goal
	case e.Kind == chr.EventUndo:
		text = fmt.Sprintf("events %d to %d", e.BackTo+1, e.Seq-1)
	case e.Kind == chr.EventRemove && e.Rule == "":
		text += " for lack of support"
	}
	const deepestIndent = 20
	return fmt.Sprintf("[%d] %s%-6s %s", e.Seq, strings.Repeat("  ", min(e.Depth, deepestIndent)), e.Kind, text)
}
