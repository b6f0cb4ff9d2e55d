package rulebook

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// This file finds how near a rule has come to firing. It works on copies of the constraints.

// Bounds on the work, and on what a query keeps for it.
const (
	keptRemovals = 256
	missMatches  = 1_000_000
	missGuards   = 10_000
	guardSteps   = 100_000
)

// KeepRemoved has the open query remember the first few constraints of each kind that rules
// remove. They are a list of kind(Example, Count, Removals), and each removal is Constraint-Label.
func KeepRemoved(m *core.Machine) {
	if s := stateOf(m); s.Explain {
		m.SetGlobal(s.roots+removedRoot, heap.Nil)
	}
}

var atomKind = term.Intern("kind")

func (s *state) logRemoval(m *core.Machine, node, label heap.Word) {
	all, constraint := m.Global(s.roots+removedRoot), m.Arg(node, nodeTerm)
	if all == 0 {
		return
	}
	kinds := all
	for kinds != heap.Nil && m.FunctorOf(m.Arg(m.Head(kinds), 0)) != m.FunctorOf(constraint) {
		kinds = m.Tail(kinds)
	}
	if kinds != heap.Nil && m.Arg(m.Head(kinds), 1) == heap.Int(keptRemovals) || !isSmall(m, constraint) {
		return
	}
	if kinds == heap.Nil {
		kinds = m.NewCons(m.NewStruct(atomKind, constraint, heap.Int(0), heap.Nil), all)
		m.SetGlobal(s.roots+removedRoot, kinds)
	}
	kind := m.Head(kinds)
	set(m, kind, 1, heap.Int(m.Arg(kind, 1).Int()+1))
	// The node itself would keep its derivation alive.
	set(m, kind, 2, m.NewCons(m.NewStruct(term.Minus, constraint, label), m.Arg(kind, 2)))
}

// Obstacle is what has kept a rule from firing.
type Obstacle uint8

// The obstacles, from the furthest miss to the nearest.
const (
	// NoPartner is a head that no constraint matches, given the others.
	NoPartner Obstacle = iota
	// FalseGuard is a goal of the guard that fails, and BadGuard one that raises an error.
	FalseGuard
	BadGuard
	// Blocked is an absence that does not hold.
	Blocked
	// Consumed is a constraint that another rule has removed.
	Consumed
	// Untried says that everything fits.
	Untried
)

// Miss is the nearest that a rule has come to firing.
type Miss struct {
	Obstacle Obstacle
	// Matched has the constraints that match heads.
	Matched []term.Term
	// Pos and Written are the part of the rule that is in the way, and Actual is that with its values.
	Pos             term.Position
	Written, Actual term.Term
	// By is the constraint that blocks an absence, and Remover the label of the rule that has removed Actual.
	By      term.Term
	Remover string
	// passed counts the goals of the guard that hold.
	passed int
}

func (a *Miss) isNearerThan(b *Miss) bool {
	return b == nil || cmp.Or(cmp.Compare(len(a.Matched), len(b.Matched)), cmp.Compare(a.passed, b.passed), cmp.Compare(a.Obstacle, b.Obstacle)) > 0
}

type candidate struct {
	term term.Term
	// remover is "" for one that is in the store.
	remover string
}

type missSearch struct {
	ctx        context.Context
	m          *core.Machine
	module     *core.Module
	rule       *rulemodel.Rule
	guardBinds bool
	candidates map[term.Indicator][]*candidate
	// chosen has a candidate or nil for each head so far.
	chosen          []*candidate
	best            *Miss
	matches, guards int
}

// NearestMisses returns one for each loaded rule of that name or number. Their terms are valid while
// the machine's present solution is. It runs guards, and undoes what they do.
func NearestMisses(ctx context.Context, m *core.Machine, name string) (misses []Miss, err error) {
	s := stateOf(m)
	defer catchAbort(&err)
	defer s.mute()()
	for _, p := range s.programs {
		if p.source == nil {
			continue
		}
		for _, r := range p.source.Rules {
			if ruleName(r.Label) == name {
				search := missSearch{ctx: ctx, m: m, module: m.Module(p.unit.Module), rule: r, guardBinds: p.source.GuardsBind}
				search.candidates = s.candidatesFor(m, p.unit.Module)
				search.extend(term.Substitution{}, 0)
				misses = append(misses, *search.best)
			}
		}
	}
	return misses, nil
}

// candidatesFor lists the stored constraints first, each kind oldest first.
func (s *state) candidatesFor(m *core.Machine, module term.Atom) map[term.Indicator][]*candidate {
	c, removers := newCopier(m), []string(nil)
	add := func(w heap.Word, remover string) {
		c.add(&Proof{}, step{reason: posted}, w)
		removers = append(removers, remover)
	}
	for _, stored := range m.Store.Since(&m.Heap, 0) {
		if entry := m.Store.Entry(&m.Heap, stored.Susp); entry.Module == module {
			add(entry.Term, "")
		}
	}
	for _, kind := range m.Items(cmp.Or(m.Global(s.roots+removedRoot), heap.Nil)) {
		for _, removal := range slices.Backward(m.Items(m.Arg(kind, 2))) {
			add(m.Arg(removal, 0), m.Arg(removal, 1).Atom().String())
		}
	}
	candidates := map[term.Indicator][]*candidate{}
	for i, p := range c.finish(s.QueryNames(m)).All {
		pi := term.IndicatorOf(p.Term)
		candidates[pi] = append(candidates[pi], &candidate{p.Term, removers[i]})
	}
	return candidates
}

// each calls found for the candidates, other than those taken, that match a pattern, until it returns false.
func (s *missSearch) each(pattern term.Term, values term.Substitution, taken []*candidate, found func(*candidate, term.Substitution) bool) {
	for _, c := range s.candidates[term.IndicatorOf(pattern)] {
		if s.m.Poll(); s.matches >= missMatches {
			return
		}
		s.matches++
		if more := maps.Clone(values); !slices.Contains(taken, c) && more.Match(pattern, c.term) && !found(c, more) {
			return
		}
	}
}

// extend tries the heads after those chosen, of which so many have been left without a partner.
func (s *missSearch) extend(values term.Substitution, skipped int) {
	heads, i := s.rule.Heads, len(s.chosen)
	// It is of use to go on if more heads may match than in the best miss, or if all may and more of the guard may hold.
	isOfUse := func(skipped int) bool {
		return s.best == nil || len(heads)-skipped > len(s.best.Matched) || skipped == 0 && s.best.Obstacle != Untried && s.guards < missGuards
	}
	if i == len(heads) {
		if miss := s.judge(values); miss.isNearerThan(s.best) {
			s.best = miss
		}
		return
	}
	s.each(heads[i].Term, values, s.chosen, func(c *candidate, values term.Substitution) bool {
		s.chosen = append(s.chosen[:i], c)
		s.extend(values, skipped)
		s.chosen = s.chosen[:i]
		return isOfUse(skipped)
	})
	if isOfUse(skipped+1) && (s.best == nil || s.matches < missMatches) {
		s.chosen = append(s.chosen[:i], nil)
		s.extend(values, skipped+1)
		s.chosen = s.chosen[:i]
	}
}

func (s *missSearch) judge(values term.Substitution) *Miss {
	miss, r := &Miss{Obstacle: Untried, Pos: s.rule.Pos}, s.rule
	blame := func(obstacle Obstacle, part rulemodel.Part, actual term.Term) *Miss {
		miss.Obstacle, miss.Pos, miss.Written, miss.Actual = obstacle, r.Span(part).Start, part.Term, actual
		return miss
	}
	for _, c := range s.chosen {
		if c != nil {
			miss.Matched = append(miss.Matched, c.term)
		}
	}
	if i := slices.Index(s.chosen, nil); i >= 0 {
		return blame(NoPartner, r.Heads[i].Part, values.Apply(r.Heads[i].Term))
	}
	s.guards++
	locked := term.VarTerms(miss.Matched...)
	goals, _ := term.Items(values.Apply(term.List(rulemodel.Terms(r.Guard)...)))
	// Each goal is shown with the first solution of those before it.
	for bound := (term.Substitution{}); miss.passed < len(goals); miss.passed++ {
		next, ok, err := s.solve(locked, goals[:miss.passed+1], goals)
		if err != nil {
			return blame(BadGuard, r.Guard[miss.passed], bound.Apply(goals[miss.passed]))
		} else if !ok {
			return blame(FalseGuard, r.Guard[miss.passed], bound.Apply(goals[miss.passed]))
		}
		bound = next
	}
	for _, absence := range r.Absences {
		if blockers := s.blockers(absence, values, nil); blockers != nil {
			miss.By = blockers[0].term
			return blame(Blocked, absence.Part, values.Apply(absence.Term))
		}
	}
	if i := slices.IndexFunc(s.chosen, func(c *candidate) bool { return c.remover != "" }); i >= 0 {
		miss.Remover = s.chosen[i].remover
		return blame(Consumed, r.Heads[i].Part, s.chosen[i].term)
	}
	return miss
}

// blockers returns stored constraints that fit an absence, beginning with those taken, or nil.
func (s *missSearch) blockers(absence rulemodel.Absence, values term.Substitution, taken []*candidate) (all []*candidate) {
	if len(taken) < len(absence.Heads) {
		s.each(absence.Heads[len(taken)].Term, values, taken, func(c *candidate, values term.Substitution) bool {
			if c.remover == "" {
				all = s.blockers(absence, values, append(slices.Clip(taken), c))
			}
			return all == nil
		})
		return all
	}
	tests := values.Apply(term.Conjunction(rulemodel.Terms(absence.Tests)...))
	// The tests may bind their own variables, but not those of the constraints.
	locked := term.VarTerms(slices.Collect(maps.Values(values))...)
	if _, ok, _ := s.solve(locked, []term.Term{tests}, nil); !ok {
		return nil
	}
	return taken
}

var atomGuard, atomCapture = term.Intern("$chr_guard"), term.Intern("with_output_to")

// solve runs goals as a guard, and returns the values that they give to the variables of shown.
func (s *missSearch) solve(locked, goals, shown []term.Term) (values term.Substitution, ok bool, err error) {
	m := s.m
	if s.guardBinds {
		locked = nil
	}
	base := m.Open(s.module, heap.Nil)
	defer base.Close()
	guard := atomGuard.Of(term.List(locked...), term.Colon.Of(s.module.Name, term.Conjunction(goals...)))
	vars, words := term.Vars(slices.Concat(locked, shown)...), map[*term.Var]heap.Word{}
	goal := m.Import(atomCapture.Of(term.New("string", &term.Var{}), guard), words)
	pins := m.Pins()
	for _, v := range vars {
		m.Pin(m.Import(v, words))
	}
	ok, tooLong, err := m.Open(m.System(), goal).NextWithin(guardSteps)
	if _, isThrown := err.(*term.Exception); err != nil && !isThrown || s.ctx.Err() != nil {
		panic(core.Abort{Err: cmp.Or(s.ctx.Err(), err)})
	}
	if tooLong {
		s.guards, err = missGuards, term.ResourceError("steps")
	}
	if !ok {
		return nil, false, err
	}
	names, values := map[heap.Word]*term.Var{}, term.Substitution{}
	for i, v := range vars {
		if w := m.Deref(m.Pinned(pins + i)); w.IsVar() && names[w] == nil {
			names[w] = v
		}
	}
	for i, v := range vars {
		values[v] = m.Export(m.Pinned(pins+i), names)
	}
	return values, true, nil
}
