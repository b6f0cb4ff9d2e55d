package naive

import (
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// Rules is a CHR program whose goal is query(X, Y, Z).
//
// The refined semantics leaves open which partners are chosen, and which
// constraints are woken in which order. So there is no one right output. Judge
// searches those choices for a run that prints a given one.
type Rules struct {
	declared    map[term.Indicator]bool
	occurrences map[term.Indicator][]occurrence
	helpers     []term.Term
}

// NewRules reads a program. Every rule needs a name and a guard.
func NewRules(program string) *Rules {
	p := &Rules{declared: map[term.Indicator]bool{}}
	var rules []*rule
	for _, t := range read(program) {
		if name, rest, ok := split(t, "@"); ok {
			rules = append(rules, newRule(name, rest))
		} else if directive, ok := term.Match(t, term.Neck, 1); ok {
			p.declare(directive[0])
		} else {
			p.helpers = append(p.helpers, t)
		}
	}
	p.occurrences = occurrencesOf(rules)
	return p
}

func (p *Rules) declare(directive term.Term) {
	specs, ok := term.Match(directive, term.Intern("chr_constraint"), 1)
	if !ok {
		return
	}
	for _, spec := range term.Conjuncts(specs[0]) {
		pi := term.IndicatorOf(spec)
		if name, arity, ok := split(spec, "/"); ok {
			pi = term.Indicator{Name: name.(term.Atom), Arity: int(arity.(term.Int))}
		}
		p.declared[pi] = true
	}
}

// Verdict says whether a program may print some output.
type Verdict string

// The verdicts.
const (
	Allowed   Verdict = "allowed"
	Rejected  Verdict = "rejected"
	Undecided Verdict = "undecided"
)

const (
	stepsPerRun    = 40_000
	stepsPerSearch = 20 * stepsPerRun
)

// Sample returns the output of the run that always takes the first choice, unless
// that run is too long or meets an error in a guard.
func (p *Rules) Sample() (output string, ok bool) {
	s := &search{steps: stepsPerRun}
	why := p.run(s)
	return strings.Join(s.printed, "\n") + "\n", why == ""
}

// Judge says whether some run prints the output.
func (p *Rules) Judge(output string) Verdict {
	s := &search{guided: true, wanted: strings.Split(strings.TrimSuffix(output, "\n"), "\n"), steps: stepsPerSearch}
	verdict := Rejected
	for more := true; more; more = s.advance() {
		switch why := p.run(s); {
		case why == "" && len(s.printed) == len(s.wanted):
			return Allowed
		case s.steps < 0:
			return Undecided
		case why != "" && why != deadEnd:
			verdict = Undecided
		}
	}
	return verdict
}

// run runs the query with the search's choices, and returns why it gave up.
func (p *Rules) run(s *search) surrender {
	m := newMachine()
	for _, t := range p.helpers {
		m.add(t)
	}
	m.rules = &ruleRun{machine: m, Rules: p, search: s, history: map[firing]bool{}}
	for range 3 {
		v := &term.Var{}
		m.putAttribute(v, term.Nil, term.Nil)
		m.rules.variables = append(m.rules.variables, v)
	}
	s.printed, s.made = nil, 0
	m.print, m.steps = s.take, s.steps
	defer func() { s.steps = m.steps }()
	return attempt(func() { m.once(term.New("query", m.rules.variables...)) })
}

// search goes through the runs of a program depth first. Each run starts from the
// beginning, and repeats the choices of the one before up to the last that has an
// alternative left.
type search struct {
	// guided says that a run must print wanted.
	guided          bool
	wanted, printed []string
	choices         []choice
	// made counts the choices of this run.
	made  int
	steps int
}

type choice struct{ taken, of int }

const deadEnd surrender = "a dead end"

// choose returns a number below n.
func (s *search) choose(n int) int {
	if n == 0 {
		panic(deadEnd)
	}
	if s.made == len(s.choices) {
		s.choices = append(s.choices, choice{of: n})
	}
	s.made++
	return s.choices[s.made-1].taken
}

// advance prepares the next run, if there is one.
func (s *search) advance() bool {
	for ; len(s.choices) > 0; s.choices = s.choices[:len(s.choices)-1] {
		if last := &s.choices[len(s.choices)-1]; last.taken+1 < last.of {
			last.taken++
			return true
		}
	}
	return false
}

func (s *search) expects(line string) bool {
	return !s.guided || len(s.printed) < len(s.wanted) && s.wanted[len(s.printed)] == line
}

func (s *search) take(line string) {
	if !s.expects(line) {
		panic(deadEnd)
	}
	s.printed = append(s.printed, line)
}
