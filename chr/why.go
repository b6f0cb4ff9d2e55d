package chr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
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
	for roots := slices.Clone(all); len(roots) > 0; {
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

var (
	errNoExplain = errors.New("chr: there are no derivations unless Config.Explain is set")
	atomProofs   = term.Intern("proofs")
)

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

// Why returns the derivation of a stored constraint that matches a pattern, which is written as for
// [System.Remove]. Of several it takes the oldest. It returns [ErrNoSolutions] if there is none, and
// needs [Config.Explain].
//
//	why, err := sys.Why(ctx, "can(?, ?).", user, doc)
//
// Snapshots and the journal hold no derivations. After a [System.Restore], the ordinary constraints are
// [Derivation.Incomplete], and the derived ones are explained from those. Finding that out takes time in
// proportion to the store: once, or at each call if the system writes or follows a journal.
func (s *System) Why(ctx context.Context, pattern string, args ...any) (*Derivation, error) {
	if err := s.enter(ctx); err != nil {
		return nil, err
	}
	defer s.gate.leave(nil)
	if !s.config.Explain {
		return nil, errNoExplain
	}
	r, err := s.startQuery(pattern, args)
	if err != nil {
		return nil, err
	}
	defer r.undo()
	// The pattern's variables are no names for those of the store.
	s.running = nil
	found, hasSought, err := r.why(ctx, func() []heap.Word {
		all := r.matching(r.query.Goal(), r.top)
		return all[:min(len(all), 1)]
	})
	// Keeping the derivations spares the next call the search, but no record of a journal could tell of it.
	if err == nil && hasSought && !s.inJournal() {
		err = r.commit(ctx)
	}
	if err != nil {
		return nil, err
	} else if len(found) == 0 {
		return nil, ErrNoSolutions
	}
	return found[0], nil
}

// why explains the constraints that choose returns. If it has had to seek support for derived ones, it leaves queries open.
func (r *run) why(ctx context.Context, choose func() []heap.Word) (found Derivations, hasSought bool, err error) {
	m, c := r.m, r.converter
	c.poll = m.Poll
	raised := watching(ctx, m, func() {
		susps := choose()
		proofs := rulebook.Explain(m, susps)
		if hasSought = rulebook.LacksSupport(m, proofs); hasSought {
			chosen := m.Pin(m.NewList(susps, heap.Nil))
			if err = rulebook.FindSupport(ctx, m); err != nil {
				return
			}
			proofs = rulebook.Explain(m, m.Items(m.Pinned(chosen)))
		}
		found = c.derivations(proofs)
	})
	return found, hasSought, r.converter.publicError(cmp.Or(raised, err))
}

// matching returns the suspensions that match a pattern, oldest first. Its own variables lie above top.
func (r *run) matching(pattern heap.Word, top int) (susps []heap.Word) {
	h := &r.m.Heap
	pattern, types := r.typesMatching(pattern)
	for _, t := range types {
		r.eachMatch(t, pattern, top, func(susp heap.Word) { susps = append(susps, susp) })
	}
	slices.SortFunc(susps, func(a, b heap.Word) int { return cmp.Compare(store.SerialOf(h, a), store.SerialOf(h, b)) })
	return susps
}

// aside lets ask use the machine at the current solution, and then undoes what it did.
func (q *Solutions) aside(ask func(*run) error) error {
	return q.inspect(func() error {
		r := q.run
		if !r.system.config.Explain {
			return errNoExplain
		}
		q.copyConstraints() // the machine may run
		defer r.m.Open(r.m.User(), heap.Nil).Close()
		return ask(r)
	})
}

// Why is [System.Why] for the store of the current solution, and returns all that match, oldest
// first. The pattern is text as for [System.QueryText], and _ matches everything. A variable
// that is named as one of the query's stands for that.
func (q *Solutions) Why(pattern string) (found Derivations, err error) {
	err = q.aside(func(r *run) error {
		parsed, err := syntax.Parse(pattern, r.system.readOptions())
		if err != nil {
			return err
		}
		words, top := map[*term.Var]heap.Word{}, r.m.Top
		for _, v := range parsed.Vars {
			if i := slices.IndexFunc(r.vars[:r.named], func(own *term.Var) bool { return own.Name == v.Name }); i >= 0 {
				words[v] = r.value(i)
			}
		}
		found, _, err = r.why(q.ctx, func() []heap.Word { return r.matching(r.m.Deref(r.m.Import(parsed.Term, words)), top) })
		return err
	})
	return found, err
}

// Miss says how near a rule has come to firing.
type Miss struct {
	Rule string
	// Matched has the constraints that match the most heads, and get furthest through the guard.
	Matched []string
	// Reason says what is in the way, as in "the guard N > 0 is false: -1 > 0". Pos is that part of the rule.
	Reason string
	Pos    Position
}

// WhyNot returns the nearest miss of each rule with this name or number, at the current solution. It
// tries the stored constraints, and the first 256 small ones of each kind that the query has removed,
// with the bindings that they have now. It runs guards, and gives up after 10,000 of them.
// It needs [Config.Explain].
func (q *Solutions) WhyNot(rule string) (misses []Miss, err error) {
	err = q.aside(func(r *run) error {
		found, err := rulebook.NearestMisses(q.ctx, r.m, rule)
		if err == nil && len(found) == 0 {
			return fmt.Errorf("there is no rule %s", rule)
		}
		for _, miss := range found {
			public := Miss{Rule: rule, Reason: r.converter.reason(miss), Pos: Position(miss.Pos)}
			for _, t := range miss.Matched {
				public.Matched = append(public.Matched, r.converter.brief(t))
			}
			misses = append(misses, public)
		}
		return err
	})
	return misses, err
}

func (c *converter) reason(miss rulebook.Miss) string {
	if miss.Obstacle == rulebook.Untried {
		return "the heads match and the guard holds, but no active constraint has tried them"
	}
	written, actual := c.brief(miss.Written), c.brief(miss.Actual)
	values := ": " + actual
	if written == actual {
		values = ""
	}
	switch miss.Obstacle {
	case rulebook.NoPartner:
		if values != "" {
			values = ", as " + actual
		}
		return "no constraint matches the head " + written + values
	case rulebook.FalseGuard:
		return "the guard " + written + " is false" + values
	case rulebook.BadGuard:
		return "the guard " + written + " raises an error" + values
	case rulebook.Blocked:
		return written + " does not hold, because of " + c.brief(miss.By)
	}
	return miss.Remover + " removed " + actual + " first"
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
