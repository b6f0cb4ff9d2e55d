package main

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

//go:embed faults.txt
var faultList string

// fault replaces a piece of one line in a file.
type fault struct{ name, file, old, new string }

func parseFaults(text string) (faults []fault, err error) {
	for entry := range strings.SplitSeq(strings.TrimSpace(text), "\n\n") {
		if strings.HasPrefix(entry, "#") {
			continue
		}
		lines := strings.Split(entry, "\n")
		name, file, ok := strings.Cut(lines[0], " ")
		if !ok || len(lines) != 3 || !strings.HasPrefix(lines[1], "- ") || !strings.HasPrefix(lines[2], "+ ") {
			return nil, fmt.Errorf("faults.txt: want a name and a file, a - line and a + line, but found\n%s", entry)
		}
		faults = append(faults, fault{name, file, lines[1][2:], lines[2][2:]})
	}
	return faults, nil
}

// fitting returns the faults whose lines are still in the code, and names the others.
func fitting(root string, faults []fault) (fit []fault) {
	for _, f := range faults {
		source, err := os.ReadFile(filepath.Join(root, f.file))
		if n := bytes.Count(source, []byte(f.old)); err != nil || n != 1 {
			fmt.Printf("%-40s left out: %q occurs %d times in %s\n", f.name, f.old, n, f.file)
		} else {
			fit = append(fit, f)
		}
	}
	return fit
}

// faultVariable is the environment variable that names the fault to switch on.
const faultVariable = "GOCHR_PLANTED_FAULT"

// detour returns where the body of the function with the fault starts, and a
// statement for that place which runs a faulty copy if the fault is on.
func (f fault) detour(source []byte) (offset int, statement string, err error) {
	file, err := parser.ParseFile(token.NewFileSet(), f.file, source, parser.SkipObjectResolution)
	if err != nil {
		return 0, "", err
	}
	offsetOf := func(p token.Pos) int { return int(p - file.FileStart) }
	text := func(n ast.Node) string { return string(source[offsetOf(n.Pos()):offsetOf(n.End())]) }
	for _, declaration := range file.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if !ok || function.Body == nil || !strings.Contains(text(function.Body), f.old) {
			continue
		}
		body := strings.Replace(text(function.Body), f.old, f.new, 1)
		if results := function.Type.Results; results != nil {
			statement = "return func() " + text(results) + body + "()"
		} else {
			statement = "func() " + body + "(); return"
		}
		return offsetOf(function.Body.Lbrace) + 1, fmt.Sprintf("if plantedFault == %q { %s };", f.name, statement), nil
	}
	return 0, "", fmt.Errorf("%s: %q is in no function of %s", f.name, f.old, f.file)
}

// writeOverlay writes to a folder the sources under root with all the faults in them,
// and returns the file that tells the go command so. One build thus serves them all.
func writeOverlay(folder, root string, faults []fault) (string, error) {
	detours := map[string]map[int]string{}
	for _, f := range faults {
		path := filepath.Join(root, f.file)
		source, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		offset, statement, err := f.detour(source)
		if err != nil {
			return "", err
		}
		if detours[path] == nil {
			detours[path] = map[int]string{}
		}
		detours[path][offset] += statement
	}

	texts := map[string][]byte{}
	for path, statements := range detours {
		source, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		for offset, b := range source {
			texts[path] = append(append(texts[path], statements[offset]...), b)
		}
		dir := filepath.Dir(path)
		texts[filepath.Join(dir, "planted.go")] = fmt.Appendf(nil,
			"package %s\n\nimport \"os\"\n\nvar plantedFault = os.Getenv(%q)\n", filepath.Base(dir), faultVariable)
	}

	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for path, text := range texts {
		overlay.Replace[path] = filepath.Join(folder, fmt.Sprintf("%d.go", len(overlay.Replace)))
		if err := os.WriteFile(overlay.Replace[path], text, 0o600); err != nil {
			return "", err
		}
	}
	text, err := json.Marshal(overlay)
	if err != nil {
		return "", err
	}
	name := filepath.Join(folder, "overlay.json")
	return name, os.WriteFile(name, text, 0o600)
}
