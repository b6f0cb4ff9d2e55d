package workbench

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/gochr/gochr/chr"
)

// mailDelay is how long steps and output wait for more to go with them. It is short, since Stop loses what waits.
const mailDelay = 50 * time.Millisecond

// mail collects the steps and the output of a recording, and sends them on in batches.
type mail struct {
	send func(Reply)

	mu     sync.Mutex
	steps  []Step
	output strings.Builder
	sent   int
	// timer is nil if nothing waits.
	timer *time.Timer
}

func (j *job) watch() error {
	m := &mail{send: j.send}
	defer m.flush()
	j.print = func(text string) { m.post(func() { m.output.WriteString(text) }) }
	return j.record(func(_ int, step Step, _ func(int64) *chr.Derivation) error {
		m.post(func() {
			step.Output = m.output.String()
			m.output.Reset()
			m.steps = append(m.steps, step)
		})
		return nil
	})
}

func (m *mail) post(add func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if add(); m.timer == nil {
		m.timer = time.AfterFunc(mailDelay, m.flush)
	}
}

// flush sends the steps that wait, and the output after the last of them.
func (m *mail) flush() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	m.timer.Stop()
	m.sent += len(m.steps)
	m.send(Reply{Steps: m.steps, Output: m.output.String(), Progress: fmt.Sprintf("Recording step %d…", m.sent)})
	m.output.Reset()
	m.steps, m.timer = nil, nil
}
