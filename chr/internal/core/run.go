package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
)

// run executes instructions from i until the query whose barrier is the choice
// point base has a solution or runs out of them. Errors leave it by panic.
//
// This is the one long function of the package: a Go call for each instruction
// would cost as much as the instruction. Whatever is not hot is called out.
func (m *Machine) run(i *instr, base int) bool {
	var f []heap.Word
enter:
	f = m.stack[m.frame:]
	for {
		switch i.op {
		case opMove:
			f[i.c.slot()] = i.a.in(f)

		case opNewVar:
			f[i.c.slot()] = m.NewVar()

		case opPutList:
			addr := m.Alloc(2)
			m.Cells[addr] = build(i.a, f, addr)
			m.Cells[addr+1] = build(i.b, f, addr+1)
			f[i.c.slot()] = heap.Pointer(heap.TagList, addr)

		case opPutStruct:
			f[i.c.slot()] = m.putStruct(i, f)

		case opTemplate:
			addr := m.Top
			f[i.c.slot()] = m.Load(i.record)
			for n, o := range i.args {
				place := addr + i.places[n]
				m.Cells[place] = build(o, f, place)
			}

		case opUnify:
			if !m.Unify(i.a.in(f), i.b.in(f)) {
				goto backtrack
			}

		case opGetConst:
			if w := m.Deref(i.a.in(f)); w != i.k && (!w.IsVar() || !m.Bind(w, i.k)) {
				goto backtrack
			}

		case opGetList:
			w := m.Deref(i.a.in(f))
			if w.IsList() {
				head, tail := m.Cells[w.Addr()], m.Cells[w.Addr()+1]
				if i.b.isDef() {
					f[i.b.slot()] = head
				} else if i.b != void && !m.Unify(i.b.in(f), head) {
					goto backtrack
				}
				if i.c.isDef() {
					f[i.c.slot()] = tail
				} else if i.c != void && !m.Unify(i.c.in(f), tail) {
					goto backtrack
				}
				break
			}
			if !w.IsVar() {
				goto backtrack
			}
			addr := m.Alloc(2)
			m.Cells[addr] = build(i.b, f, addr)
			m.Cells[addr+1] = build(i.c, f, addr+1)
			if w.Addr() >= m.Bar && !w.IsAttVar() {
				m.Cells[w.Addr()] = heap.Pointer(heap.TagList, addr)
			} else if !m.Bind(w, heap.Pointer(heap.TagList, addr)) {
				goto backtrack
			}

		case opGetStruct:
			if !m.getStruct(i, f) {
				goto backtrack
			}

		case opMatch:
			w := m.Deref(i.a.in(f))
			addr := w.Addr()
			if w.IsStruct() && m.Cells[addr] == i.k {
				addr++
			} else if !w.IsList() || i.k != heap.ConsFunctor {
				goto fail
			}
			for _, load := range i.moves {
				f[load.to] = m.Cells[addr+load.from.slot()]
			}

		case opTag:
			if i.k>>m.Deref(i.a.in(f)).Tag()&1 == 0 {
				goto fail
			}

		case opEqual:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			if a != b && (!hasParts(a) || !m.Equal(a, b)) {
				goto fail
			}

		case opNotEqual:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			if a == b || hasParts(a) && m.Equal(a, b) {
				goto fail
			}

		case opCompare:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			order := heap.Word(orderEqual)
			if int64(a) < int64(b) {
				order = orderLess
			}
			if int64(a) > int64(b) {
				order = orderGreater
			}
			if !(a & b).IsInt() {
				m.pc = i
				order = 1 << (m.Arith.Compare(&m.Heap, a, b) + 1)
			}
			if i.k&order == 0 {
				goto fail
			}

		case opAdd:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			c := a + (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^c)&(b^c)) < 0 {
				c = m.apply(i, a, b)
			}
			f[i.c.slot()] = c

		case opSub:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			c := a - (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^b)&(a^c)) < 0 {
				c = m.apply(i, a, b)
			}
			f[i.c.slot()] = c

		case opMul:
			a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f))
			c := heap.Int(a.Int() * b.Int())
			if !(a & b).IsInt() || !productFits(a.Int(), b.Int()) {
				c = m.apply(i, a, b)
			}
			f[i.c.slot()] = c

		case opIntDiv:
			if a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f)); (a & b).IsInt() && b.Int() > 0 {
				f[i.c.slot()] = heap.Int(a.Int() / b.Int())
			} else {
				f[i.c.slot()] = m.apply(i, a, b)
			}

		case opMod:
			if a, b := m.Deref(i.a.in(f)), m.Deref(i.b.in(f)); (a & b).IsInt() && b.Int() > 0 {
				rem := a.Int() % b.Int()
				f[i.c.slot()] = heap.Int(rem + b.Int()&(rem>>63))
			} else {
				f[i.c.slot()] = m.apply(i, a, b)
			}

		case opApply:
			f[i.c.slot()] = m.apply(i, i.a.in(f), i.b.in(f))

		case opEval:
			w := m.Deref(i.a.in(f))
			if !w.IsInt() {
				m.pc = i
				w = m.Arith.Eval(&m.Heap, w)
			}
			f[i.c.slot()] = w

		case opCall:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.inferences++
			frame := max(m.frame+int(i.size), m.protected) + 1
			if frame > m.lastFrame {
				m.growStack(frame)
				f = m.stack[m.frame:]
			}
			m.stack[frame-1] = header(m.frame, i.next.site)
			callee := m.stack[frame:]
			for n, o := range i.args {
				if o.isDef() {
					f[o.slot()] = m.NewVar()
				}
				callee[n] = o.in(f)
			}
			m.frame, f = frame, callee
			if entry := m.entries[i.proc]; entry != nil {
				i = entry
				continue
			}
			i = m.link(i.proc, i)
			goto enter

		case opTail:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.inferences++
			if m.frame > m.protected {
				for _, move := range i.moves {
					f[move.to] = move.from.in(f)
				}
			} else {
				callee := m.pushFrame(i.size, m.stack[m.frame-1])
				for n, o := range i.args {
					callee[n] = o.in(f)
				}
				f = callee
			}
			if entry := m.entries[i.proc]; entry != nil {
				i = entry
				continue
			}
			i = m.link(i.proc, i)
			goto enter

		case opProceed:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.frame, i = m.parent(m.frame)
			f = m.stack[m.frame:]
			continue

		case opWake:
			if m.alarmed() && m.attend(i) {
				goto wake
			}

		case opFail:
			goto fail

		case opSwitch:
			key := m.Deref(i.a.in(f))
			if key.IsList() {
				i = i.targets[0]
			} else {
				i = i.target(heap.Key(m.Cells, key))
			}
			continue

		case opTry:
			f[i.c.slot()] = heap.Int(int64(len(m.choices)))
			if kind := choiceKind(i.k); kind == choiceCleanup {
				m.pushExtra(kind, i.alt, extra{})
			} else {
				m.pushChoice(kind, i.alt, i.size)
			}

		case opMark:
			f[i.c.slot()] = heap.Int(int64(len(m.choices)))

		case opCut:
			if n := int(m.Deref(i.a.in(f)).Int()); n <= m.extraAt {
				m.pc = i
				m.mustCut(n)
				f = m.stack[m.frame:]
			} else if n < len(m.choices) {
				m.truncate(n)
			}

		case opSoftCut:
			if n := int(i.a.in(f).Int()); n == len(m.choices)-1 {
				m.truncate(n)
			} else {
				m.choices[n].alt = failInstr
			}

		case opExit:
			if n := int(i.a.in(f).Int()); n == len(m.choices)-1 {
				m.pc = i
				m.mustCut(n)
				f = m.stack[m.frame:]
			}

		case opStop:
			return true

		case opClauses:
			if i = m.callClauses(i); i == nil {
				goto backtrack
			}
			goto enter

		case opNative:
			m.pc, m.caller = i, i.module
			if !i.det(m, m.arguments(i)) {
				goto backtrack
			}
			i = proceedInstr
			goto enter

		case opNondet:
			if i = m.callNondet(i); i == nil {
				goto backtrack
			}
			goto enter

		case opQualify:
			m.qualify(i, f)

		case opMeta:
			i = m.metaCall(f[0], m.Deref(f[1]).Atom(), m.Deref(f[2]), nil)
			goto enter

		case opCallN:
			i = m.metaCall(f[0], i.module, heap.Nil, f[1:i.size])
			goto enter

		case opResume:
			i = m.resume(m.Deref(f[0]))
			goto enter

		case opBuiltin:
			m.pc, m.caller = i, i.module
			if !i.det(m, m.values(i, f)) {
				goto fail
			}

		case opLookup:
			if len(i.args) == 0 {
				f[i.c.slot()] = m.Store.All(&m.Heap, i.typ)
			} else {
				f[i.c.slot()] = m.Store.Lookup(&m.Heap, i.typ, int(i.k), m.values(i, f))
			}

		case opMember:
			susp, rest := store.Next(&m.Heap, m.Deref(f[i.a.slot()]))
			if susp == 0 {
				m.Poll()
				goto fail
			}
			f[i.a.slot()], f[i.b.slot()] = rest, susp
			for _, load := range i.moves {
				f[load.to] = m.Cells[susp.Addr()+store.SuspArgs+load.from.slot()]
			}

		case opInsert:
			susp := m.Deref(i.a.in(f))
			if !susp.IsStruct() {
				susp = m.Store.Insert(&m.Heap, i.typ, m.values(i, f))
			}
			f[i.c.slot()] = susp

		case opRemove:
			if susp := m.Deref(i.a.in(f)); susp.IsStruct() {
				m.Store.Remove(&m.Heap, i.typ, susp)
			}

		case opAlive:
			if !store.Alive(&m.Heap, m.Deref(i.a.in(f))) {
				goto fail
			}

		case opDistinct:
			if m.Deref(i.a.in(f)) == m.Deref(i.b.in(f)) {
				goto fail
			}

		case opIntegers:
			if !m.Store.Integers(&m.Heap, i.typ, int(i.k)) {
				goto fail
			}

		case opNovel:
			if !store.Novel(&m.Heap, i.k, m.Deref(i.a.in(f)), m.values(i, f)) {
				goto fail
			}

		case opRecord:
			store.Record(&m.Heap, i.k, m.values(i, f))
		}
		i = i.next
		continue

	fail:
		if i = i.alt; i != nil {
			continue
		}
	backtrack:
		if i = m.backtrack(base); i == nil {
			return false
		}
		goto enter

	wake:
		i = m.wake(i)
		goto enter
	}
}
