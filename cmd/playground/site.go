package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// engineFile is the WebAssembly program. The page unpacks it, since not every host compresses what it serves.
// Its name does not end in .gz, since some hosts would then have the browser unpack it first.
const engineFile = "engine.wasm.gzip"

const enginePackage = "./cmd/playground/engine"

var forBrowser = []string{"GOOS=js", "GOARCH=wasm"}

// builder runs the tools that make the site.
type builder struct {
	ctx context.Context
	// root is the folder of the module, and web that of the page's sources.
	root, web string
	log       io.Writer
}

// writeSite builds the site, and only then puts it in a folder that is new, empty or holds an earlier site.
func writeSite(ctx context.Context, dir string, log io.Writer) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Hidden files, such as .git, are in no danger.
	isOccupied := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") })
	if _, err := os.Stat(filepath.Join(dir, engineFile)); isOccupied && err != nil {
		return fmt.Errorf("%s has other files, which the site might overwrite: name a new folder", dir)
	}
	for _, tool := range []string{"node", "npm"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("cannot find %s: the playground is built with Node.js 20 or later and npm. The rest of gochr needs only Go", tool)
		}
	}
	b := builder{ctx: ctx, log: log}
	root, err := b.output("", nil, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/gochr/gochr")
	if err != nil {
		return fmt.Errorf("run this in gochr's folder, whose sources it builds: %w", err)
	}
	b.root, b.web = root, filepath.Join(root, "cmd", "playground", "web")
	stage, err := os.MkdirTemp("", "gochr-stage-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stage)
	if err := b.build(stage); err != nil {
		return err
	}
	return copyFiles(dir, filepath.Join(stage, "site"))
}

// build makes the site in stage/site.
func (b builder) build(stage string) error {
	if err := b.installPackages(); err != nil {
		return err
	}
	engine, err := b.engine(stage)
	if err != nil {
		return err
	}
	menu, err := readExamples(os.DirFS(filepath.Join(b.root, "examples")))
	if err != nil {
		return err
	}
	goroot, err := b.output(b.root, nil, "go", "env", "GOROOT")
	if err != nil {
		return err
	}
	modules, err := b.output(b.root, forBrowser, "go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Dir}}{{end}}{{end}}", enginePackage)
	if err != nil {
		return err
	}
	// web/build.js says what it does with these.
	site := filepath.Join(stage, "site")
	settings, err := json.Marshal(struct {
		Out, GoSupport, EngineFile string
		EngineBytes                int
		Examples                   []example
		GoFolders                  []string
	}{site, filepath.Join(goroot, "lib", "wasm", "wasm_exec.js"), engineFile, len(engine), menu, strings.Split(goroot+"\n"+modules, "\n")})
	if err != nil {
		return err
	}
	settingsFile := filepath.Join(stage, "settings.json")
	if err := os.WriteFile(settingsFile, settings, 0o666); err != nil {
		return err
	}
	if _, err := b.output(b.web, nil, "node", "build.js", settingsFile); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(site, engineFile), engine, 0o666)
}

// installPackages gets what the lock file lists, unless that has been done since it last changed.
func (b builder) installPackages() error {
	lock, err := os.Stat(filepath.Join(b.web, "package-lock.json"))
	if err != nil {
		return err
	}
	if done, err := os.Stat(filepath.Join(b.web, "node_modules", ".package-lock.json")); err == nil && !done.ModTime().Before(lock.ModTime()) {
		return nil
	}
	fmt.Fprintln(b.log, "Installing the page's packages...")
	_, err = b.output(b.web, nil, "npm", "ci", "--omit=dev", "--ignore-scripts")
	return err
}

// engine returns the WebAssembly program, compressed.
func (b builder) engine(stage string) ([]byte, error) {
	fmt.Fprintln(b.log, "Compiling the engine...")
	path := filepath.Join(stage, "engine.wasm")
	// Inlining adds a tenth to the download, so only the packages that run programs have it. The last pattern that fits counts.
	args := []string{"build", "-o", path, "-trimpath", "-ldflags=-s -w", "-gcflags=github.com/...=-l"}
	for _, hot := range []string{"internal/term", "chr/internal/run/...", "chr/internal/predicates/builtin", "chr/internal/predicates/fd", "chr/internal/compile/bytecode", "chr/internal/compile/clausedb"} {
		args = append(args, "-gcflags=./"+hot+"=")
	}
	if _, err := b.output(b.root, forBrowser, "go", append(args, enginePackage)...); err != nil {
		return nil, err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	packer, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return nil, err
	}
	_, err = packer.Write(program)
	err = errors.Join(err, packer.Close())
	return packed.Bytes(), err
}

// output runs a tool in a folder, with more variables in its environment. If it fails, the error has what it said.
func (b builder) output(dir string, env []string, tool string, args ...string) (string, error) {
	var said bytes.Buffer
	cmd := exec.CommandContext(b.ctx, tool, args...)
	cmd.Dir, cmd.Stderr = dir, &said
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", tool, args[0], err, bytes.TrimSpace(said.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

// copyFiles is os.CopyFS for a flat folder, but replaces the files that are there.
func copyFiles(to, from string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(to, 0o777); err != nil {
		return err
	}
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(from, entry.Name()))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(to, entry.Name()), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
