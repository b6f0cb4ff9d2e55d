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
	var f *frame
enter:
	f = m.slots()
	for {
		_ = f[0] // one nil check here spares one in every case
		switch i.op {
		case opMove:
			f[i.z] = i.right(f)

		case opNewVar:
			addr := m.Alloc(1)
			m.Cells[addr], f[i.z] = heap.Pointer(heap.TagRef, addr), heap.Pointer(heap.TagRef, addr)

		case opPutList:
			addr := m.Alloc(2)
			cells, args := (*[2]heap.Word)(m.Cells[addr:addr+2]), (*[2]arg)(i.args)
			cells[0] = args[0].build(f, addr)
			cells[1] = args[1].build(f, addr+1)
			f[i.z] = heap.Pointer(heap.TagList, addr)

		case opPutPair:
			addr := m.Alloc(3)
			cells, args := (*[3]heap.Word)(m.Cells[addr:addr+3]), (*[2]arg)(i.args)
			cells[0] = i.k
			cells[1] = args[0].build(f, addr+1)
			cells[2] = args[1].build(f, addr+2)
			f[i.z] = heap.Pointer(heap.TagStruct, addr)

		case opPutStruct:
			f[i.z] = m.putStruct(i, f)

		case opTemplate:
			f[i.z] = m.template(i, f)

		case opCopy:
			m.copyArgs(i.args, f)

		case opUnify:
			if a, b := m.Deref(f[i.x]), m.Deref(f[i.y]); a.IsVar() && !b.IsVar() && m.IsNew(a) {
				m.Cells[a.Addr()] = b
			} else if a != b && !m.Unify(a, b) {
				goto backtrack
			}

		case opGetConst:
			if w := m.Deref(f[i.x]); w != i.k && (!w.IsVar() || !m.Bind(w, i.k)) {
				goto backtrack
			}

		case opGetList:
			w, args := m.Deref(f[i.x]), (*[2]arg)(i.args)
			if w.IsList() {
				if head := m.Cells[w.Addr()]; args[0].fresh {
					f[args[0].slot] = head
				} else if !m.Unify(args[0].in(f), head) {
					goto backtrack
				}
				if tail := m.Cells[w.Addr()+1]; args[1].fresh {
					f[args[1].slot] = tail
				} else if !m.Unify(args[1].in(f), tail) {
					goto backtrack
				}
				break
			}
			if !w.IsVar() {
				goto backtrack
			}
			addr := m.Alloc(2)
			cells := (*[2]heap.Word)(m.Cells[addr : addr+2])
			cells[0] = args[0].build(f, addr)
			cells[1] = args[1].build(f, addr+1)
			if m.IsNew(w) {
				m.Cells[w.Addr()] = heap.Pointer(heap.TagList, addr)
			} else if !m.Bind(w, heap.Pointer(heap.TagList, addr)) {
				goto backtrack
			}

		case opGetPair:
			if w := m.Deref(f[i.x]); m.HasFunctor(w, i.k) {
				f[i.y], f[i.z] = m.Cells[w.Addr()+1], m.Cells[w.Addr()+2]
			} else if !w.IsVar() || !m.Bind(w, m.putStruct(i, f)) {
				goto backtrack
			}

		case opGetStruct:
			if !m.getStruct(i, f) {
				goto backtrack
			}

		case opMatchList:
			w := m.Deref(f[i.x])
			if !w.IsList() {
				goto fail
			}
			f[i.y], f[i.z] = m.Cells[w.Addr()], m.Cells[w.Addr()+1]

		case opMatchPair:
			w := m.Deref(f[i.x])
			if !m.HasFunctor(w, i.k) {
				goto fail
			}
			f[i.y], f[i.z] = m.Cells[w.Addr()+1], m.Cells[w.Addr()+2]

		case opMatch:
			w := m.Deref(f[i.x])
			if !m.HasFunctor(w, i.k) {
				goto fail
			}
			for _, load := range i.moves {
				f[load.to] = m.Cells[w.Addr()+int(load.from)]
			}

		case opTag:
			w := m.Deref(f[i.x])
			if tags := i.k >> w.Tag(); tags&1 == 0 && (tags>>askTags&1 == 0 || !m.ask(i, w)) {
				goto fail
			}

		case opEqual:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if a != b && (!hasParts(b) || !m.Equal(a, b)) {
				goto fail
			}

		case opNotEqual:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if a == b || hasParts(b) && m.Equal(a, b) {
				goto fail
			}

		case opCompare:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if !(a & b).IsInt() {
				if m.pc = i; !m.compares(a, b, i.low, i.span) {
					goto fail
				}
			} else if uint64(a.Int()-b.Int())-i.low > i.span {
				goto fail
			}

		case opAdd:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			c := a + (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^c)&(b^c)) < 0 {
				goto apply
			}
			f[i.z] = c

		case opSub:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			c := a - (b - heap.TagInt)
			if !(a & b).IsInt() || int64((a^b)&(a^c)) < 0 {
				goto apply
			}
			f[i.z] = c

		case opMul:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if !(a & b).IsInt() || !productFits(a.Int(), b.Int()) {
				goto apply
			}
			f[i.z] = heap.Int(a.Int() * b.Int())

		case opIntDiv:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if !(a & b).IsInt() || b.Int() <= 0 {
				goto apply
			}
			f[i.z] = heap.Int(a.Int() / b.Int())

		case opMod:
			a, b := m.Deref(f[i.x]), m.Deref(i.right(f))
			if !(a & b).IsInt() || b.Int() <= 0 {
				goto apply
			}
			f[i.z] = heap.Int(modulo(a.Int(), b.Int()))

		case opApply:
			goto apply

		case opEval:
			w := m.Deref(f[i.x])
			if !w.IsInt() {
				m.pc = i
				w = m.Arith.Eval(&m.Heap, w)
			}
			f[i.z] = w

		case opCall:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.inferences++
			at := max(m.frame+int(i.size), m.protected) + 1
			if at > m.lastFrame {
				m.growStack(at)
				f = m.slots()
			}
			m.stack[at-1], m.frame = header(m.frame, i.next.site), at
			callee := m.slots()
			for _, move := range i.moves {
				callee[move.to] = f[move.from]
			}
			for _, set := range i.sets {
				callee[set.slot] = set.k
			}
			if f = callee; m.entries[i.proc] == nil {
				goto link
			}
			i = m.entries[i.proc]
			continue

		case opTail:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.inferences++
			if m.frame > m.protected {
				for _, move := range i.moves {
					f[move.to] = f[move.from]
				}
				for _, set := range i.sets {
					f[set.slot] = set.k
				}
			} else {
				f = m.leaveFrame(i, f)
			}
			if m.entries[i.proc] == nil {
				goto link
			}
			i = m.entries[i.proc]
			continue

		case opProceed:
			if m.alarmed() && m.attend(i) {
				goto wake
			}
			m.frame, i = m.parent(m.frame)
			goto enter

		case opWake:
			if m.alarmed() && m.attend(i) {
				goto wake
			}

		case opFail:
			goto fail

		case opSwitch:
			w := m.Deref(f[i.x])
			if !w.IsList() {
				i = i.target(m.Cells, w)
				continue
			}
			if i.k != 0 {
				f[i.y], f[i.z] = m.Cells[w.Addr()], m.Cells[w.Addr()+1]
			}
			i = i.list
			continue

		case opChoice:
			m.pushChoice(choiceBranch, i.alt, i.size)

		case opTry:
			f[i.z] = heap.Int(int64(len(m.choices)))
			if kind := choiceKind(i.k); kind == choiceCleanup {
				m.pushExtra(kind, i.alt, extra{})
			} else {
				m.pushChoice(kind, i.alt, i.size)
			}

		case opMark:
			f[i.z] = heap.Int(int64(len(m.choices)))

		case opCut:
			if n := int(m.Deref(f[i.x]).Int()); n <= m.extraAt {
				m.pc = i
				m.mustCut(n)
				f = m.slots()
			} else if n < len(m.choices) {
				m.truncate(n)
			}

		case opSoftCut:
			if n := int(f[i.x].Int()); n == len(m.choices)-1 {
				m.truncate(n)
			} else {
				m.choices[n].alt = failInstr
			}

		case opExit:
			if n := int(f[i.x].Int()); n == len(m.choices)-1 {
				m.pc = i
				m.mustCut(n)
				f = m.slots()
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
			i = m.metaCall(f[0], m.needModule(f[1]), m.Deref(f[2]), nil)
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

		case opGoal:
			goal, module := m.Deref(f[i.x]), m.Deref(i.right(f))
			if goal == atomTrue {
				break
			}
			entry := m.plainBuiltin(goal, module)
			if entry == nil {
				goto fail
			}
			if !m.runPlain(entry, goal, i) {
				goto backtrack
			}

		case opAll:
			cursor, ok := i.typ.Ready(&m.Heap)
			if !ok {
				cursor = m.Store.All(&m.Heap, i.typ)
			}
			if cursor == heap.Nil && i.alt != nil {
				goto fail
			}
			f[i.z] = cursor

		case opLookup:
			cursor, few := i.typ.Few(&m.Heap)
			if !few {
				cursor = m.Store.Lookup(&m.Heap, i.typ, int(i.k), m.values(i, f))
			}
			if cursor == heap.Nil && i.alt != nil {
				goto fail
			}
			f[i.z] = cursor

		case opMember:
			cursor := m.Deref(f[i.x])
			if len(i.checks) > 0 {
				cursor = m.seek(cursor, i.checks, f)
			}
			susp, rest := store.Next(&m.Heap, cursor)
			if susp == 0 {
				m.Poll()
				goto fail
			}
			f[i.y], f[i.z] = susp, rest
			if len(i.args) > 0 && susp == m.Deref(i.args[0].in(f)) {
				continue
			}
			for _, load := range i.moves {
				f[load.to] = m.Cells[susp.Addr()+int(load.from)]
			}

		case opSift:
			if cursor := m.Deref(f[i.x]); cursor != heap.Nil {
				f[i.x] = m.sift(cursor, i.filter, f)
			}

		case opInsert:
			susp := m.Deref(f[i.x])
			if !susp.IsStruct() {
				susp = m.Store.Insert(&m.Heap, i.typ, m.values(i, f))
			}
			f[i.z] = susp

		case opRemove:
			if susp := m.Deref(f[i.x]); susp.IsStruct() {
				m.Store.Remove(&m.Heap, i.typ, susp)
			}

		case opAlive:
			if !store.Alive(&m.Heap, m.Deref(f[i.x])) {
				goto fail
			}

		case opDistinct:
			if m.Deref(f[i.x]) == m.Deref(i.right(f)) {
				goto fail
			}

		case opIntegers:
			if !m.Store.Integers(&m.Heap, i.typ, int(i.k)) {
				goto fail
			}

		case opNovel:
			if !store.Novel(&m.Heap, i.k, m.Deref(f[i.x]), m.values(i, f)) {
				goto fail
			}

		case opRecord:
			store.Record(&m.Heap, i.k, m.values(i, f))
		}
		i = i.next
		continue

	apply:
		f[i.z] = m.apply(i, f)
		i = i.next
		continue

	fail:
		if i = i.alt; i != nil {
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
		i = m.link(i.proc, i)
		goto enter

	wake:
		i = m.wake(i)
		goto enter
	}
}
