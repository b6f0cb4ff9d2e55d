package chr

import (
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
	"github.com/ichiban/prolog/engine"
)

// Derivation says why a constraint is there. It is a copy, which stays valid whatever its System
// does next. A premise that is used twice is the same *Derivation, and none leads back to itself.
type Derivation struct {
	// Constraint is the constraint with the bindings that it has now, and Text is that written out, in
	// the query's names for variables. ID is that of its [Instance].
	Constraint engine.Term
	Text       string
	ID         int64
	// Rule is the name or number of the rule whose body added it, or "" if it was posted. Pos is where
	// that rule starts.
	Rule string
	Pos  Position
	// Premises has the constraints that matched the rule's heads, in their order, and then its absences.
	Premises []*Derivation
	// Removed says that it has left the store since.
	Removed bool
	// Absent marks a head with \+, which is the Constraint.
	Absent bool
	// Incomplete says that its premises are not known. Without a Rule, it came from a snapshot or a
	// journal, or before the debugger started. With one, it is where a long [Failure] was cut.
	Incomplete bool
}

// String returns the derivation as an indented tree, without a final newline.
func (d *Derivation) String() string { return Derivations{d}.String() }

// LogValue has log/slog show the derivation as its String.
func (d *Derivation) LogValue() slog.Value { return slog.StringValue(d.String()) }

// Derivations are several derivations, which may share premises.
type Derivations []*Derivation

// deepestIndent keeps the text of a long chain from growing with the square of its length.
const deepestIndent = 24

// String returns one tree after another. It gives the premises of each constraint once.
func (all Derivations) String() string {
	type place struct {
		*Derivation
		depth int
	}
	var lines []string
	shown := map[*Derivation]bool{}
	for roots := all; len(roots) > 0; {
		var deferred Derivations
		for todo := []place{{roots[0], 0}}; len(todo) > 0; {
			d := todo[len(todo)-1]
			if todo = todo[:len(todo)-1]; d.Derivation == nil {
				continue
			}
			line := strings.Repeat("  ", d.depth) + d.line()
			switch {
			case len(d.Premises) == 0:
			case shown[d.Derivation]:
				line += ", see above"
			case d.depth == deepestIndent:
				line, deferred = line+", see below", append(deferred, d.Derivation)
			default:
				shown[d.Derivation] = true
				for _, premise := range slices.Backward(d.Premises) {
					todo = append(todo, place{premise, d.depth + 1})
				}
			}
			lines = append(lines, line)
		}
		if roots = roots[1:]; len(deferred) > 0 {
			roots = append(deferred, roots...)
		}
	}
	return strings.Join(lines, "\n")
}

func (d *Derivation) line() string {
	text := d.Text + "  "
	switch {
	case d.Absent:
		return text + "absent"
	case d.Rule != "":
		text += fmt.Sprintf("by rule %s (%s:%d)", d.Rule, d.Pos.File, d.Pos.Line)
	case d.Incomplete:
		text += "origin not recorded"
	default:
		text += "posted"
	}
	if d.Removed {
		text += ", since removed"
	}
	if d.Incomplete && d.Rule != "" {
		text += ", premises left out"
	}
	return text
}

var atomProofs = term.Intern("proofs")

func (c *converter) derivations(proofs *rulebook.Proofs) (roots Derivations) {
	if len(proofs.All) == 0 {
		return nil
	}
	trees := make([]term.Term, len(proofs.All))
	public := make(map[*rulebook.Proof]*Derivation, len(trees))
	for i, p := range proofs.All {
		trees[i], public[p] = p.Term, new(Derivation)
	}
	terms := c.ToHostSparingly(atomProofs.Of(trees...), c.poll).(engine.Compound)
	for i, p := range proofs.All {
		if c.poll != nil {
			c.poll()
		}
		d := public[p]
		*d = Derivation{
			Constraint: terms.Arg(i), Text: c.brief(p.Term), ID: p.ID, Rule: p.Rule.Name(), Pos: Position(p.Rule.Start),
			Removed: p.IsRemoved, Absent: p.IsAbsence, Incomplete: p.IsIncomplete,
		}
		for _, premise := range p.Premises {
			d.Premises = append(d.Premises, public[premise])
		}
	}
	for _, p := range proofs.Roots {
		roots = append(roots, public[p])
	}
	// The proofs hold the atoms of their terms.
	runtime.KeepAlive(proofs)
	return roots
}

// Failure is the error of a call that has failed because a rule did, if [Config.Explain] is set.
// It matches [ErrNoSolutions] with errors.Is.
type Failure struct {
	// Goal is the last goal of a rule's body that failed, as things stood when it was called. Its Rule
	// and Premises are those of that firing.
	Goal *Derivation
	// Wakers are the goals of other bodies whose bindings woke a constraint on the way, the latest first.
	Wakers Derivations
}

// Error names the rule and the goal on its first line, and then shows what led there.
func (f *Failure) Error() string {
	text := fmt.Sprintf("%v: rule %s (%s:%d) failed at %s", ErrNoSolutions, f.Goal.Rule, f.Goal.Pos.File, f.Goal.Pos.Line, f.Goal.Text)
	text += "\n  " + strings.ReplaceAll(Derivations(f.Goal.Premises).String(), "\n", "\n  ")
	if len(f.Wakers) > 0 {
		text += "\nafter a wake-up by\n  " + strings.ReplaceAll(f.Wakers.String(), "\n", "\n  ")
	}
	return text
}

// Unwrap returns [ErrNoSolutions].
func (*Failure) Unwrap() error { return ErrNoSolutions }

// failure explains why next has just found no solution, or returns nil.
func (r *run) failure() *Failure {
	proofs := rulebook.LastFailure(r.m)
	if proofs == nil {
		return nil
	}
	goals := r.converter.derivations(proofs)
	return &Failure{goals[0], goals[1:]}
}

// Failure says why Next has returned false, if a rule is the reason and [Config.Explain] is set.
// Otherwise it returns nil.
func (q *Solutions) Failure() *Failure {
	if q == nil {
		return nil
	}
	return q.failure.Load()
}
