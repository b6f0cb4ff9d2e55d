package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// root is the top of the repository.
var root, _ = filepath.Abs("../..")

// result is what a run of gochr leaves.
type result struct {
	stdout, stderr string
	status         int
}

// gochr runs the command in this process.
func gochr(t *testing.T, stdin string, args ...string) result {
	t.Helper()
	var stdout, stderr strings.Builder
	status := run(args, strings.NewReader(stdin), &stdout, &stderr)
	return result{stdout.String(), stderr.String(), status}
}

// expect compares a result with one in which each … stands for any text.
func (got result) expect(t *testing.T, want result) {
	t.Helper()
	if !matches(got.stdout, want.stdout, "…") {
		t.Errorf("standard output:\n%s\nwant:\n%s", got.stdout, want.stdout)
	}
	if !matches(got.stderr, want.stderr, "…") {
		t.Errorf("standard error:\n%s\nwant:\n%s", got.stderr, want.stderr)
	}
	if got.status != want.status {
		t.Errorf("exit status %d, want %d", got.status, want.status)
	}
}

func matches(text, pattern, wildcard string) bool {
	expression := strings.ReplaceAll(regexp.QuoteMeta(pattern), regexp.QuoteMeta(wildcard), ".*")
	return regexp.MustCompile(`(?s)^` + expression + `$`).MatchString(text)
}

// inFolderWith moves the test to a new folder that holds the files.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		writeFile(t, name, text)
	}
}

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	// shellWord is enough of a shell for the manual: a word is bare or in one pair of quotes.
	shellWord = regexp.MustCompile(`'([^']*)'|"([^"]*)"|(\S+)`)
)

// runTranscripts runs the console blocks of a page from the top of the repository.
func runTranscripts(t *testing.T, page string) {
	t.Chdir(root)
	runTranscriptsHere(t, page)
}

// runTranscriptsHere runs each "$ gochr ...", "$ cat FILE" and "$ echo $?" in the
// console blocks of a page. What follows the line must be its two outputs as a
// terminal would show them, where ... stands for any text.
func runTranscriptsHere(t *testing.T, page string) {
	ran, status := 0, 0
	for _, block := range consoleBlock.FindAllStringSubmatch(readFile(t, page), -1) {
		for _, transcript := range strings.Split("\n"+block[1], "\n$ ")[1:] {
			line, want, _ := strings.Cut(transcript, "\n")
			var screen string
			switch words := shellWords(line); {
			case words[0] == "gochr":
				screen, status = runWords(t, words[1:])
			case words[0] == "cat":
				screen = readFile(t, words[1])
			case line == "echo $?":
				screen = strconv.Itoa(status)
			default:
				continue
			}
			if !matches(strings.TrimSpace(screen), strings.TrimSpace(want), "...") {
				t.Errorf("%s: $ %s\n%s\nwant:\n%s", page, line, screen, want)
			}
			ran++
		}
	}
	if ran == 0 {
		t.Errorf("%s has no commands", page)
	}
}

// runWords runs gochr with arguments, among which may be <FILE and 2>/dev/null.
func runWords(t *testing.T, words []string) (screen string, status int) {
	var args []string
	var stdin string
	var stdout strings.Builder
	var stderr io.Writer = &stdout
	for _, word := range words {
		if file, ok := strings.CutPrefix(word, "<"); ok {
			stdin = readFile(t, file)
		} else if word == "2>/dev/null" {
			stderr = io.Discard
		} else {
			args = append(args, word)
		}
	}
	status = run(args, strings.NewReader(stdin), &stdout, stderr)
	return stdout.String(), status
}

func shellWords(line string) (words []string) {
	for _, word := range shellWord.FindAllStringSubmatch(line, -1) {
		words = append(words, strings.Join(word[1:], ""))
	}
	return words
}
