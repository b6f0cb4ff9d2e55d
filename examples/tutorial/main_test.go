package main

import (
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"testing"
)

// The tutorial's gochr commands run in the tests of cmd/gochr.
const tutorial = "../../docs/tutorial.md"

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestTutorialRequests(t *testing.T) {
	sys, err := load(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	page, handler := read(t, tutorial), routes(sys)
	requests := regexp.MustCompile(`\$ curl -X (\w+) localhost:8080(\S+)\n(.*\n)`).FindAllStringSubmatch(page, -1)
	if len(requests) == 0 || len(requests) != strings.Count(page, "$ curl") {
		t.Fatalf("understood %d of the requests", len(requests))
	}
	for _, request := range requests {
		response := httptest.NewRecorder()
		if handler.ServeHTTP(response, httptest.NewRequest(request[1], request[2], nil)); response.Body.String() != request[3] {
			t.Errorf("%sgot\n%s", request[0], response.Body)
		}
	}
}

func TestTutorialQuotesTheseFiles(t *testing.T) {
	files := read(t, "first.chr") + read(t, "talks.chr") + read(t, "fair.chr") + read(t, "main.go")
	blocks := regexp.MustCompile("(?s)```(?:go|prolog)\n(.*?)```").FindAllStringSubmatch(read(t, tutorial), -1)
	if len(blocks) == 0 {
		t.Fatal("the tutorial has no code")
	}
	for _, block := range blocks {
		if !strings.Contains(files, block[1]) {
			t.Errorf("no file has\n%s", block[1])
		}
	}
}
