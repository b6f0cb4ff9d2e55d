package chr_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

func TestEndingAQuery(t *testing.T) {
	sys, err := chr.New(chr.Config{})
	if err == nil {
		err = sys.ConsultString(t.Context(), "seen.chr", ":- chr_constraint seen/1.")
	}
	if err != nil {
		t.Fatal(err)
	}
	open := func(query string, solutions int) *chr.Solutions {
		sols, err := sys.Query(t.Context(), query)
		if err != nil {
			t.Fatal(err)
		}
		for range solutions {
			sols.Next()
		}
		return sols
	}
	if err := open("between(1, 3, N), seen(N)", 2).Commit(); err != nil {
		t.Error(err)
	}
	if open("seen(early)", 0).Commit() == nil || open("seen(late)", 2).Commit() == nil {
		t.Error("committed without a solution")
	}

	const throws = "setup_call_cleanup(true, (seen(a) ; seen(b)), throw(oops))"
	for way, err := range map[string]error{
		"Close":         open(throws, 1).Close(),
		"Commit":        open(throws, 1).Commit(),
		"Post":          sys.Post(t.Context(), throws),
		"QuerySolution": sys.QuerySolution(t.Context(), throws).Err(),
	} {
		if e, ok := errors.AsType[*chr.Error](err); !ok || !strings.Contains(e.Message, "oops") {
			t.Errorf("%s returned %v", way, err)
		}
	}
	if err := sys.QuerySolution(t.Context(), "findall(X, find_chr_constraint(seen(X)), [2])").Err(); err != nil {
		t.Errorf("the store is not just seen(2): %v", err)
	}
}
