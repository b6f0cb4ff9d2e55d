package syntax

import "github.com/gochr/gochr/internal/term"

// parser is a shift-reduce parser with explicit stacks. It alternates between
// wanting an operand and wanting an operator. Each open bracket has a frame,
// which owns the tops of the operand and operator stacks.
type parser struct {
	lexer
	doubleQuotes Quotes
	stopOptional bool
	// withLayout has each operand carry its layout.
	withLayout bool

	frames      []frame
	operands    []operand
	operators   []operator
	wantOperand bool
	variables   scope
	holes       []*term.Var
	// dotted says that the clause has a Dict.Function.
	dotted bool
	// previous is the last token that was consumed, for messages.
	previous token
}

type frameKind uint8

const (
	inClause frameKind = iota
	inParens
	inArgs
	inList
	inTail // after the bar of a list
	inBraces
	inDict // its tag is the operand before its own
)

type frame struct {
	kind frameKind
	name term.Atom
	// start is the offset of the whole term, and open that of its bracket.
	start, open         int
	operands, operators int
}

type operand struct {
	term     term.Term
	start    int
	layout   *term.Layout
	priority int32
	// bare marks an atom written without quotes or parentheses, which may yet
	// turn out to be an infix operator.
	bare bool
}

type operator struct {
	name            term.Atom
	fixity          fixity
	priority, right int
	start           int
}

// parse reads up to the end of a clause, whose first token is current. It
// returns nil if there is a problem.
func (p *parser) parse() term.Term {
	p.frames = append(p.frames[:0], frame{})
	p.operands, p.operators, p.holes = p.operands[:0], p.operators[:0], nil
	p.variables.reset()
	p.wantOperand, p.dotted = true, false
	for p.tok.kind != tokError {
		if p.wantOperand {
			p.operand()
		} else {
			p.operator()
		}
		if len(p.frames) == 0 {
			return p.operands[0].term
		}
	}
	return nil
}

func (p *parser) advance() {
	p.previous = p.tok
	p.next()
}

func (p *parser) frame() *frame { return &p.frames[len(p.frames)-1] }

// pending returns the innermost operator that waits for its right operand.
func (p *parser) pending() *operator {
	if len(p.operators) == p.frame().operators {
		return nil
	}
	return &p.operators[len(p.operators)-1]
}

func (p *parser) push(t term.Term, start int) {
	p.operands = append(p.operands, operand{term: t, start: start})
	if p.withLayout {
		p.operands[len(p.operands)-1].layout = &term.Layout{Start: start, End: p.tok.end}
	}
	p.wantOperand = false
}

// shift consumes the current token as the operand t.
func (p *parser) shift(t term.Term) {
	p.push(t, p.tok.start)
	p.advance()
}

func (p *parser) operand() {
	switch p.tok.kind {
	case tokName:
		p.name()
	case tokVar:
		if v := p.variables.use(p.tok.text, p.tok.start); p.peek(0) == '{' {
			p.openDict(v)
		} else {
			p.shift(v)
		}
	case tokNumber:
		p.shift(p.tok.value)
	case tokString:
		p.shift(p.doubleQuotes.Term(p.tok.text, p.atoms))
	case tokCodes:
		p.shift(QuotesCodes.Term(p.tok.text, p.atoms))
	case tokPlaceholder:
		p.holes = append(p.holes, &term.Var{})
		p.shift(p.holes[len(p.holes)-1])
	default:
		p.punctuationAsOperand()
	}
}

func (p *parser) punctuationAsOperand() {
	f, c := p.frame(), p.tok.punct
	empty := len(p.operands) == f.operands && p.pending() == nil
	switch {
	case c == '(':
		p.open(inParens, 0, p.tok.start)
	case c == '[':
		p.open(inList, 0, p.tok.start)
	case c == '{' && p.peek(0) == '|':
		p.fail(p.tok.start, "cannot_start_term", "quasi-quotations are not supported")
	case c == '{':
		p.open(inBraces, 0, p.tok.start)
	case c == ']' && empty && f.kind == inList:
		p.emptyBrackets(term.Nil)
	case c == '}' && empty && f.kind == inBraces:
		p.emptyBrackets(term.Curly)
	case c == ')' && empty && f.kind == inArgs:
		p.emptyArguments()
	case !p.withdrawOperator():
		p.missingOperand()
	}
}

// emptyBrackets finishes [] or {}, which may be the name of a compound.
func (p *parser) emptyBrackets(name term.Atom) {
	start := p.frame().start
	p.frames = p.frames[:len(p.frames)-1]
	if p.peek(0) == '(' {
		p.advance()
		p.open(inArgs, name, start)
		return
	}
	p.push(name, start)
	p.advance()
}

// emptyArguments finishes name() as the atom, which is what programs mean by
// it in a head or a goal. Only after a dot do the two differ.
func (p *parser) emptyArguments() {
	f := *p.frame()
	p.frames = p.frames[:len(p.frames)-1]
	if p.afterDot() {
		p.push(term.NoArguments.Of(f.name), f.start)
	} else {
		p.push(f.name, f.start)
	}
	p.advance()
}

// open consumes an opening bracket.
func (p *parser) open(kind frameKind, name term.Atom, start int) {
	p.frames = append(p.frames, frame{kind, name, start, p.tok.start, len(p.operands), len(p.operators)})
	p.advance()
}

// name handles a name where an operand is wanted.
func (p *parser) name() {
	name, start, quoted := p.tok.name, p.tok.start, p.tok.quoted
	switch c := p.peek(0); {
	case c == '(':
		p.advance()
		p.open(inArgs, name, start)
		return
	case c == '{' && p.isTag():
		p.openDict(name)
		return
	case p.dotted && p.afterDot():
		p.shift(name)
		return
	case isDigit(c) && name == term.Minus && !quoted:
		if p.advance(); p.tok.kind == tokNumber {
			p.push(negate(p.tok.value), start)
			p.advance()
		}
		return
	}
	if !quoted || needsQuotes(name) {
		if op, ok := p.ops.lookup(name, prefix); ok {
			p.pushPrefix(op)
			return
		}
		if p.pending() != nil && p.yieldsTo(name) {
			return
		}
	}
	p.shift(name)
	p.operands[len(p.operands)-1].bare = !quoted
}

// pushPrefix lowers the priority of an operator that is too high for its
// place, so that X = \+ a reads in the only way it can.
func (p *parser) pushPrefix(op Op) {
	limit := maxPriority
	if outer := p.pending(); outer != nil {
		limit = outer.right
	}
	p.operators = append(p.operators, operator{op.Name, prefix, min(op.Priority, limit), min(op.right(), limit), p.tok.start})
	p.advance()
}

// yieldsTo reports whether the pending operator gives way to the infix
// operator name, as the minus in - = X does. One of higher priority does not,
// so dynamic mod/2 declares mod/2.
func (p *parser) yieldsTo(name term.Atom) bool {
	op, ok := p.ops.lookup(name, infix)
	return ok && p.pending().priority <= op.left() && !p.atCloser() && p.withdrawOperator()
}

// atCloser reports whether the current token is plainly the last of its term.
func (p *parser) atCloser() bool {
	switch p.peek(0) {
	case ')', ']', '}', ',', '|', 0:
		return true
	}
	return false
}

// withdrawOperator reads the pending operator, which has no right operand, as
// an atom or as a postfix operator, if it can be one.
func (p *parser) withdrawOperator() bool {
	top := p.pending()
	if top == nil {
		return false
	}
	last := *top
	if last.fixity == prefix {
		p.operators = p.operators[:len(p.operators)-1]
		p.push(last.name, last.start)
		p.extend(last.start, last.start+len(last.name.String()))
		return true
	}
	op, ok := p.ops.lookup(last.name, postfix)
	if ok {
		p.operators = p.operators[:len(p.operators)-1]
		p.applyPostfix(op, last.start)
	}
	return ok
}

func (p *parser) operator() {
	kind := p.frame().kind
	switch c := p.tok.punct; {
	case p.tok.kind == tokName:
		p.namedOperator()
	case c == ',' && (kind == inArgs || kind == inList):
		p.endItem()
	case c == ',' && kind == inDict:
		p.endItem()
		p.key()
	case c == '|' && kind == inList:
		p.frame().kind = inTail
		p.endItem()
	case (c == ',' || c == '|') && kind == inTail:
		p.fail(p.tok.start, "list_rest", "a list can have only one term after its |")
	case c == ',':
		p.pushInfix(Op{1000, "xfy", term.Comma})
	case c == '|':
		op, ok := p.ops.lookup(term.Bar, infix)
		if !ok {
			op = Op{1100, "xfy", term.Bar}
		}
		p.pushInfix(op)
	case c == ')' || c == ']' || c == '}' || p.tok.kind == tokEnd || p.tok.kind == tokEOF:
		p.close()
	case !p.recoverInfix():
		p.missingOperator()
	}
}

func (p *parser) namedOperator() {
	if op, ok := p.ops.lookup(p.tok.name, infix); ok {
		p.pushInfix(op)
	} else if op, ok := p.ops.lookup(p.tok.name, postfix); ok {
		if p.applyPostfix(op, p.tok.start) {
			p.advance()
		}
	} else if p.atDot() {
		p.dotted = true
		p.pushInfix(dotOp)
	} else if !p.recoverInfix() {
		p.missingOperator()
	}
}

// recoverInfix rereads the last two tokens when a prefix operator took an
// infix one as its operand and another operand follows, as in table/1.
func (p *parser) recoverInfix() bool {
	last := p.operands[len(p.operands)-1]
	if top := p.pending(); !last.bare || top == nil || top.fixity != prefix {
		return false
	}
	op, ok := p.ops.lookup(last.term.(term.Atom), infix)
	if !ok {
		return false
	}
	p.operands = p.operands[:len(p.operands)-1]
	p.withdrawOperator()
	p.awaitRight(op, last.start)
	return true
}

func (p *parser) pushInfix(op Op) {
	if p.awaitRight(op, p.tok.start) {
		p.advance()
	}
}

func (p *parser) awaitRight(op Op, start int) bool {
	if !p.reduceFor(op, start) {
		return false
	}
	p.operators = append(p.operators, operator{op.Name, infix, op.Priority, op.right(), start})
	p.wantOperand = true
	return true
}

func (p *parser) applyPostfix(op Op, start int) bool {
	if !p.reduceFor(op, p.tok.start) {
		return false
	}
	p.combine(op.Name, 1, p.operands[len(p.operands)-1].start, op.Priority)
	p.extend(p.operands[len(p.operands)-1].start, p.endOfTokenAt(start))
	p.nameAt(start)
	p.wantOperand = false
	return true
}

// reduceFor builds the left operand of op, and checks that op may stand here.
func (p *parser) reduceFor(op Op, start int) bool {
	p.reduce(op.left())
	if outer := p.pending(); outer != nil && op.Priority > outer.right {
		p.clash(start, outer.name, op.Name)
		return false
	}
	if left := p.operands[len(p.operands)-1]; int(left.priority) > op.left() {
		p.clash(start, left.term.(*term.Compound).Name, op.Name)
		return false
	}
	return true
}

// reduce applies the pending operators up to a priority.
func (p *parser) reduce(priority int) {
	for op := p.pending(); op != nil && op.priority <= priority; op = p.pending() {
		if op.fixity == prefix {
			p.combine(op.name, 1, op.start, op.priority)
		} else {
			p.combine(op.name, 2, p.operands[len(p.operands)-2].start, op.priority)
		}
		p.nameAt(op.start)
		p.operators = p.operators[:len(p.operators)-1]
	}
}

// combine replaces the top operands with a compound of them.
func (p *parser) combine(name term.Atom, arity, start, priority int) {
	base := len(p.operands) - arity
	c := term.NewCompound(name, arity)
	for i := range c.Args {
		c.Args[i] = p.operands[base+i].term
	}
	combined := operand{term: c, start: start, priority: int32(priority)}
	if p.withLayout {
		combined.layout = &term.Layout{Start: start, Name: start, End: p.operands[len(p.operands)-1].layout.End}
		for _, arg := range p.operands[base:] {
			combined.layout.Args = append(combined.layout.Args, arg.layout)
		}
	}
	p.operands = append(p.operands[:base], combined)
}

// extend sets the layout of the top operand, to take in its brackets or its operator.
func (p *parser) extend(start, end int) {
	if layout := p.operands[len(p.operands)-1].layout; layout != nil {
		layout.Start, layout.End = start, end
	}
}

// nameAt notes in the layout of the top operand where its operator stands.
func (p *parser) nameAt(offset int) {
	if p.withLayout {
		p.operands[len(p.operands)-1].layout.Name = offset
	}
}

// endOfTokenAt takes the offset of the current token or of the one before it.
func (p *parser) endOfTokenAt(start int) int {
	if start == p.tok.start {
		return p.tok.end
	}
	return p.previous.end
}

// endItem consumes the separator after an argument or list element.
func (p *parser) endItem() {
	p.reduce(maxPriority)
	p.wantOperand = true
	p.advance()
}

// closers holds the bracket that ends each kind of frame.
var closers = [...]byte{inClause: 0, inParens: ')', inArgs: ')', inList: ']', inTail: ']', inBraces: '}', inDict: '}'}

func (p *parser) close() {
	f := *p.frame()
	if p.tok.punct != closers[f.kind] || p.tok.kind == tokEOF && !p.stopOptional {
		p.unbalanced()
		return
	}
	if p.reduce(maxPriority); f.kind == inDict && !p.closeDict(f) {
		return
	}
	p.frames = p.frames[:len(p.frames)-1]
	switch f.kind {
	case inClause:
		return
	case inParens:
		if layout := p.operands[f.operands].layout; layout != nil {
			inner := *layout
			layout.Inner = &inner
		}
		p.operands[f.operands] = operand{term: p.operands[f.operands].term, start: f.start, layout: p.operands[f.operands].layout}
	case inArgs:
		p.combine(f.name, len(p.operands)-f.operands, f.start, 0)
	case inBraces:
		p.combine(term.Curly, 1, f.start, 0)
	case inList:
		p.push(term.Nil, p.tok.start)
		fallthrough
	case inTail:
		p.operands[f.operands].start = f.start
		for len(p.operands) > f.operands+1 {
			p.combine(term.Cons, 2, p.operands[len(p.operands)-2].start, 0)
		}
	}
	p.extend(f.start, p.tok.end)
	p.advance()
}
