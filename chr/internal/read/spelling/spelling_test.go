package spelling

import "testing"

func TestNearest(t *testing.T) {
	candidates := []string{"edge", "edges", "path", "transitivity"}
	for name, want := range map[string]string{
		"egde": "edge", "edgess": "edges", "Path": "path", "pth": "path", "transitivty": "transitivity",
		"node": "", "e": "", "": "",
	} {
		if got := Nearest(name, candidates); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}
