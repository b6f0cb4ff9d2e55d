package unfoldlink

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// entrances returns the predicates through which a recursion is called.
func (s *state) entrances(n name) []*core.Proc {
	procs := []*core.Proc{s.proc(n)}
	if activation := s.rules[n].activation; activation.Name != term.Nil {
		procs = append(procs, s.proc(name{n.module, activation}))
	}
	return procs
}

// discard removes what was generated for a recursion.
func (s *state) discard(n name) {
	for _, generated := range s.decisions[n].generated {
		s.m.RemoveClauses(s.proc(generated), nil)
	}
	if len(s.decisions[n].generated) > 0 {
		s.m.SetGlobalForever(s.keptRoot, 0)
	}
	delete(s.decisions, n)
}

func (s *state) derive(n name, early bool, allowance int) unfolding.Plan {
	s.discard(n)
	request, v := s.requests[n], s.view(n.module)
	request.Indicator, request.Early, request.Allowance = n.Indicator, early, allowance
	request.Account, request.Profiled = s.account(n), s.profiled
	plan := s.planner(v, request)
	_, isConstraint := s.rules[n]
	in := installation{state: s, module: v.module, ofRules: isConstraint}
	// If memory runs out on the way, the next call discards what there is.
	defer func() { s.decisions[n] = in.decision }()
	in.install(n, plan)
	if len(plan.Front) > 0 {
		*countdown(s.m, heap.Int(int64(request.Account))) = -mostCredit
	}
	if in.postponed = plan.Postponed; !in.postponed {
		in.basis = v.basis
	}
	return plan
}

func (s *state) account(n name) int {
	if _, known := s.accounts[n]; !known {
		s.accounts[n], s.tallies = len(s.tallies), append(s.tallies, tally{})
	}
	return s.accounts[n]
}

// installation adds the clauses of one plan.
type installation struct {
	*state
	module *core.Module
	// ofRules is set if the clauses come from CHR rules, whose use of the store is trusted.
	ofRules bool
	decision
}

func (in *installation) install(n name, plan unfolding.Plan) {
	for _, source := range plan.Support {
		in.add(source.Term, source.Origin)
	}
	if len(plan.Front) == 0 {
		return
	}
	entrances := in.entrances(n)
	if len(entrances) > 1 && passesOn(in.m.Clauses(entrances[0])[0], entrances[1].Indicator) {
		entrances = entrances[1:]
	}
	in.standIns = map[name]name{}
	for _, p := range entrances {
		standIn := name{n.module, term.Indicator{Name: term.Intern("$rrru " + p.Indicator.String()), Arity: p.Arity}}
		for _, clause := range plan.Front {
			in.add(inFrontOf(standIn.Indicator, clause), in.m.Origins(p)[0])
		}
		if !plan.Complete {
			in.copyClauses(p, standIn.Name)
		}
		in.standIns[nameOf(p)] = standIn
	}
	if p := entrances[len(entrances)-1]; plan.Plain != term.Nil {
		in.copyClauses(p, plan.Plain)
		if args := term.FreshVars(n.Arity); p.Arity > n.Arity {
			in.add(term.Neck.Of(plan.Plain.Of(args...), plan.Plain.Of(append(slices.Clip(args), chrcompiler.Unstored)...)), term.Origin{})
		}
	}
}

// passesOn reports whether all that a clause does is to call a predicate.
func passesOn(clause term.Term, to term.Indicator) bool {
	_, body := term.HeadAndBody(clause)
	return term.IndicatorOf(body) == to
}

// inFrontOf returns a clause of a plan as one of a stand-in. A constraint that is
// woken, and not called, is in the store already, so it takes a plain step.
func inFrontOf(standIn term.Indicator, clause term.Term) term.Term {
	head, body := term.HeadAndBody(clause)
	args := term.Args(head)
	if standIn.Arity > len(args) {
		susp := &term.Var{}
		args, body = append(slices.Clip(args), susp), term.Comma.Of(term.New("==", susp, chrcompiler.Unstored), body)
	}
	return term.Neck.Of(standIn.Name.Of(args...), body)
}

func (in *installation) copyClauses(p *core.Proc, as term.Atom) {
	origins := in.m.Origins(p)
	for i, clause := range in.m.Clauses(p) {
		head, body := term.HeadAndBody(clause)
		in.add(term.Neck.Of(as.Of(term.Args(head)...), body), origins[i])
	}
}

func (in *installation) add(clause term.Term, origin term.Origin) {
	p, err := in.m.AddClause(in.module, clause, origin)
	if err != nil {
		panic(err)
	}
	if p.Hidden, p.Generated = true, in.ofRules; !p.Dynamic && !slices.Contains(in.generated, nameOf(p)) {
		in.generated = append(in.generated, nameOf(p))
	}
}
