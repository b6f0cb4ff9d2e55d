package mistakes_test

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
)

// warnings returns what Check, or else Consult, says of each line.
func warnings(t *testing.T, program string, checks bool) map[int]string {
	t.Helper()
	found := map[int]string{}
	sys, err := chr.New(chr.Config{FS: fstest.MapFS{"p.pl": {Data: []byte(program)}}, Report: func(d chr.Diagnostic) {
		if found[d.Pos.Line] != "" {
			t.Errorf("a second warning: %v", d)
		}
		found[d.Pos.Line] = d.Message
	}})
	if err == nil && checks {
		err = sys.Check(t.Context(), "p.pl")
	} else if err == nil {
		err = sys.Consult(t.Context(), "p.pl")
	}
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestMarkedLines(t *testing.T) {
	for path, isQuoted := range map[string]bool{"../../../../testdata/check/mistakes.pl": false, "testdata/near.pl": true} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		found := warnings(t, string(text), true)
		for i, line := range strings.Split(string(text), "\n") {
			_, mark, marked := strings.Cut(line, " % ")
			if got := found[i+1]; marked != (got != "") || isQuoted && !strings.Contains(got, mark) {
				t.Errorf("%s:%d: %s\ngot %q", path, i+1, line, got)
			}
		}
		if found := warnings(t, string(text), false); !isQuoted && len(found) > 0 {
			t.Errorf("loading %s warns: %v", path, found)
		}
	}
}
