// Orders is an HTTP service that takes orders as JSON. Its store survives a crash,
// and it reloads its rules while it runs. README.md shows how to use it.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/gochr/gochr/chr"
)

// maxQuantity keeps every sum below 2^53, past which many readers of JSON round. To get
// there would take nine billion deliveries, and the store has no room to remember so many.
const maxQuantity = 1_000_000

// Order is the term order/4 of the rules.
type Order struct {
	ID       string    `json:"id"`
	SKU      string    `json:"sku"`
	Quantity int64     `json:"quantity"`
	Time     time.Time `json:"time"`
}

// Outcome is the answer to an order or a delivery.
type Outcome struct {
	Status  string   `json:"status"`
	Shipped []string `json:"shipped"`
}

// Report is the state of the warehouse.
type Report struct {
	Stock   map[string]int64 `json:"stock"`
	Waiting []Order          `json:"waiting"`
	Sales   int64            `json:"sales"`
}

// refusal is an error with the status that it deserves.
type refusal struct {
	error
	status int
}

func (w *warehouse) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("POST /deliveries", serve(w.deliver))
	mux.Handle("POST /orders", serve(w.order))
	mux.Handle("DELETE /orders/{id}", serve(w.cancel))
	mux.Handle("GET /report", serve(func(r *http.Request) (report Report, err error) {
		err = w.query(r.Context(), "report(Stock, Waiting, Sales).").Scan(&report)
		return report, err
	}))
	mux.Handle("POST /reload", serve(func(r *http.Request) (done struct{}, _ error) {
		if err := w.reload(r.Context()); err != nil {
			return done, refusal{err, http.StatusUnprocessableEntity}
		}
		return done, nil
	}))
	return http.NewCrossOriginProtection().Handler(http.MaxBytesHandler(mux, 1<<16))
}

// serve answers with JSON, within a deadline.
func serve[T any](answer func(*http.Request) (T, error)) http.HandlerFunc {
	return func(out http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 10*time.Second)
		defer cancel()
		out.Header().Set("Content-Type", "application/json")
		value, err := answer(r.WithContext(ctx))
		if err == nil {
			json.NewEncoder(out).Encode(value)
			return
		}
		status := http.StatusInternalServerError
		if refused, ok := errors.AsType[refusal](err); ok {
			status = refused.status
		}
		out.WriteHeader(status)
		json.NewEncoder(out).Encode(map[string]string{"error": err.Error()})
	}
}

// readOrder reads an order or a delivery.
func readOrder(r *http.Request) (order Order, err error) {
	switch err = json.NewDecoder(r.Body).Decode(&order); {
	case err != nil:
	case order.ID == "" || order.SKU == "":
		err = errors.New("there must be an id and a sku")
	case order.Quantity < 1 || order.Quantity > maxQuantity:
		err = fmt.Errorf("the quantity must be from 1 to %d", maxQuantity)
	default:
		return order, nil
	}
	return order, refusal{err, http.StatusBadRequest}
}

func (w *warehouse) deliver(r *http.Request) (Outcome, error) {
	goods, err := readOrder(r)
	if err != nil {
		return Outcome{}, err
	}
	return outcomeOf(w.apply(r.Context(), "delivery(?, ?, ?, Status).", goods.ID, goods.SKU, goods.Quantity))
}

func (w *warehouse) order(r *http.Request) (Outcome, error) {
	order, err := readOrder(r)
	if err != nil {
		return Outcome{}, err
	}
	return outcomeOf(w.apply(r.Context(), "place(?, ?, ?, ?, Status).", order.ID, order.SKU, order.Quantity, time.Now()))
}

// outcomeOf tells the status of a request, and which orders it has got shipped.
func outcomeOf(change *chr.Change, err error) (Outcome, error) {
	if errors.Is(err, chr.ErrNoSolutions) {
		err = refusal{errors.New("that id has been used with another sku or quantity"), http.StatusConflict}
	}
	if err != nil {
		return Outcome{}, err
	}
	var answer struct{ Status string }
	err = change.Scan(&answer)
	outcome := Outcome{Status: answer.Status, Shipped: []string{}}
	for _, constraint := range change.Added {
		var shipped struct {
			_                   struct{} `prolog:"shipped"`
			ID                  string
			SKU, Quantity, Time any
		}
		if chr.ScanTerm(constraint, &shipped) == nil {
			outcome.Shipped = append(outcome.Shipped, shipped.ID)
		}
	}
	return outcome, err
}

func (w *warehouse) cancel(r *http.Request) (done struct{}, _ error) {
	n, err := w.remove(r.Context(), "order(?, _, _, _).", r.PathValue("id"))
	if err == nil && n == 0 {
		err = refusal{errors.New("no such order is waiting"), http.StatusNotFound}
	}
	return done, err
}

func main() {
	port := flag.Int("port", 8080, "the port to listen on, for this machine only")
	rules := flag.String("rules", "orders.chr", "the file of rules")
	state := flag.String("state", "orders.state", "the folder that keeps the store")
	flag.Parse()
	w, err := openWarehouse(context.Background(), *rules, *state)
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{Addr: fmt.Sprint("127.0.0.1:", *port), Handler: w.handler(), ReadTimeout: 10 * time.Second}
	log.Print("listening on ", server.Addr)
	log.Fatal(errors.Join(server.ListenAndServe(), w.close()))
}
