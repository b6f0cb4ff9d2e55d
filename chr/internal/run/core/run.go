package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// run executes instructions from i until the query whose barrier is the choice
// point base has a solution or runs out of them. Errors leave it by panic.
//
// This is the one long function of the package: a Go call for each instruction
// would cost as much as the instruction. Whatever is not hot is called out.
// Some conditions, such as alarmed, are written out or nested, which compiles to fewer jumps.
func (m *Machine) run(i *bytecode.Instr, base int) bool {
	var f *bytecode.Frame
enter:
	if m.native {
		i = m.runMachineCode(i)
	}
	f = m.slots()
	for {
		_ = f[0] // one nil check here spares one in every case
		switch i.Op {
		case bytecode.Move:
			f[i.Z] = i.Right(f)

		case bytecode.NewVar:
			addr := m.Alloc(1)
			v := heap.Pointer(heap.TagRef, addr)
			m.Fill(addr, v)
			f[i.Z] = v

		case bytecode.PutList:
			addr := m.Alloc(2)
			cells, args := (*[2]heap.Word)(m.Fresh(addr, 2)), (*[2]bytecode.Arg)(i.Args)
			cells[0] = args[0].Build(f, addr)
			cells[1] = args[1].Build(f, addr+1)
			f[i.Z] = heap.Pointer(heap.TagList, addr)

		case bytecode.PutPair:
			addr := m.Alloc(3)
			cells, args := (*[3]heap.Word)(m.Fresh(addr, 3)), (*[2]bytecode.Arg)(i.Args)
			cells[0] = i.K
			cells[1] = args[0].Build(f, addr+1)
			cells[2] = args[1].Build(f, addr+2)
			f[i.Z] = heap.Pointer(heap.TagStruct, addr)

		case bytecode.PutStruct:
			f[i.Z] = m.putStruct(i, f)

		case bytecode.Template:
			f[i.Z] = m.template(i, f)

		case bytecode.Copy:
			m.copyArgs(i.Args, f, (*heap.Heap).CopyEach)

		case bytecode.Unify:
			a, b := m.Deref(f[i.X]), m.Deref(f[i.Y])
			if !b.IsVar() && m.BindSimply(a, b) {
				break
			}
			if a != b && !m.Unify(a, b) {
				goto backtrack
			}

		case bytecode.GetConst:
			w := m.Deref(f[i.X])
			if w == i.K || m.BindSimply(w, i.K) {
				break
			}
			if !w.IsVar() || !m.Bind(w, i.K) {
				goto backtrack
			}

		case bytecode.GetList:
			w, args := m.Deref(f[i.X]), (*[2]bytecode.Arg)(i.Args)
			if w.IsList() {
				if head := m.Cells[w.Addr()]; args[0].Fresh {
					f[args[0].Slot] = head
				} else if !m.Unify(args[0].In(f), head) {
					goto backtrack
				}
				if tail := m.Cells[w.Addr()+1]; args[1].Fresh {
					f[args[1].Slot] = tail
				} else if !m.Unify(args[1].In(f), tail) {
					goto backtrack
				}
				break
			}
			if !w.IsVar() {
				goto backtrack
			}
			addr := m.Alloc(2)
			cells := (*[2]heap.Word)(m.Fresh(addr, 2))
			cells[0] = args[0].Build(f, addr)
			cells[1] = args[1].Build(f, addr+1)
			list := heap.Pointer(heap.TagList, addr)
			if m.BindSimply(w, list) {
				break
			}
			if !m.Bind(w, list) {
				goto backtrack
			}

		case bytecode.GetPair:
			w := m.Deref(f[i.X])
			if m.HasFunctor(w, i.K) {
				f[i.Y], f[i.Z] = m.Cells[w.Addr()+1], m.Cells[w.Addr()+2]
				break
			}
			if !w.IsVar() {
				goto backtrack
			}
			addr := m.Alloc(3)
			cells := (*[3]heap.Word)(m.Fresh(addr, 3))
			first, second := heap.Pointer(heap.TagRef, addr+1), heap.Pointer(heap.TagRef, addr+2)
			cells[0], cells[1], cells[2], f[i.Y], f[i.Z] = i.K, first, second, first, second
			pair := heap.Pointer(heap.TagStruct, addr)
			if m.BindSimply(w, pair) {
				break
			}
			if !m.Bind(w, pair) {
				goto backtrack
			}

		case bytecode.GetStruct:
			if !m.getStruct(i, f) {
				goto backtrack
			}

		case bytecode.MatchList:
			w := m.Deref(f[i.X])
			if !w.IsList() {
				goto fail
			}
			f[i.Y], f[i.Z] = m.Cells[w.Addr()], m.Cells[w.Addr()+1]

		case bytecode.MatchPair:
			w := m.Deref(f[i.X])
			if !m.HasFunctor(w, i.K) {
				goto fail
			}
			f[i.Y], f[i.Z] = m.Cells[w.Addr()+1], m.Cells[w.Addr()+2]

		case bytecode.Match:
			w := m.Deref(f[i.X])
			if !m.HasFunctor(w, i.K) {
				goto fail
			}
			load(i.Moves, m.Cells[w.Addr():], f)

		case bytecode.Tag:
			w := m.Deref(f[i.X])
			if tags := i.K >> w.Tag(); tags&1 == 0 && (tags>>bytecode.AskTags&1 == 0 || !m.ask(i, w)) {
				goto fail
			}

		case bytecode.Equal:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if a == b {
				break
			}
			if i.Low != 0 {
				if !a.IsVar() {
					i = i.Alt // It would fail too.
				}
				goto fail
			}
			if !hasParts(b) || !m.Equal(a, b) {
				goto fail
			}

		case bytecode.NotEqual:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if a == b || hasParts(b) && m.Equal(a, b) {
				goto fail
			}

		case bytecode.MayUnify:
			w := m.Deref(f[i.X])
			if i.Low != 0 {
				w = m.Deref(m.Cells[w.Addr()+int(i.Low-1)])
			}
			if !mayUnify(m.Cells, w, m.Deref(i.Right(f))) {
				goto fail
			}

		case bytecode.Argument:
			w, n := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if !w.IsCompound() || !n.IsInt() || uint64(n.Int()-1) >= uint64(len(m.Args(w))) {
				goto fail
			}
			f[i.Z] = m.Args(w)[n.Int()-1]

		case bytecode.Compare:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if !(a & b).IsInt() {
				if m.pc = i; !m.compares(a, b, i.Low, i.Span) {
					goto fail
				}
			} else if uint64(a.Int()-b.Int())-i.Low > i.Span {
				goto fail
			}

		case bytecode.Add:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			c := a + (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^c)&(b^c)) < 0 {
				goto apply
			}
			f[i.Z] = c

		case bytecode.Sub:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			c := a - (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^b)&(a^c)) < 0 {
				goto apply
			}
			f[i.Z] = c

		case bytecode.Mul:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if !(a & b).IsInt() || !productFits(a.Int(), b.Int()) {
				goto apply
			}
			f[i.Z] = heap.Int(a.Int() * b.Int())

		case bytecode.IntDiv:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if !(a & b).IsInt() || b.Int() <= 0 {
				goto apply
			}
			f[i.Z] = heap.Int(a.Int() / b.Int())

		case bytecode.Mod:
			a, b := m.Deref(f[i.X]), m.Deref(i.Right(f))
			if !(a & b).IsInt() || b.Int() <= 0 {
				goto apply
			}
			f[i.Z] = heap.Int(modulo(a.Int(), b.Int()))

		case bytecode.Apply:
			goto apply

		case bytecode.Eval:
			w := m.Deref(f[i.X])
			if !w.IsInt() {
				m.pc = i
				w = m.Arith.Eval(&m.Heap, w)
			}
			f[i.Z] = w

		case bytecode.Call:
			if m.Top > m.Alarm || m.Interrupt.Load() {
				if m.attend(i) {
					goto wake
				}
			}
			m.countCall()
			at := max(m.Frame+int(i.Size), m.Protected) + 1
			if at > m.LastFrame {
				m.growStack(at)
				f = m.slots()
			}
			m.Stack[at-1], m.Frame = header(m.Frame, i.Next.Site), at
			callee := m.slots()
			pass(i, f, callee)
			if entry := m.entries[i.Proc]; entry != nil && !m.native {
				i, f = entry, callee
				continue
			}
			goto link

		case bytecode.Tail:
			if m.Top > m.Alarm || m.Interrupt.Load() {
				if m.attend(i) {
					goto wake
				}
			}
			m.countCall()
			if m.Frame <= m.Protected {
				m.leaveFrame(i, f)
				goto link
			}
			pass(i, f, f)
			if entry := m.entries[i.Proc]; entry != nil && !m.native {
				i = entry
				continue
			}
			goto link

		case bytecode.Proceed:
			if m.Top > m.Alarm || m.Interrupt.Load() {
				if m.attend(i) {
					goto wake
				}
			}
			m.Frame, i = m.parent(m.Frame)
			goto enter

		case bytecode.Wake:
			if m.Top > m.Alarm || m.Interrupt.Load() {
				if m.attend(i) {
					goto wake
				}
			}

		case bytecode.Fail:
			goto fail

		case bytecode.Switch:
			w := m.Deref(f[i.X])
			if i.Low != 0 {
				w = m.Deref(m.Cells[w.Addr()+int(i.Low-1)])
			}
			if !w.IsList() {
				if w.IsStruct() {
					w = m.Cells[w.Addr()]
				} else if w.IsVar() {
					i = i.Alt
					continue
				} else if w.IsBox() {
					w = heap.Key(m.Cells, w)
				}
				if len(i.Keys) > bytecode.MaxLinearKeys {
					i = i.Search(w)
				} else {
					i = i.Scan(w)
				}
				continue
			}
			if i.K != 0 {
				f[i.Y], f[i.Z] = m.Cells[w.Addr()], m.Cells[w.Addr()+1]
			}
			i = i.List
			continue

		case bytecode.Choice:
			m.pushChoice(bytecode.ChoiceBranch, i.Alt.Site, i.Size)

		case bytecode.Try:
			f[i.Z] = heap.Int(int64(len(m.Choices)))
			if kind := bytecode.ChoiceKind(i.K); kind == bytecode.ChoiceCleanup {
				m.pushExtra(kind, i.Alt, extra{})
			} else {
				m.pushChoice(kind, i.Alt.Site, i.Size)
			}

		case bytecode.Mark:
			f[i.Z] = heap.Int(int64(len(m.Choices)))
			goto equals

		case bytecode.Cut:
			if n := int(m.Deref(f[i.X]).Int()); n <= m.ExtraAt {
				m.pc = i
				m.mustCut(n)
				f = m.slots()
			} else if n < len(m.Choices) {
				m.truncate(n)
			}

		case bytecode.SoftCut:
			if n := int(f[i.X].Int()); n == len(m.Choices)-1 {
				m.truncate(n)
			} else {
				m.Choices[n].Site = bytecode.FailSite
			}

		case bytecode.Exit:
			if n := int(f[i.X].Int()); n == len(m.Choices)-1 {
				m.pc = i
				m.mustCut(n)
				f = m.slots()
			}

		case bytecode.Retreat:
			if int(f[i.X].Int()) < len(m.Choices) {
				goto backtrack
			}

		case bytecode.Stop:
			return true

		case bytecode.Clauses:
			if i = m.callClauses(i); i == nil {
				goto backtrack
			}
			goto enter

		case bytecode.Native:
			m.pc, m.caller = i, i.Module
			if !i.Func.(Det)(m, m.arguments(i)) {
				goto backtrack
			}
			i = proceedInstr
			goto enter

		case bytecode.Nondet:
			if i = m.callNondet(i); i == nil {
				goto backtrack
			}
			goto enter

		case bytecode.Tabled:
			if i = m.callTabled(i); i == nil {
				goto backtrack
			}
			goto enter

		case bytecode.Answer:
			if i = m.addAnswer(i); i == nil {
				goto backtrack
			}
			goto enter

		case bytecode.Qualify:
			m.qualify(i, f)
			i = i.Next
			goto enter

		case bytecode.Meta:
			i = m.metaCall(f[0], m.needModule(f[1]), m.Deref(f[2]), nil)
			goto enter

		case bytecode.CallN:
			i = m.metaCall(f[0], i.Module, heap.Nil, f[1:i.Size])
			goto enter

		case bytecode.Resume:
			i = m.resume(m.Deref(f[0]))
			goto enter

		case bytecode.Builtin:
			m.pc, m.caller = i, i.Module
			if !i.Func.(Det)(m, m.values(i, f)) {
				goto fail
			}

		case bytecode.Goal:
			if i = m.runGoal(i, f); i == nil {
				goto backtrack
			}
			continue

		case bytecode.Countdown:
			if !m.CountDown(int(i.K)) {
				goto fail
			}

		case bytecode.All:
			cursor, ok := i.Type.Ready(&m.Heap)
			if !ok {
				cursor = m.Store.All(&m.Heap, i.Type)
			}
			if cursor == heap.Nil && i.Alt != nil {
				goto fail
			}
			f[i.Z] = cursor

		case bytecode.Lookup:
			cursor, few := i.Type.Few(&m.Heap)
			if !few {
				cursor = m.Store.Lookup(&m.Heap, m.Marks(), i.Type, int(i.K), m.values(i, f))
			}
			if cursor == heap.Nil && i.Alt != nil {
				goto fail
			}
			f[i.Z] = cursor

		case bytecode.Member:
			var susp, rest heap.Word
			var sure bool
			if cursor := m.Deref(f[i.X]); len(i.Checks) == 0 {
				susp, rest = store.Next(&m.Heap, cursor)
			} else if susp, rest, sure = glance(m.Cells, cursor, i.Checks, f); !sure {
				susp, rest = m.seek(susp, rest, i.Checks, f)
			}
			if susp == 0 {
				m.pollAt(i)
				goto fail
			}
			f[i.Y], f[i.Z] = susp, rest
			if len(i.Args) > 0 && susp == m.Deref(i.Args[0].In(f)) {
				continue
			}
			load(i.Moves, m.Cells[susp.Addr():], f)
			if i = i.Next; i.Op != bytecode.Mark {
				continue
			}
			f[i.Z] = heap.Int(int64(len(m.Choices)))
			goto equals

		case bytecode.Sift:
			if cursor := m.Deref(f[i.X]); cursor != heap.Nil {
				f[i.X] = m.sift(cursor, i.Filter, f)
			}

		case bytecode.Insert:
			susp := m.Deref(f[i.X])
			if !susp.IsStruct() {
				susp = m.Store.Insert(&m.Heap, i.Type, m.values(i, f))
			}
			f[i.Z] = susp

		case bytecode.Remove:
			if susp := m.Deref(f[i.X]); susp.IsStruct() {
				m.Store.Remove(&m.Heap, i.Type, susp)
			}

		case bytecode.Alive:
			if !store.Alive(&m.Heap, m.Deref(f[i.X])) {
				goto fail
			}

		case bytecode.Distinct:
			if m.Deref(f[i.X]) == m.Deref(i.Right(f)) {
				goto fail
			}

		case bytecode.Integers:
			if !m.Store.Integers(&m.Heap, i.Type, int(i.K)) {
				goto fail
			}

		case bytecode.Grown:
			if !m.Store.HasGrown(&m.Heap, i.Type) {
				goto fail
			}

		case bytecode.Novel:
			if !store.Novel(&m.Heap, i.K, m.Deref(f[i.X]), m.values(i, f)) {
				goto fail
			}

		case bytecode.Record:
			store.Record(&m.Heap, i.K, m.values(i, f))
		}
		i = i.Next
		continue

	equals:
		// The unifications of a condition mostly find the same word on both sides.
		for i = i.Next; i.Op == bytecode.Equal && f[i.X] == i.Right(f); {
			i = i.Next
		}
		continue

	apply:
		f[i.Z] = m.apply(i, f)
		i = i.Next
		continue

	fail:
		if i = i.Alt; i != nil {
			continue
		}
	backtrack:
		if m.thrown != nil {
			return false
		}
		if i = m.backtrack(base); i == nil {
			return false
		}
		goto enter

	link:
		i = m.entry(i.Proc, i)
		goto enter

	wake:
		i = m.wake(i)
		goto enter
	}
}
