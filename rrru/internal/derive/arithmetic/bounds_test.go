package arithmetic

import (
	"testing"

	"github.com/gochr/gochr/rrru/internal/poly"
)

func TestABoundFallsFasterByItsBend(t *testing.T) {
	start := bound{slack: poly.Int(100), fall: poly.Int(3), bend: poly.Int(2)}
	slack, fall := 100, 3
	for steps := range 8 {
		if later := start.early(steps); !later.slack.Equal(poly.Int(slack)) || !later.fall.Equal(poly.Int(fall)) {
			t.Errorf("after %d steps the slack is %v and falls by %v, want %d and %d", steps, later.slack, later.fall, slack, fall)
		}
		slack, fall = slack-fall, fall+2
	}
}
