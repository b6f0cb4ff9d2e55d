package chr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostengine"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/predicates/fd"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/quota"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/private"
)

const (
	// defaultMaxMemory holds the largest runs of the unfolding paper.
	defaultMaxMemory = 2 << 30
	// minMaxMemory leaves room to load the libraries and to report an error.
	minMaxMemory = 1 << 20
)

// Config sets up a [System]. The zero value works.
type Config struct {
	// Stdin is user_input. If it is nil, input is empty. An io.RuneScanner, such
	// as a *bufio.Reader, is never read ahead and so can be shared; but waiting
	// for it cannot be cancelled.
	Stdin io.Reader
	// Stdout and Stderr are user_output and user_error. They default to
	// os.Stdout and os.Stderr. Output is passed on before each call returns.
	// Clones share all three streams, and take turns at them.
	Stdout, Stderr io.Writer

	// FS is searched for source files before the operating system's files.
	FS fs.FS
	// Sandbox allows no access to files but reading those of FS.
	Sandbox bool

	// Strict finds mistakes early. Loading and [System.Update] refuse calls of what
	// nothing defines, so register functions first. Each call of a constraint checks
	// its declared types. Scan refuses a field that names no variable.
	Strict bool

	// MaxMemory limits the bytes held by terms, stacks, constraints and
	// clauses, for each clone separately. Going past it raises a resource error
	// (see [ErrResource]). The least is 1 MiB. Zero means 2 GiB, or less if on
	// Linux the process or its container has a limit that leaves no room for that.
	MaxMemory int64
	// MaxSteps limits the work of each call, and of each [Solutions.Next]. A step
	// is a call of a predicate or a constraint, or another solution of a built-in.
	// Unlike a deadline, it ends the same query at the same place on any machine.
	// The error matches [ErrResource], and catch/3 cannot stop it. Zero means no limit.
	// Deriving all derived constraints anew, as for new rules, gets this many for each stored constraint.
	MaxSteps int64

	// JIT says when code is compiled to machine code; see [Config.UsesJIT].
	JIT JIT

	// HostEngine runs the program's clauses on ichiban's own virtual machine.
	// It is much slower, and is meant for comparison.
	HostEngine bool

	// Trace writes each insertion, wake-up, firing and removal to Stderr.
	Trace bool
	// Profile counts the tries and firings of each rule, for [System.Profile].
	Profile bool

	// OnFire is called when a rule fires, before its body runs. So it also hears of a
	// firing that backtracking, an error or the end of a query later undoes.
	// Like the next two, it must not use the System, and clones share it.
	OnFire func(Firing)
	// OnEvent is called with each event, failures and what is undone among them.
	// An error or a panic ends the call, which returns it. It costs what Explain does, and more.
	OnEvent func(Event) error
	// Debugger is like OnEvent, but takes the place of the trace: it is called only while that is
	// on, and once chr_leash/1 has named a kind of event. Until then it costs nothing.
	Debugger func(Event) error
	// Explain keeps the derivation of each constraint for [System.Why], and makes the error of
	// a failed Post or Apply a [*Failure]. Derivations count against MaxMemory.
	Explain bool

	// Report receives each error and warning in a source file as it is found,
	// also in files that a query consults. Clones share it. If it is nil,
	// those that no call returns are written to Stderr.
	Report func(Diagnostic)
}

// System is a program, its database and its constraint store.
// It runs one call at a time; see the package documentation.
type System struct {
	door
	config Config
	gate   gate
	// cloning makes calls of Clone wait for each other instead of being refused.
	cloning sync.Mutex
	// hostInUse says that the user holds the host, and may query it at any time.
	hostInUse atomic.Bool

	// reportedFrames is the Backtrace while Report is called for an exception.
	reportedFrames atomic.Pointer[[]Frame]
	// nextJournal becomes the journal at the start of the next call.
	nextJournal atomic.Pointer[journal]

	// The rest belongs to whoever has passed the gate.
	journal *journal
	m       *core.Machine
	bridge  *bridge.Bridge
	queries queryCache
	// running is the open query, if there is one.
	running *run
	// ops is a snapshot of the operators of module user, for use outside the gate.
	ops *syntax.Ops
	// published is the generation of the program that the host last heard of.
	published uint64
	// loadErrors collects the errors of a running Consult, and is otherwise nil.
	loadErrors *[]error
}

// booted is the machine of which every new system is a clone.
var (
	booted   = sync.OnceValues(boot)
	bootedMu sync.Mutex
)

func boot() (*core.Machine, error) {
	if err := bridge.SelfCheck(); err != nil {
		return nil, err
	}
	m := core.New()
	builtin.Install(m)
	textio.Install(m)
	fd.Install(m)
	rulebook.Install(m)
	unfoldlink.Install(m)
	bridge.Install(m)
	if err := load.Install(m); err != nil {
		return nil, fmt.Errorf("loading the built-in library: %w", err)
	}
	return m, nil
}

// New returns a system with no program.
func New(config Config) (*System, error) { return newSystem(nil, config) }

// Attach is [New] with an existing interpreter as the host. Its predicates can
// be called from rules, and its own queries and clauses can call constraints and
// consulted predicates. A nil Stdin or Stdout means the interpreter's own.
// An interpreter can be the host of only one system.
func Attach(interpreter *prolog.Interpreter, config Config) (*System, error) {
	if interpreter == nil {
		return nil, errors.New("chr: Attach needs an interpreter that is not nil")
	}
	if bridge.IsHost(interpreter) {
		return nil, errors.New("chr: the interpreter is already the host of a system")
	}
	if config.Stdin == nil {
		config.Stdin = bridge.Input(interpreter)
	}
	if config.Stdout == nil {
		config.Stdout = bridge.Output(interpreter)
	}
	return newSystem(interpreter, config)
}

func newSystem(host *prolog.Interpreter, config Config) (*System, error) {
	config.MaxMemory = cmp.Or(config.MaxMemory, min(defaultMaxMemory, quota.Data()))
	if config.MaxMemory < minMaxMemory {
		return nil, fmt.Errorf("chr: the memory limit is %d bytes, but must be at least %d (1 MiB)", config.MaxMemory, minMaxMemory)
	}
	if config.MaxSteps < 0 {
		return nil, fmt.Errorf("chr: MaxSteps is %d, but must not be negative", config.MaxSteps)
	}
	if int(config.JIT) >= len(jitModes) {
		return nil, fmt.Errorf("chr: JIT is %d, but must be JITAuto, JITOff or JITAlways", config.JIT)
	}
	if config.Stdout == nil {
		config.Stdout = os.Stdout
	}
	if config.Stderr == nil {
		config.Stderr = os.Stderr
	}
	original, err := booted()
	if err != nil {
		return nil, fmt.Errorf("chr: %w", err)
	}
	bootedMu.Lock()
	m := original.Clone()
	bootedMu.Unlock()

	m.SetLimit(config.MaxMemory)
	m.SetJIT(config.jitMode())
	textio.Configure(m, config.Stdin, config.Stdout, config.Stderr, nil)
	rulebook.Configure(m, config.observer(), uint64(config.MaxSteps))
	return adopt(m, host, config), nil
}

// adopt makes a system of a machine that has just been cloned.
func adopt(m *core.Machine, host *prolog.Interpreter, config Config) *System {
	s := &System{config: config, m: m}
	s.door, s.gate.rest = private.NewDoor(inside{s}), s.rest
	s.hostInUse.Store(host != nil)
	m.SetExtension(ownerKey, owner{s})
	s.bridge = bridge.Configure(m, bridge.Config{
		Interpreter: host, Stdin: config.Stdin, FS: config.FS, Sandbox: config.Sandbox,
		Enter:  s.enterFromHost,
		Halted: func(code int) error { return &HaltError{Code: code} },
	})
	hostengine.Configure(m, config.HostEngine)
	textio.SetFiles(m, s.bridge)
	load.Configure(m, load.Config{
		FS: config.FS, Sandbox: config.Sandbox, Instrument: config.Profile, Strict: config.Strict, Report: s.report,
	})
	return s
}

// Clone returns an independent system that shares the compiled code, and starts
// with a copy of the store and the database. It inherits the configuration and
// the functions of [System.Register], but gets a new host: predicates that were
// defined on [System.Host] are not inherited.
//
// Many goroutines may clone one system at once.
func (s *System) Clone() (*System, error) {
	if s == nil || s.m == nil {
		return nil, errNoSystem
	}
	s.cloning.Lock()
	defer s.cloning.Unlock()
	if err := s.enter(context.Background()); err != nil {
		return nil, err
	}
	defer s.gate.leave(nil)
	return adopt(s.m.Clone(), nil, s.config), nil
}

// Host returns the system's ichiban/prolog interpreter: the one given to
// [Attach], or one made on first use. Rules can call what is defined on it,
// and its queries can call constraints and consulted predicates. Using it counts
// as using the system.
func (s *System) Host() *prolog.Interpreter {
	if s == nil || s.m == nil {
		return nil
	}
	host := s.bridge.Interpreter()
	s.hostInUse.Store(true)
	// If the system is busy, the call that has it publishes when it ends.
	if s.gate.enter() == nil {
		defer s.gate.leave(nil)
		s.publish()
	}
	return host
}

// rest tidies up after a call.
func (s *System) rest() {
	// If there is no room to move constraints to changed rules now, each kind moves
	// when it is next used.
	_ = s.m.Attempt(func() { rulebook.Settle(s.m) })
	s.m.Rest()
}

// publish lets the host call the predicates that have been defined since it
// last did.
func (s *System) publish() {
	if s.hostInUse.Load() && s.published != s.m.Generation() {
		s.bridge.Publish()
		s.published = s.m.Generation()
	}
}

// RuleProfile says how much work one rule has done.
type RuleProfile struct {
	// Rule is the rule's name, or its number if it has none.
	Rule string
	// Pos is where the rule starts.
	Pos Position
	// Tries counts the searches for a match at this rule, and Firings those
	// that found one.
	Tries, Firings int64
}

var errNoProfile = errors.New("chr: there is no profile unless Config.Profile is set")

// Profile returns the counts of each rule, in source order. It needs
// [Config.Profile].
func (s *System) Profile() ([]RuleProfile, error) {
	if err := s.enter(context.Background()); err != nil {
		return nil, err
	}
	defer s.gate.leave(nil)
	if !s.config.Profile {
		return nil, errNoProfile
	}
	var rules []RuleProfile
	for _, r := range rulebook.Profile(s.m) {
		rules = append(rules, RuleProfile{r.Name, Position(r.Pos), r.Tries, r.Firings})
	}
	return rules, nil
}

func (s *System) publicError(err error) error {
	c := s.converter()
	return c.publicError(err)
}

// owner leads from a machine to its system, for the functions that clones share.
type owner struct{ system *System }

var ownerKey = core.NewKey()

// Clone implements core.Extension. The twin has no system until it is adopted.
func (owner) Clone(*core.Machine) core.Extension { return owner{} }

func systemOf(m *core.Machine) *System { return m.Extension(ownerKey).(owner).system }
