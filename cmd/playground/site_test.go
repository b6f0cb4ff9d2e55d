package main

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/cmd/playground/internal/workbench"
)

// The browser tests in web/tests build the site and use it. These need only Go.

var examplesFolder = os.DirFS("../../examples")

func TestTheMenuHasEveryExample(t *testing.T) {
	err := fs.WalkDir(examplesFolder, ".", func(file string, _ fs.DirEntry, err error) error {
		isListed := slices.ContainsFunc(examples, func(e example) bool { return e.File == file })
		if extension := path.Ext(file); !isListed && (extension == ".pl" || extension == ".chr") {
			t.Errorf("examples/%s is not in the menu", file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachExampleShowsSomethingInItsView(t *testing.T) {
	menu, err := readExamples(examplesFolder)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range menu {
		var last workbench.Reply
		steps := 0
		new(workbench.Workbench).Do(workbench.Request{Job: e.View, Program: e.Program, Query: e.Query, Unfold: e.Unfold}, func(r workbench.Reply) {
			last, steps = r, steps+len(r.Steps)
		})
		shows := map[string]bool{
			"run": last.Answer != nil, "watch": steps > 0, "confluence": last.Confluence != nil && len(last.Confluence.Orders) == 2,
			"unfold": last.Answer != nil && last.Unfolding != nil && last.Unfolding.Calls > 0,
		}
		if !shows[e.View] || last.Error != nil || strings.Contains(e.Program, "%   gochr") {
			t.Errorf("%s in the view %s gives %+v, with the error %+v", e.File, e.View, last, last.Error)
		}
	}
}

func TestMistakesInTheCommandAreNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	occupied := t.TempDir()
	page := filepath.Join(occupied, "index.html")
	if err := os.WriteFile(page, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	fresh := filepath.Join(t.TempDir(), "site")
	for want, args := range map[string][]string{
		"cannot find node":    {"--out", fresh},
		"built with Node.js":  {"--port", "0"},
		"has other files":     {"--out", occupied},
		"not a directory":     {"--out", page},
		"unexpected argument": {"site"},
		"either --out":        {"--out", fresh, "--port", "1"},
		"--port":              {"--port", "70000"},
	} {
		if err := run(t.Context(), args, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", args, err, want)
		}
	}
	if kept, _ := os.ReadFile(page); !bytes.Equal(kept, []byte("mine")) {
		t.Errorf("the page that was there now holds %q", kept)
	}
	if _, err := os.Stat(fresh); err == nil {
		t.Error("a build that failed has made its folder")
	}
}
