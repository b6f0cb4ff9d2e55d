package builtin

import (
	"math"
	"time"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// maxStamp keeps a time, some thirty million years away, within what Go can hold.
const maxStamp = 1e15

func installDates(m *core.Machine) { m.Define("$local_zone", 4, localZone) }

// localZone is '$local_zone'(+Seconds, -Offset, -Name, -Summer), which describes
// the local time zone at a whole number of seconds since 1970. As everywhere in
// library(date), the offset is in seconds west of Greenwich.
func localZone(m *core.Machine, a []heap.Word) bool {
	seconds := m.NeedInt(a[0])
	if math.Abs(float64(seconds)) > maxStamp {
		panic(term.RepresentationError("time"))
	}
	at := time.Unix(seconds, 0)
	name, east := at.Zone()
	return m.Unify(a[1], integer(-east)) && m.Unify(a[2], m.NewAtom(name)) && m.Unify(a[3], heap.Atom(boolean(at.IsDST())))
}
