package rulebook

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file copies derivations out of the heap.

// Proof says why a constraint is there, or why a goal was called.
type Proof struct {
	// ID is 0 for a goal or an absence.
	ID   int64
	Term term.Term
	// Rule has no label if the constraint was posted.
	Rule     Rule
	Premises []*Proof
	// IsIncomplete says that the premises were not recorded, or have been left out.
	IsAbsence, IsRemoved, IsIncomplete bool
	// lacksSupport says that the constraint is from a snapshot, and has had no reason since.
	lacksSupport bool
}

// Proofs are some proofs with all that they lead to.
type Proofs struct {
	Roots, All []*Proof
	atoms      term.Holder
}

// copier makes Proofs, breadth first.
type copier struct {
	*Proofs
	m *core.Machine
	// steps and words run parallel to All.
	steps []step
	words []heap.Word
	made  map[step]*Proof
}

// step is a node with one of its reasons.
type step struct {
	node, reason heap.Word
	// isPast says that it lies below a firing of an ordinary rule, and so tells how things stood
	// then. Otherwise a derived premise has the support that it has now. Mixing the two could make a cycle.
	isPast bool
}

func newCopier(m *core.Machine) *copier {
	return &copier{Proofs: &Proofs{}, m: m, made: map[step]*Proof{}}
}

func (c *copier) add(p *Proof, at step, w heap.Word) *Proof {
	p.Rule, p.IsIncomplete = ruleOf(c.m, at.reason), at.reason == unknown
	c.All, c.steps, c.words = append(c.All, p), append(c.steps, at), append(c.words, w)
	return p
}

func (c *copier) derives(reason heap.Word) bool {
	return reason.IsStruct() && c.m.Arg(c.m.Arg(reason, reasonRule), ruleConclusions) != heap.Int(0)
}

func (c *copier) proofOf(at step) *Proof {
	at.isPast = at.isPast || !c.derives(at.reason)
	if m := c.m; c.made[at] == nil {
		p := &Proof{ID: m.Arg(at.node, nodeID).Int(), IsRemoved: m.Arg(at.node, nodeFate) == fateRemoved}
		p.lacksSupport = !p.IsRemoved && m.Arg(at.node, nodeReason) == unknown
		c.made[at] = c.add(p, at, m.Arg(at.node, nodeTerm))
	}
	return c.made[at]
}

func (c *copier) addRoot(node heap.Word) {
	c.Roots = append(c.Roots, c.proofOf(step{node: node, reason: c.m.Arg(node, nodeReason)}))
}

// addPremises stops once there are so many proofs.
func (c *copier) addPremises(limit int) {
	m := c.m
	for i := 0; i < len(c.All); i++ {
		p, at := c.All[i], c.steps[i]
		if m.Poll(); !at.reason.IsStruct() {
			continue
		}
		if p.IsIncomplete = len(c.All) >= limit; p.IsIncomplete {
			continue
		}
		for n := reasonHeads; n < len(m.Args(at.reason)); n += 2 {
			premise := step{m.Arg(at.reason, n), m.Arg(at.reason, n+1), at.isPast}
			if !at.isPast {
				premise.reason = m.Arg(premise.node, nodeReason)
			}
			p.Premises = append(p.Premises, c.proofOf(premise))
		}
		for _, absence := range m.Items(m.Arg(at.reason, reasonAbsences)) {
			p.Premises = append(p.Premises, c.add(&Proof{IsAbsence: true}, step{reason: posted}, absence))
		}
	}
}

// finish copies all the terms at once, so that what they share is not copied again and again.
// Variables that names lacks become _1, _2 and so on.
func (c *copier) finish(names map[heap.Word]*term.Var) *Proofs {
	list := c.m.NewList(c.words, heap.Nil)
	unnamed := 0
	for _, v := range c.m.Vars(list) {
		if names[v] == nil {
			unnamed++
			names[v] = &term.Var{Name: "_" + strconv.Itoa(unnamed)}
		}
	}
	rest := c.m.ExportFor(&c.atoms, list, names)
	for _, p := range c.All {
		p.Term, rest = term.Args(rest)[0], term.Args(rest)[1]
	}
	return c.Proofs
}

// Explain returns the derivations of stored constraints.
func Explain(m *core.Machine, susps []heap.Word) *Proofs {
	s, c := stateOf(m), newCopier(m)
	for _, susp := range susps {
		c.addRoot(s.nodeOf(m, susp))
	}
	c.addPremises(math.MaxInt)
	return c.finish(s.QueryNames(m))
}

// ExplainNow is Explain for an observer. It takes the constraints that have not been removed and
// whose IDs are wanted, oldest first. They include active ones that the code has yet to store.
func ExplainNow(m *core.Machine, wanted func(id int64) bool, withPremises bool) *Proofs {
	s, c := stateOf(m), newCopier(m)
	var nodes []heap.Word
	for _, stored := range m.Store.Since(&m.Heap, 0) {
		nodes = append(nodes, s.nodeOf(m, stored.Susp))
	}
	for frame := s.frame(m); frame != heap.Nil; frame = m.Arg(frame, frameParent) {
		if node := m.Arg(frame, frameNode); node != heap.Nil && m.Arg(node, nodeFate) == fateActive {
			nodes = append(nodes, node)
		}
	}
	slices.SortFunc(nodes, func(a, b heap.Word) int { return cmp.Compare(m.Arg(a, nodeID), m.Arg(b, nodeID)) })
	for _, node := range slices.Compact(nodes) {
		if m.Arg(node, nodeFate) != fateRemoved && wanted(m.Arg(node, nodeID).Int()) {
			c.addRoot(node)
		}
	}
	if withPremises {
		c.addPremises(math.MaxInt)
	}
	return c.finish(Names(m, c.words))
}

// A failure must be copied before backtracking takes it back, and nobody knows then whether it is the
// last. So a search that fails often keeps less of each.
const (
	fewFailures               = 100
	manyProofs, fewProofs     = 1000, 24
	largestTerm, deepestFrame = 256, 1000
)

var atomEllipsis = heap.Atom(term.Intern("..."))

// explainFailure returns the goal of a frame, and then those whose bindings woke a constraint on the way.
func (s *state) explainFailure(m *core.Machine, frame heap.Word) *Proofs {
	c, isWanted := newCopier(m), true
	for n := 0; frame != heap.Nil && n < deepestFrame && len(c.Roots) < fewProofs; n, frame = n+1, m.Arg(frame, frameParent) {
		kind := Kind(m.Arg(frame, frameKind).Int())
		if kind == Fire && isWanted {
			c.Roots = append(c.Roots, c.add(&Proof{}, step{reason: m.Arg(frame, frameReason), isPast: true}, m.Arg(frame, frameGoal)))
		}
		isWanted = kind == Wake
	}
	if s.failures++; s.failures <= fewFailures {
		c.addPremises(manyProofs)
	} else {
		c.addPremises(fewProofs)
	}
	for i, w := range c.words {
		c.words[i] = abridged(m, w)
	}
	return c.finish(s.QueryNames(m))
}

// LastFailure returns the goal of a rule's body that has failed, if no rule has done anything since.
// Its other roots are the goals whose bindings woke a constraint on the way, the innermost first.
func LastFailure(m *core.Machine) *Proofs { return stateOf(m).failure }

func isSmall(m *core.Machine, w heap.Word) bool {
	size := 0
	return m.Walk(w, func(heap.Word) bool { size++; return size <= largestTerm })
}

// abridged returns a goal with ... in place of its large arguments.
func abridged(m *core.Machine, goal heap.Word) heap.Word {
	if isSmall(m, goal) {
		return goal
	}
	args := slices.Clone(m.Args(goal))
	for i, arg := range args {
		if !isSmall(m, arg) {
			args[i] = atomEllipsis
		}
	}
	return m.NewStruct(m.FunctorOf(goal).LentName(), args...)
}

// LacksSupport reports whether the proofs have a derived constraint from a snapshot.
func LacksSupport(m *core.Machine, proofs *Proofs) bool {
	marks := stateOf(m).derivedBy
	return slices.ContainsFunc(proofs.All, func(p *Proof) bool {
		return p.lacksSupport && slices.ContainsFunc(marks, func(mark chrcompiler.Propagation) bool { return mark.Heads[0] == term.IndicatorOf(p.Term) })
	})
}

// FindSupport gives each derived constraint a derivation from the stored ones, within the open query.
// Nobody hears of the firings.
func FindSupport(ctx context.Context, m *core.Machine) error {
	s := stateOf(m)
	defer s.mute()()
	return s.deriveAnew(ctx, m)
}
