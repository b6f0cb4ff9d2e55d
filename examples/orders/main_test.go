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
	warehouse *warehouse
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
	s := service{t, httptest.NewServer(w.handler()), w}
	t.Cleanup(s.stop)
	return s
}

func (s service) stop() {
	s.Close()
	if err := s.warehouse.close(); err != nil {
		s.Error(err)
	}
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

// tea is an order or a delivery.
func tea(id string, quantity any) string {
	return fmt.Sprintf(`{"id": %q, "sku": "tea", "quantity": %v}`, id, quantity)
}

func TestTheStoreSurvivesACrash(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", tea("d5", 5), 200, `{"status":"taken","shipped":[]}`)
	s.expect("POST /orders", tea("a", 2), 200, `{"status":"shipped","shipped":["a"]}`)
	s.expect("POST /orders", tea("b", 4), 200, `{"status":"waiting","shipped":[]}`)
	s.expect("POST /orders", tea("c", 9), 200, "waiting")

	// The files as they are now are what a crash would leave.
	crashed := t.TempDir()
	if err := os.CopyFS(crashed, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(crashed)
	s = start(t)
	s.expect("POST /orders", tea("a", 2), 200, `{"status":"shipped","shipped":[]}`)
	s.expect("DELETE /orders/c", "", 200, "{}")
	s.expect("DELETE /orders/a", "", 404, "no such order")
	s.expect("GET /report", "", 200, `{"stock":{"tea":3},"waiting":[{"id":"b","sku":"tea","quantity":4,"time":"2`)
	s.expect("POST /deliveries", tea("d10", 10), 200, `{"status":"taken","shipped":["b"]}`)
	s.expect("GET /report", "", 200, `{"stock":{"tea":9},"waiting":[],"sales":6}`)
}

func TestRulesAreReloaded(t *testing.T) {
	rules := inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", tea("d50", 50), 200, "")
	writeRules(t, strings.Replace(rules, "Wanted =< Had |", "Wanted =< (Had |", 1))
	s.expect("POST /reload", "", 422, "orders.chr:")
	writeRules(t, strings.Replace(rules, "==> sold(", "==> solt(", 1))
	s.expect("POST /reload", "", 422, "solt/1")
	s.expect("POST /orders", tea("a", 20), 200, `"status":"shipped"`)

	writeRules(t, strings.Replace(rules, "Wanted =< Had |", "Wanted =< min(Had, 10) |", 1))
	s.expect("POST /reload", "", 200, "{}")
	s.expect("POST /orders", tea("b", 20), 200, `"status":"waiting"`)
	s.expect("GET /report", "", 200, `"sales":20}`)
	s.stop()
	start(t).expect("GET /report", "", 200, `"sales":20}`)
}

func TestARepeatedRequestIsTakenOnce(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", tea("d", 5), 200, "taken")
	s.expect("POST /orders", tea("a", 2), 200, "shipped")
	s.expect("POST /orders", tea("b", 4), 200, "waiting")
	for range 2 {
		s.expect("POST /deliveries", tea("d", 5), 200, `{"status":"repeated","shipped":[]}`)
		s.expect("POST /orders", tea("a", 2), 200, `{"status":"shipped","shipped":[]}`)
		s.expect("POST /orders", tea("b", 4), 200, `{"status":"waiting","shipped":[]}`)
		s.expect("POST /deliveries", tea("d", 6), 409, "has been used")
		s.expect("POST /deliveries", `{"id": "d", "sku": "rice", "quantity": 5}`, 409, "has been used")
		s.expect("POST /orders", tea("a", 1), 409, "has been used")
		s.expect("POST /orders", tea("b", 1), 409, "has been used")
		s.expect("GET /report", "", 200, `{"stock":{"tea":3},"waiting":[{"id":"b","sku":"tea","quantity":4,`)
		s.stop()
		s = start(t)
	}
}

func TestQuantitiesStayReportable(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	for _, request := range []string{"POST /deliveries", "POST /orders"} {
		for _, quantity := range []string{"0", "-1", "1000001", "9223372036854775807", "9223372036854775808", "1.5", "1e400", `"1"`, "null"} {
			s.expect(request, tea("x", quantity), 400, "quantity")
		}
	}
	s.expect("POST /deliveries", tea("d1", maxQuantity), 200, "taken")
	s.expect("POST /deliveries", tea("d2", maxQuantity), 200, "taken")
	s.expect("GET /report", "", 200, `{"stock":{"tea":2000000},"waiting":[],"sales":0}`)
}

func TestARequestWritesOnlyItsChange(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	size := func() (bytes int64) {
		files, _ := os.ReadDir("orders.state")
		for _, file := range files {
			if info, err := file.Info(); err == nil {
				bytes += info.Size()
			}
		}
		return bytes
	}
	if _, err := s.warehouse.apply(t.Context(), "numlist(1, 2000, _Ids), maplist([Id]>>order(Id, rice, 1, 0), _Ids)."); err != nil {
		t.Fatal(err)
	}
	before := size()
	s.expect("POST /orders", tea("a", 1), 200, "waiting")
	if written := size() - before; written < 1 || written > 300 {
		t.Errorf("an order added %d bytes to a folder of %d", written, before)
	}
}

func TestTheFolderServesOneService(t *testing.T) {
	inNewFolder(t)
	start(t)
	if _, err := openWarehouse(t.Context(), "orders.chr", "orders.state"); err == nil || !strings.Contains(err.Error(), "orders.state") {
		t.Errorf("a second service got: %v", err)
	}
}

func TestAnErrorLeavesNoTrace(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /orders", "{", 400, "EOF")
	s.expect("POST /orders", tea("", 1), 400, "an id")
	s.expect("POST /deliveries", tea("", 1), 400, "an id")
	if err := s.warehouse.close(); err != nil {
		t.Fatal(err)
	}
	s.expect("POST /orders", tea("a", 1), 500, "cannot write the journal")
	s.expect("GET /report", "", 200, `{"stock":{},"waiting":[],"sales":0}`)
}

func TestOrdersAtOnce(t *testing.T) {
	inNewFolder(t)
	s := start(t)
	s.expect("POST /deliveries", tea("d10", 10), 200, "")
	var clients sync.WaitGroup
	for n := range 15 {
		clients.Go(func() { s.expect("POST /orders", tea(fmt.Sprint(n), 1), 200, "status") })
	}
	clients.Wait()
	s.stop()
	start(t).expect("GET /report", "", 200, `"sales":10}`)
}
