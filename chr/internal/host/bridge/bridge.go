// Package bridge joins the core to its host, the ichiban/prolog interpreter.
//
// Terms are copied across in both directions. A Session follows one computation of the
// host, and makes the core's state backtrack with it. A hostCall is the core calling
// the host, and a coreCall the reverse. They may nest.
//
// A "query of the host's own" is one that Go code started on the interpreter, not
// through package chr. "Lowered" clauses are the program's clauses as package
// hostengine rewrites them to run on the host.
package bridge

import (
	"io"
	"io/fs"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// Config describes the host of one system.
type Config struct {
	// Interpreter is the host. If it is nil, one is made when first needed.
	Interpreter *prolog.Interpreter
	// Stdin is the user_input of a host that the bridge makes.
	Stdin io.Reader
	// Sandbox allows the host no file access but reading from FS, if there is one.
	Sandbox bool
	FS      fs.FS
	// Enter, if it is not nil, is called whenever a query of the host's own is
	// about to use the machine, and leave when it has done so.
	Enter func() (leave func(), err error)
	// Halted, if it is not nil, makes the error that halt/1 ends such a query with.
	Halted func(code int) error
}

// Bridge is the link between one machine and its host.
type Bridge struct {
	m      *core.Machine
	config Config
	// host is nil until it has been made, once.
	host    atomic.Pointer[prolog.Interpreter]
	once    sync.Once
	foreign hostterm.Names
	packer  hostterm.Packer
	// aliases holds the aliases of files opened in a sandbox. The host can give an alias
	// only to a file that it opened itself.
	aliases map[engine.Atom]*engine.Stream
	// published holds the core's predicates that have a proxy in the host.
	published map[term.Indicator]bool
	// known is the size of the host at the last Refresh.
	known size
	// alerted holds the host's predicates that alertClauses has dealt with.
	alerted map[term.Indicator]clauseList
	// visitor is the query of the host's own that last used the machine.
	visitor *Session
	// visiting is the goal of the visitor that the machine is solving, if any.
	visiting *coreCall
	// nesting counts the calls to the host that are running.
	nesting int
	meter   meter
}

var key = core.NewKey()

func newBridge(m *core.Machine, config Config) *Bridge {
	return &Bridge{m: m, config: config, published: map[term.Indicator]bool{}, aliases: map[engine.Atom]*engine.Stream{}}
}

// of returns the bridge of m, which is nil until it is configured.
func of(m *core.Machine) *Bridge {
	b, _ := m.Extension(key).(*Bridge)
	return b
}

// Install lets the host serve the calls that the core has no predicate for.
func Install(m *core.Machine) {
	m.Unknown = unknown
}

// Configure gives m its host. A clone must be configured anew.
func Configure(m *core.Machine, config Config) *Bridge {
	b := of(m)
	if b == nil {
		b = newBridge(m, config)
		m.SetExtension(key, b)
	}
	b.config = config
	if config.Interpreter != nil {
		b.Interpreter()
		b.Publish()
	}
	return b
}

// Clone implements core.Extension. The twin shares no host with b.
func (b *Bridge) Clone(m *core.Machine) core.Extension {
	twin := newBridge(m, Config{FS: b.config.FS, Sandbox: b.config.Sandbox})
	b.foreign.CopyTo(&twin.foreign)
	return twin
}

// Interpreter is Host without Publish. It may be called while the machine runs.
func (b *Bridge) Interpreter() *prolog.Interpreter {
	b.once.Do(func() {
		host := b.config.Interpreter
		if host == nil {
			host = b.newHost()
		}
		b.adopt(host)
		b.host.Store(host)
	})
	return b.host.Load()
}

func (b *Bridge) newHost() *prolog.Interpreter {
	stdin := b.config.Stdin
	if stdin == nil {
		stdin = strings.NewReader("")
	}
	// Wrapping stdin hides its Close method from the host's close/1.
	return prolog.New(struct{ io.Reader }{stdin}, coreOutput{b})
}

// Release undoes what the host's own last query has left in the core. The host
// does not say when a query ends, so this must precede any other use of m.
func (b *Bridge) Release() {
	if s := b.visitor; s != nil {
		b.visitor, s.overtaken = nil, len(s.frames) > 0
		s.undo(0)
	}
}

func (b *Bridge) enter() (leave func(), err error) {
	if b.config.Enter == nil {
		return func() {}, nil
	}
	return b.config.Enter()
}

// flush writes out the core's buffered output. If that fails, the next write reports
// it.
func (b *Bridge) flush() { textio.Yield(b.m) }

// coreOutput is the user_output of a host that the bridge makes.
type coreOutput struct{ b *Bridge }

func (o coreOutput) Write(p []byte) (int, error) {
	defer o.b.flush()
	return textio.Output(o.b.m).Write(p)
}
