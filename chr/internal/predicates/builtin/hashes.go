package builtin

import (
	"crypto/sha1"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// termHashBits is the width of a hash from term_hash/2, as in SWI-Prolog.
const termHashBits = 24

type digest [sha1.Size]byte

func installHashes(m *core.Machine) {
	m.Define("term_hash", 2, func(m *core.Machine, a []heap.Word) bool {
		if !m.Ground(a[0]) {
			return true
		}
		sum := variantDigest(m, a[0])
		return m.Unify(a[1], heap.Int(int64(binary.BigEndian.Uint32(sum[:])>>(32-termHashBits))))
	})
	for _, name := range []string{"variant_sha1", "variant_hash"} {
		m.Define(name, 2, func(m *core.Machine, a []heap.Word) bool {
			sum := variantDigest(m, a[0])
			return m.Unify(a[1], m.NewAtom(hex.EncodeToString(sum[:])))
		})
	}
	// Quick, but not the same from one process to the next.
	m.Define("$variant_hash", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], heap.Int(int64(m.Hash(a[0])&heap.MaxInt)))
	})
}

// variantDigest returns a digest that is the same for variants, in any process.
// That of a compound is made from those of its arguments, so shared subterms
// are digested once.
func variantDigest(m *core.Machine, root heap.Word) digest {
	budget := smallDigestNodes
	if sum, ok := smallDigest(m, root, &budget); ok {
		return sum
	}
	if !m.Acyclic(root) {
		panic(m.TypeError("acyclic_term", root))
	}
	known := map[heap.Word]digest{}
	for i, v := range m.Vars(root) {
		m.Poll()
		known[v] = sha1.Sum(fmt.Appendf(nil, "v%d", i))
	}
	var content []byte
	for todo := []heap.Word{root}; len(todo) > 0; {
		m.Poll()
		w, height := todo[len(todo)-1], len(todo)
		if _, ok := known[w]; ok {
			todo = todo[:height-1]
			continue
		}
		content = appendNode(m, content[:0], w)
		for i := range m.Args(w) {
			m.Poll()
			if sum, ok := known[m.Arg(w, i)]; ok {
				content = append(content, sum[:]...)
			} else {
				todo = append(todo, m.Arg(w, i))
			}
		}
		if len(todo) == height {
			known[w] = sha1.Sum(content)
		}
	}
	return known[root]
}

const smallDigestNodes = 200

// smallDigest is variantDigest for a ground term with no more nodes than the budget.
func smallDigest(m *core.Machine, w heap.Word, budget *int) (digest, bool) {
	if *budget--; *budget < 0 || w.IsVar() {
		return digest{}, false
	}
	var room [128]byte
	content := appendNode(m, room[:0], w)
	for i := range m.Args(w) {
		sum, ok := smallDigest(m, m.Arg(w, i), budget)
		if !ok {
			return sum, false
		}
		content = append(content, sum[:]...)
	}
	return sha1.Sum(content), true
}

// appendNode describes a bound term, apart from its arguments.
func appendNode(m *core.Machine, content []byte, w heap.Word) []byte {
	switch {
	case w == heap.Nil:
		return append(content, 'e')
	case w.IsCallable():
		f := m.FunctorOf(w)
		content = strconv.AppendInt(append(content, 'f'), int64(f.Arity()), 10)
		return append(append(content, ':'), f.LentName().String()...)
	case m.IsString(w):
		return append(append(content, 's'), m.ViewText(w)...)
	}
	return append(append(content, 'n'), numberText(m, w)...)
}
