// Pricing prices shopping carts with rules that are embedded in the program.
// It loads the rules and the offers once, and gives each cart its own clone.
package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/gochr/gochr/chr"
)

//go:embed pricing.chr
var rules embed.FS

// These types are the terms item/2, coupon/1 and line/2 of the rules. Text from
// customers goes in as strings, which, unlike atoms, are freed after use.
type (
	Item struct {
		SKU      string
		Quantity int
	}
	Coupon struct{ Code string }
	Line   struct {
		Text  string
		Cents int
	}
)

// Cart is what a customer wants to buy.
type Cart struct {
	Items   []Item
	Coupons []Coupon
}

var errUnknownProduct = errors.New("unknown product")

// Shop prices carts. It is safe for concurrent use.
type Shop struct{ base *chr.System }

// NewShop loads the rules and today's offers. The catalogue has prices in cents.
func NewShop(ctx context.Context, catalogue map[string]int) (*Shop, error) {
	sys, err := chr.New(chr.Config{FS: rules, Sandbox: true, MaxMemory: 16 << 20})
	if err != nil {
		return nil, err
	}
	price := func(sku string) (int, error) {
		cents, ok := catalogue[sku]
		if !ok {
			return 0, fmt.Errorf("%w %q", errUnknownProduct, sku)
		}
		return cents, nil
	}
	return &Shop{sys}, errors.Join(
		sys.Register("price", price),
		sys.Consult(ctx, "pricing.chr"),
		sys.Post(ctx, "multibuy(?, ?, ?).", "tea", 3, 2),
		sys.Post(ctx, "bundle(?, ?, ?).", "tea", "mug", 200),
		sys.Post(ctx, "voucher(?, ?).", "WELCOME", 10),
		sys.Post(ctx, "voucher(?, ?).", "STAFF", 25),
	)
}

// Bill returns the lines of a cart's bill.
func (s *Shop) Bill(ctx context.Context, cart Cart) ([]Line, error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	sys, err := s.base.Clone()
	if err != nil {
		return nil, err
	}
	var out struct{ Lines []Line }
	err = sys.QuerySolution(ctx, "checkout(?, ?, Lines).", cart.Items, cart.Coupons).Scan(&out)
	return out.Lines, err
}

func printBill(lines []Line) {
	total := 0
	for _, line := range lines {
		total += line.Cents
	}
	for _, line := range append(lines, Line{"total", total}) {
		fmt.Printf("  %-22s %7.2f\n", line.Text, float64(line.Cents)/100)
	}
}

func main() {
	ctx := context.Background()
	shop, err := NewShop(ctx, map[string]int{"tea": 450, "mug": 1200, "kettle": 5900})
	if err != nil {
		log.Fatal(err)
	}
	carts := []Cart{
		{Items: []Item{{"tea", 3}, {"mug", 1}, {"tea", 1}}},
		{Items: []Item{{"kettle", 1}}, Coupons: []Coupon{{"WELCOME"}, {"STAFF"}, {"FORGED"}}},
		{Items: []Item{{"teapot", 1}}},
	}

	bills, errs := make([][]Line, len(carts)), make([]error, len(carts))
	var group sync.WaitGroup
	for i, cart := range carts {
		group.Go(func() { bills[i], errs[i] = shop.Bill(ctx, cart) })
	}
	group.Wait()

	for i, err := range errs {
		fmt.Printf("cart %d\n", i+1)
		switch {
		case err == nil:
			printBill(bills[i])
		case errors.Is(err, errUnknownProduct):
			fmt.Println("  refused:", errors.Unwrap(err))
		default:
			log.Fatal(err)
		}
	}
}
