package chr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

var errNoExplain = errors.New("chr: there are no derivations unless Config.Explain is set")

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

// why explains the constraints that choose returns. A derived one from a snapshot has no derivation, so the
// deriving rules must run again to find one. hasSought says that they have, in queries that are still open.
func (r *run) why(ctx context.Context, choose func() []heap.Word) (found Derivations, hasSought bool, err error) {
	m, c := r.m, r.converter
	c.poll = m.Poll
	err = watching(ctx, m, func() error {
		susps := choose()
		proofs := rulebook.Explain(m, susps)
		if hasSought = rulebook.LacksSupport(m, proofs); hasSought {
			chosen := m.Pin(m.NewList(susps, heap.Nil))
			if err := rulebook.FindSupport(ctx, m); err != nil {
				return err
			}
			proofs = rulebook.Explain(m, m.Items(m.Pinned(chosen)))
		}
		found = c.derivations(proofs)
		return nil
	})
	return found, hasSought, r.converter.publicError(err)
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
