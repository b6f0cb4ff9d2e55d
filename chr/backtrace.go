package chr

import (
	"github.com/gochr/gochr/chr/internal/run/rulebook"
)

// Frame is a rule or a clause that was running.
type Frame struct {
	// Rule names it as [Error.Rule] does, and Pos is its place.
	Rule string
	Pos  Position
}

// Backtrace returns what was running when the last call ended with an uncaught exception, at a limit
// or at the end of its context: the innermost rule or clause, then the one that called it, and so on
// for up to 1,000 calls. A clause that has made its last call is not listed, and nor is such a rule
// unless [Config.Explain] is set. Within [Config.Report] it is that of the directive whose error
// is being reported. Otherwise it is nil while the system is busy.
func (s *System) Backtrace() []Frame {
	if s == nil || s.m == nil {
		return nil
	}
	if frames := s.reportedFrames.Load(); frames != nil {
		return *frames
	}
	if s.gate.enter() != nil {
		return nil
	}
	defer s.gate.leave(nil)
	return s.backtrace()
}

func (s *System) backtrace() (frames []Frame) {
	origins := s.m.Backtrace()
	for _, origin := range origins {
		if len(origins) == 1 || !rulebook.IsDeclaration(s.m, origin) {
			frames = append(frames, Frame{origin.Label, Position(origin.Position)})
		}
	}
	return frames
}
