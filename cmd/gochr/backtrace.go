package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr"
)

// shownFrames is how many lines of a backtrace are printed.
const shownFrames = 12

// manyCalls is the depth from which a recursion is not counted, since the backtrace may have been cut short.
const manyCalls = 100

// noteBacktrace remembers, for complain, what was running when an error ended a call.
func (s *session) noteBacktrace(err error, wasStopped bool) {
	thrown, _ := errors.AsType[*chr.Error](err)
	if s.sys == nil || thrown == nil && !wasStopped {
		return
	}
	frames := s.sys.Backtrace()
	s.backtrace = describeFrames(frames, thrown != nil && len(frames) > 0 && thrown.Pos == frames[0].Pos)
}

// describeFrames returns a line for each run of equal frames. It leaves out a first one that a message has named.
func describeFrames(frames []chr.Frame, isFirstNamed bool) string {
	var lines []string
	for len(frames) > 0 && len(lines) < shownFrames {
		first, calls := frames[0], 1
		for calls < len(frames) && frames[calls] == first {
			calls++
		}
		line := fmt.Sprintf("  called from %s (%s:%d)", first.Rule, first.Pos.File, first.Pos.Line)
		if lines == nil {
			line = strings.Replace(line, "called from", "in", 1)
		}
		if frames = frames[calls:]; calls >= manyCalls {
			line += ", many times over"
		} else if calls > 1 {
			line += fmt.Sprintf(", %d deep", calls)
		}
		lines = append(lines, line)
		if len(lines) == 1 && calls == 1 && isFirstNamed {
			lines[0] = ""
		}
	}
	if len(frames) > 0 {
		lines = append(lines, "  and more")
	}
	return strings.TrimPrefix(strings.Join(lines, "\n"), "\n")
}
