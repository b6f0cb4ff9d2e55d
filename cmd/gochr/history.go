package main

import (
	"os"
	"path/filepath"
	"strings"
)

// history is the path of the file of earlier queries, or "" if none is kept.
// It is a convenience, so a file that cannot be read or written is no error.
type history string

// historyMode keeps what was typed private.
const historyMode = 0o600

// userHistory is the file that GOCHR_HISTORY names, or else ~/.gochr_history.
func userHistory() history {
	if path, set := os.LookupEnv("GOCHR_HISTORY"); set {
		return history(path)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return history(filepath.Join(home, ".gochr_history"))
}

// load returns the latest entries, and cuts the file down to them if it has
// grown to twice as many.
func (h history) load(limit int) []string {
	text, _ := os.ReadFile(string(h))
	all := strings.FieldsFunc(strings.ToValidUTF8(string(text), ""), func(r rune) bool { return r == '\n' })
	latest := all[max(0, len(all)-limit):]
	if len(all) >= 2*limit {
		_ = os.WriteFile(string(h), []byte(strings.Join(latest, "\n")+"\n"), historyMode)
	}
	return latest
}

// add appends at once, so that top levels open side by side lose nothing.
func (h history) add(entry string) {
	file, err := os.OpenFile(string(h), os.O_WRONLY|os.O_APPEND|os.O_CREATE, historyMode)
	if err == nil {
		defer file.Close()
		_, _ = file.WriteString(entry + "\n")
	}
}
