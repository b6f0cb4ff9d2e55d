package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
)

// service is one run of the program, on a port of its own.
type service struct {
	*testing.T
	*httptest.Server
}

// inNewFolder gives the test its own copy of the rules, and returns their text.
func inNewFolder(t *testing.T) string {
	rules, err := os.ReadFile("orders.chr")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	writeRules(t, string(rules))
	return string(rules)
}

func writeRules(t *testing.T, text string) {
	if err := os.WriteFile("orders.chr", []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T) service {
	w, err := openWarehouse(t.Context(), "orders.chr", "orders.state")
	if err != nil {
		t.Fatal(err)
	}
	s := service{t, httptest.NewServer(w.handler())}
	t.Cleanup(s.Close)
	return s
}

// expect sends "METHOD /path", and wants a status and an answer with some text in it.
func (s service) expect(request, body string, status int, text string) {
	s.Helper()
	method, path, _ := strings.Cut(request, " ")
	r, _ := http.NewRequest(method, s.URL+path, strings.NewReader(body))
	response, err := s.Client().Do(r)
	if err != nil {
		s.Error(err)
		return
	}
	defer response.Body.Close()
	if answer, _ := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(answer), text) {
		s.Errorf("%s %s\n got: %d %s\nwant: %d %s", request, body, response.StatusCode, answer, status, text)
	}
}

func order(id string, quantity int) string {
	return fmt.Sprintf(`{"id": %q, "sku": "tea", "quantity": %d}`, id, quantity)
}

func TestTheStoreSurvivesARestart(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", `{"sku": "tea", "quantity": 5}`, 200, `{"shipped":[]}`)
	s.expect("POST /orders", order("a", 2), 200, `{"status":"shipped","shipped":["a"]}`)
	s.expect("POST /orders", order("b", 4), 200, `{"status":"waiting","shipped":[]}`)
	s.expect("POST /orders", order("c", 9), 200, "waiting")
	s.Close()

	s = start(t)
	s.expect("POST /orders", order("a", 2), 200, `{"status":"shipped","shipped":[]}`)
	s.expect("DELETE /orders/c", "", 200, "{}")
	s.expect("DELETE /orders/a", "", 404, "no such order")
	s.expect("GET /report", "", 200, `{"stock":{"tea":3},"waiting":[{"id":"b","sku":"tea","quantity":4,"time":"2`)
	s.expect("POST /deliveries", `{"sku": "tea", "quantity": 10}`, 200, `{"shipped":["b"]}`)
	s.expect("GET /report", "", 200, `{"stock":{"tea":9},"waiting":[],"sales":6}`)
}

func TestRulesAreReloaded(t *testing.T) {
	rules := inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", `{"sku": "tea", "quantity": 50}`, 200, "")
	writeRules(t, strings.Replace(rules, "Wanted =< Had |", "Wanted =< (Had |", 1))
	s.expect("POST /reload", "", 422, "orders.chr:")
	s.expect("POST /orders", order("a", 20), 200, `"status":"shipped"`)

	writeRules(t, strings.Replace(rules, "Wanted =< Had |", "Wanted =< min(Had, 10) |", 1))
	s.expect("POST /reload", "", 200, "{}")
	s.expect("POST /orders", order("b", 20), 200, `"status":"waiting"`)
	s.expect("GET /report", "", 200, `"sales":20}`)
}

func TestAnErrorLeavesNoTrace(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /orders", "{", 400, "EOF")
	s.expect("POST /orders", order("a", 0), 400, "at least 1")
	s.expect("POST /orders", order("", 1), 400, "an id")
	if err := os.Mkdir("orders.state.new", 0o755); err != nil {
		t.Fatal(err)
	}
	s.expect("POST /orders", order("a", 1), 500, "orders.state.new")
	s.expect("GET /report", "", 200, `{"stock":{},"waiting":[],"sales":0}`)
}

func TestOrdersAtOnce(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", `{"sku": "tea", "quantity": 10}`, 200, "")
	var clients sync.WaitGroup
	for n := range 15 {
		clients.Go(func() { s.expect("POST /orders", order(fmt.Sprint(n), 1), 200, "status") })
	}
	clients.Wait()
	start(t).expect("GET /report", "", 200, `"sales":10}`)
}
