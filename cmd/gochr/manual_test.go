package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestManualCommands(t *testing.T) {
	runTranscripts(t, "docs/cli.md")
	runTranscripts(t, "docs/limits.md")
	runTranscripts(t, "docs/clpfd.md")
}

func TestManualHasEveryFlag(t *testing.T) {
	manual := readFile(t, filepath.Join(root, "docs", "cli.md"))
	programFlags(new(options)).VisitAll(func(flag *pflag.Flag) {
		if !strings.Contains(manual, "`--"+flag.Name) {
			t.Errorf("docs/cli.md lacks --%s", flag.Name)
		}
	})
}
