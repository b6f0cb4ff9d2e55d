package bytecode

// This file prints instructions. A slot is written s3. Among arguments, +s3 is a fresh
// variable that goes into that slot, and _ is one that goes into none.

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// forms has the name of each operation, and then its operands as printer.operand knows them.
var forms = [Ops]string{
	Move:      "Move $z := $Y$keeping",
	NewVar:    "NewVar $z",
	PutList:   "PutList $z := [$args]",
	PutPair:   "PutPair $z := $functor($args)",
	PutStruct: "PutStruct $z := $functor($args)",
	Template:  "Template $z := $template",
	Copy:      "Copy $copies",
	Unify:     "Unify $x = $y",
	GetConst:  "GetConst $x = $Y",
	GetList:   "GetList $x = [$args]",
	GetPair:   "GetPair $x = $functor(+$y, +$z)",
	GetStruct: "GetStruct $x = $functor($args)",

	MatchList: "MatchList $x = [+$y | +$z]",
	MatchPair: "MatchPair $x = $functor(+$y, +$z)",
	Match:     "Match $x = $k$loads",
	Tag:       "Tag $test($x)",
	Equal:     "Equal $x == $Y",
	NotEqual:  `NotEqual $x \== $Y`,
	MayUnify:  "MayUnify $x$cell, $Y",
	Argument:  "Argument $z := arg($Y, $x)",
	Compare:   "Compare $x $comparison $Y",

	Add:    "Add $z := $x + $Y",
	Sub:    "Sub $z := $x - $Y",
	Mul:    "Mul $z := $x * $Y",
	IntDiv: "IntDiv $z := $x // $Y",
	Mod:    "Mod $z := $x mod $Y",
	Apply:  "Apply $z := $application",
	Eval:   "Eval $z := $x",

	Call:    "Call $proc($args)",
	Tail:    "Tail $proc($args)$moves",
	Proceed: "Proceed",
	Wake:    "Wake",
	Fail:    "Fail",
	Switch:  "Switch $x$cell: $cases",
	Try:     "Try $z := $kind",
	Choice:  "Choice",
	Mark:    "Mark $z",
	Cut:     "Cut $x",
	SoftCut: "SoftCut $x",
	Exit:    "Exit $x",
	Retreat: "Retreat $x",
	Stop:    "Stop",

	Clauses: "Clauses $proc",
	Native:  "Native $builtin",
	Nondet:  "Nondet $builtin",
	Tabled:  "Tabled",
	Answer:  "Answer",
	Qualify: "Qualify $module:($args)",
	Meta:    "Meta",
	CallN:   "CallN",
	Control: "Control $proc",
	Resume:  "Resume",
	Builtin: "Builtin $builtin($args)",
	Goal:    "Goal $Y:$x",

	All:       "All $z := $type",
	Lookup:    "Lookup $z := $type index $number ($args)",
	Member:    "Member $y, $z := $x$checks$loads",
	Sift:      "Sift $x until $filter",
	Insert:    "Insert $z := $x or $type($args)",
	Remove:    "Remove $x from $type",
	Alive:     "Alive $x",
	Distinct:  "Distinct $x, $Y",
	Countdown: "Countdown $number",
	Integers:  "Integers $type argument $number",
	Grown:     "Grown $type",
	Novel:     "Novel rule $k ($args) active $x",
	Record:    "Record rule $k ($args)",

	Label: "Label",
	Jump:  "Jump",
}

// String returns the name of the constant.
func (op Op) String() string {
	name, _, _ := strings.Cut(forms[op], " ")
	return name
}

// String returns an instruction with its predicates and its targets given by number.
func (i *Instr) String() string {
	return printer{
		proc:  func(id ProcID) string { return fmt.Sprint("proc", id) },
		label: func(to *Instr) string { return fmt.Sprint("@", to.Index) },
	}.instruction(i)
}

// Listing returns the code of a unit, one instruction to a line. An instruction that has
// succeeded goes on at the next line, unless a "goto" follows it.
func (u *Unit) Listing(procName func(ProcID) string) string {
	order, labels := u.listingOrder(), map[*Instr]string{}
	p := printer{procName, func(to *Instr) string {
		if labels[to] == "" {
			labels[to] = fmt.Sprint("L", len(labels)+1)
		}
		return labels[to]
	}}
	lines := make([]string, len(order))
	for n, i := range order {
		lines[n] = p.instruction(i)
		if next := i.runsOn(); next != nil && (n == len(order)-1 || next != order[n+1]) {
			lines[n] += "; goto " + p.label(next)
		}
	}
	var text strings.Builder
	for n, i := range order {
		fmt.Fprintf(&text, "%-4s%s\n", labels[i], lines[n])
	}
	return text.String()
}

// runsOn returns the instruction of the unit that follows a success, if there is just one.
func (i *Instr) runsOn() *Instr {
	if i.Op == Switch || i.Op == Qualify {
		return nil
	}
	return i.Next
}

// listingOrder returns the instructions depth first, so that most are followed by their Next.
func (u *Unit) listingOrder() (order []*Instr) {
	listed := make([]bool, len(u.Instrs))
	for todo := []*Instr{u.Instrs[0]}; len(todo) > 0; {
		i := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !listed[i.Index] {
			listed[i.Index], order = true, append(order, i)
			pushed := len(todo)
			todo = slices.AppendSeq(todo, i.Successors)
			slices.Reverse(todo[pushed:])
		}
	}
	return order
}

// printer says how to name what an instruction refers to.
type printer struct {
	proc  func(ProcID) string
	label func(*Instr) string
}

func (p printer) instruction(i *Instr) string {
	text := os.Expand(forms[i.Op], func(name string) string { return p.operand(i, name) })
	if i.Alt != nil && i.Op != Switch {
		text += "; else " + p.label(i.Alt)
	}
	return text
}

var choiceKindNames = [...]string{ChoiceBranch: "branch", ChoiceGuard: "guard", ChoiceCatch: "catch", ChoiceCleanup: "cleanup"}

func (p printer) operand(i *Instr, name string) string {
	switch name {
	case "x":
		return slotText(i.X)
	case "y":
		return slotText(i.Y)
	case "z":
		return slotText(i.Z)
	case "Y":
		return Arg{K: i.K, Slot: i.Y}.String()
	case "k":
		return keyText(i.K)
	case "number":
		return fmt.Sprint(uint64(i.K))
	case "functor":
		return i.K.LentName().String()
	case "args":
		if i.Op == PutList || i.Op == GetList {
			return fmt.Sprint(i.Args[0], " | ", i.Args[1])
		}
		return joined("", i.Args, Arg.String)
	case "keeping":
		return joined(" keeping ", i.Args, Arg.String)
	case "copies":
		return joined("", i.Args[len(i.Args)/2:], Arg.String) + joined(" := ", i.Args[:len(i.Args)/2], Arg.String)
	case "template":
		return i.templateText()
	case "cell":
		if i.Low != 0 {
			return fmt.Sprintf("[%d]", i.Low-1)
		}
	case "loads":
		return joined("; ", i.Moves, func(t Transfer) string { return fmt.Sprintf("s%d := [%d]", t.To, t.From) })
	case "moves":
		return joined("; ", i.Moves, func(t Transfer) string { return fmt.Sprintf("s%d := s%d", t.To, t.From) })
	case "test":
		if i.Detail == nil {
			return "var" // the only test that the compiler makes of its own accord
		}
		fallthrough
	case "builtin":
		return i.Name.Name.String()
	case "comparison":
		return comparisonText(i.Low, i.Span)
	case "application":
		return applicationText(arith.Op(i.Low), slotText(i.X), p.operand(i, "Y"))
	case "proc":
		return p.proc(i.Proc)
	case "module":
		return i.Module.String()
	case "kind":
		return choiceKindNames[i.K]
	case "cases":
		return p.cases(i)
	case "type":
		return i.Type.Name.String()
	case "checks":
		return joined(" other than ", i.Args, Arg.String) + joined(" where ", i.Checks, Check.String)
	case "filter":
		f := i.Filter
		return fmt.Sprint(applicationText(f.Op, f.A.String(), f.B.String()), " ", comparisonText(f.Low, f.Span), " ", f.C)
	}
	return ""
}

func (p printer) cases(i *Instr) (text string) {
	if i.K != 0 {
		text = fmt.Sprintf("[+s%d | +s%d] %s, ", i.Y, i.Z, p.label(i.List))
	} else if i.List != i.Next {
		text = "list " + p.label(i.List) + ", "
	}
	for n, key := range i.Keys {
		text += keyText(key) + " " + p.label(i.Targets[n]) + ", "
	}
	return text + "other " + p.label(i.Next) + ", unbound " + p.label(i.Alt)
}

// templateText returns the term of a Template with its arguments in their places.
func (i *Instr) templateText() string {
	record := slices.Clone(i.Record)
	for _, a := range i.Args {
		record[a.Place] = heap.Atom(term.Intern(a.String()))
	}
	tree := term.Substitute(record.Tree(), func(*term.Var) term.Term { return term.Intern("_") })
	return syntax.Format(tree, syntax.WriteOptions{Ops: syntax.DefaultOps(), SpaceArgs: true})
}

// String returns the constant or the slot.
func (a Arg) String() string {
	switch {
	case a.K != 0:
		return keyText(a.K)
	case a.Kept:
		return "+" + slotText(a.Slot)
	case a.Fresh:
		return "_"
	}
	return slotText(a.Slot)
}

// String returns the test, with the offset of the suspension's cell in brackets.
func (c Check) String() string {
	if c.Loose {
		return fmt.Sprintf("[%d] = %s", c.Offset, c.Value)
	}
	return fmt.Sprintf("[%d] == %s", c.Offset, c.Value)
}

// String returns the value, or the offset of the suspension's cell in brackets.
func (s Source) String() string {
	if s.Offset != 0 {
		return fmt.Sprintf("[%d]", s.Offset)
	}
	return s.Value.String()
}

func slotText(s Slot) string { return fmt.Sprint("s", s) }

// keyText returns a small integer, an atom, a functor, or the key of a box.
func keyText(w heap.Word) string {
	switch w.Tag() {
	case heap.TagInt:
		return fmt.Sprint(w.Int())
	case heap.TagAtom:
		return w.LentAtom().String()
	case heap.TagHeader:
		return fmt.Sprintf("%s/%d", w.LentName(), w.Arity())
	}
	return "box"
}

func comparisonText(low, span uint64) string {
	for pi, r := range Comparisons {
		if uint64(r.Low) == low && uint64(r.High-r.Low) == span {
			return pi.Name.String()
		}
	}
	return fmt.Sprintf("within(%d, %d)", int64(low), span)
}

func applicationText(op arith.Op, operands ...string) string {
	function := arith.Functions()[op-arith.Add]
	return fmt.Sprintf("%s(%s)", function.Name, strings.Join(operands[:function.Arity], ", "))
}

// joined returns the items after a prefix, or nothing if there are none.
func joined[T any](prefix string, items []T, show func(T) string) (text string) {
	for _, item := range items {
		text, prefix = text+prefix+show(item), ", "
	}
	return text
}
