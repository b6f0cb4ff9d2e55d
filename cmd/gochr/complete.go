package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/gochr/gochr/chr"
)

// complete returns what Tab offers for the end of a line: the text that stays,
// and each way to go on from there. It has none while a query is running.
func (t toplevel) complete(line string) (head string, words []string) {
	if start, quoted := openQuote(line); quoted {
		folder, name := filepath.Split(line[start:])
		return line[:start] + folder, t.filesStarting(folder, name)
	}
	head = strings.TrimRightFunc(line, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	if head == line {
		return line, nil
	}
	return head, t.predicatesStarting(line[len(head):])
}

// openQuote returns where the text starts that a line has quoted and not closed.
func openQuote(line string) (start int, open bool) {
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && strings.HasPrefix(line[i:], "0'"):
			i += len("0'")
		case quote == 0 && (c == '\'' || c == '"'):
			quote, start = c, i+1
		}
	}
	return start, quote != 0
}

func (t toplevel) predicatesStarting(prefix string) []string {
	var found struct{ Names []string }
	_ = t.sys.QuerySolution(context.Background(), `
		'$callable_names'(_Known),
		system:findall(_Name,
			( ( system:member(_Name, _Known) ; current_predicate(user:_Name/_) ),
			  system:sub_atom(_Name, 0, _, _, ?) ),
			_Names),
		system:sort(_Names, Names)`, chr.Atom(prefix)).Scan(&found)
	return found.Names
}

// filesStarting looks in the program's working directory, which may not be that
// of the process. A folder's name ends in a slash.
func (t toplevel) filesStarting(folder, prefix string) (names []string) {
	var found struct{ Path string }
	if t.sys.QuerySolution(context.Background(), "system:expand_file_name(?, [_Folder|_]), system:absolute_file_name(_Folder, Path)", chr.Atom(folder+".")).Scan(&found) != nil {
		return nil
	}
	entries, _ := os.ReadDir(found.Path) // a folder that cannot be read has nothing to offer
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, prefix) || prefix == "" && name[0] == '.' {
			continue
		}
		if info, err := os.Stat(filepath.Join(found.Path, name)); err == nil && info.IsDir() {
			name += "/"
		}
		names = append(names, name)
	}
	return names
}
