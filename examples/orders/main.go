// Orders is an HTTP service that takes orders as JSON. It keeps its store across
// restarts, and reloads its rules while it runs. In this folder:
//
//	go run . &
//	curl localhost:8080/deliveries -d '{"sku": "tea", "quantity": 5}'
//	curl localhost:8080/orders -d '{"id": "a1", "sku": "tea", "quantity": 2}'
//	curl localhost:8080/orders/a1 -X DELETE   # cancels an order that waits
//	curl localhost:8080/report
//	curl localhost:8080/reload -X POST        # after an edit of orders.chr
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

// Order is the term order/4 of the rules.
type Order struct {
	ID       string    `json:"id"`
	SKU      string    `json:"sku"`
	Quantity int       `json:"quantity"`
	Time     time.Time `json:"time"`
}

// Outcome is the answer to an order or a delivery.
type Outcome struct {
	Status  string   `json:"status,omitempty"`
	Shipped []string `json:"shipped"`
}

// Report is the state of the warehouse.
type Report struct {
	Stock   map[string]int `json:"stock"`
	Waiting []Order        `json:"waiting"`
	Sales   int            `json:"sales"`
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

func readOrder(r *http.Request) (order Order, err error) {
	if err = json.NewDecoder(r.Body).Decode(&order); err == nil && (order.SKU == "" || order.Quantity < 1) {
		err = errors.New("there must be a sku, and a quantity of at least 1")
	}
	if err != nil {
		return order, refusal{err, http.StatusBadRequest}
	}
	return order, nil
}

func (w *warehouse) deliver(r *http.Request) (Outcome, error) {
	goods, err := readOrder(r)
	if err != nil {
		return Outcome{}, err
	}
	return w.apply(r.Context(), "deliver(?, ?).", goods.SKU, goods.Quantity)
}

func (w *warehouse) order(r *http.Request) (Outcome, error) {
	order, err := readOrder(r)
	if err == nil && order.ID == "" {
		err = refusal{errors.New("an order must have an id"), http.StatusBadRequest}
	}
	if err != nil {
		return Outcome{}, err
	}
	return w.apply(r.Context(), "place(?, ?, ?, ?, Status).", order.ID, order.SKU, order.Quantity, time.Now())
}

// apply posts a query, and tells which orders it has got shipped.
func (w *warehouse) apply(ctx context.Context, query string, args ...any) (Outcome, error) {
	outcome := Outcome{Shipped: []string{}}
	err := w.change(ctx, func(sys *chr.System) error {
		change, err := sys.Apply(ctx, query, args...)
		if err != nil {
			return err
		}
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
		return change.Scan(&outcome)
	})
	return outcome, err
}

func (w *warehouse) cancel(r *http.Request) (done struct{}, _ error) {
	return done, w.change(r.Context(), func(sys *chr.System) error {
		n, err := sys.Remove(r.Context(), "order(?, _, _, _).", r.PathValue("id"))
		if err == nil && n == 0 {
			return refusal{errors.New("no such order is waiting"), http.StatusNotFound}
		}
		return err
	})
}

func main() {
	port := flag.Int("port", 8080, "the port to listen on, for this machine only")
	rules := flag.String("rules", "orders.chr", "the file of rules")
	state := flag.String("state", "orders.state", "the file that keeps the store")
	flag.Parse()
	w, err := openWarehouse(context.Background(), *rules, *state)
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{Addr: fmt.Sprint("127.0.0.1:", *port), Handler: w.handler(), ReadTimeout: 10 * time.Second}
	log.Print("listening on ", server.Addr)
	log.Fatal(server.ListenAndServe())
}
