package main

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

// example is an entry of the page's menu.
type example struct {
	// File lies in the folder examples.
	File    string `json:"id"`
	Title   string `json:"title"`
	Group   string `json:"group"`
	Program string `json:"program"`
	Query   string `json:"query"`
	// Unfold sets the switch that stands for --unfold, and View is the one that shows the example best.
	Unfold bool   `json:"unfold"`
	View   string `json:"view"`
}

const (
	rules     = "Rules"
	unfolding = "Unfolding"
	mistakes  = "Find the mistake"
	services  = "Applications"
)

// examples has every program of the folder. The first is what a new visitor sees.
var examples = []example{
	{Group: rules, File: "leq.pl", Title: "Less or equal", Query: "leq(A, B), leq(B, C), leq(C, A), leq(C, D)", View: "run"},
	{Group: rules, File: "gcd.pl", Title: "Greatest common divisor", Query: "gcd(1071), gcd(462), gcd(84)", View: "run"},
	{Group: rules, File: "primes.pl", Title: "Prime sieve", Query: "upto(30)", View: "run"},
	{Group: rules, File: "queens.pl", Title: "Queens, with backtracking", Query: "queens(6, Columns)", View: "run"},
	{Group: rules, File: "routes.pl", Title: "Shortest routes", Query: "shortest(ulm, basel, Km, Route)", View: "run"},
	{Group: rules, File: "union_find.pl", Title: "Union-find", Query: "groups([a-b, c-d, e-f, b-d], Groups)", View: "run"},

	{Group: unfolding, File: "sum.pl", Title: "Sum of 1 to N", Query: "sum(100, Sum)", View: "unfold"},
	{Group: unfolding, File: "reversal.pl", Title: "Naive reversal", Query: "reversal([a, b, c, d, e, f, g, h, i, j, k], Reversed)", View: "unfold"},
	{Group: unfolding, File: "sorting.pl", Title: "Insertion sort", Query: "sorting([5, 3, 7, 1, 6, 2], Sorted)", View: "unfold"},
	{Group: unfolding, File: "ordinary.pl", Title: "Fibonacci, in plain Prolog", Query: "fib(100, F)", Unfold: true, View: "unfold"},
	{Group: unfolding, File: "counter.pl", Title: "A loop through the store", Query: "total(0), count(100)", View: "unfold"},
	{Group: unfolding, File: "recursions.pl", Title: "The rrru directive", Query: "generator(1000, 42, State)", View: "unfold"},
	{Group: unfolding, File: "sum_unfolded.pl", Title: "Sum, with its own scheme", Query: "_N is 2^100, sum(_N, Sum)", View: "run"},
	{Group: unfolding, File: "reversal_unfolded.pl", Title: "Reversal, with its own scheme", Query: "numlist(1, 17, _L), reversal(_L, Reversed)", View: "unfold"},
	{Group: unfolding, File: "sorting_unfolded.pl", Title: "Sorting, with its own scheme", Query: "sorting([5, 3, 7, 1, 6, 2], Sorted)", View: "unfold"},

	{Group: mistakes, File: "mistakes/discount.pl", Title: "A rule that does not fire", Query: "member(ann), order(ann, 100)", View: "watch"},
	{Group: mistakes, File: "mistakes/stock.pl", Title: "An unexpected false", Query: "stock(tea, 3), sell(tea, 1), sell(tea, 2)", View: "watch"},
	{Group: mistakes, File: "mistakes/paths.pl", Title: "A loop", Query: "edge(a, b), edge(b, a)", View: "watch"},
	{Group: mistakes, File: "mistakes/seats.pl", Title: "A result that depends on order", Query: "seat, request(ann), cancel(ann)", View: "confluence"},

	{Group: services, File: "access.pl", Title: "An access policy", Query: "office, revoke(staff, plan), readers(plan, Who)", View: "run"},
	{Group: services, File: "tutorial/first.chr", Title: "Seats at a talk", Query: "seats(go, 1), request(go, ann), request(go, bob)", View: "run"},
	{Group: services, File: "tutorial/talks.chr", Title: "Seats, with a waiting list", Query: "seats(go, 1), join(go, ann), join(go, bob), cancel(go, ann)", View: "run"},
	{Group: services, File: "tutorial/fair.chr", Title: "Seats, served in order", Query: "seats(go, 1), join(go, ann), join(go, bob), join(go, cy), cancel(go, ann)", View: "run"},
	{Group: services, File: "orders/orders.chr", Title: "A warehouse", Query: "place(1, tea, 5, noon, Status), delivery(1, tea, 8, _)", View: "run"},
	{Group: services, File: "pricing/pricing.chr", Title: "Pricing a cart", Query: "assertz(price(tea, 350)), multibuy(tea, 3, 2), checkout([item(tea, 4)], [], Bill)", View: "run"},
	{Group: services, File: "replicated/seats.chr", Title: "A theatre", Query: "book(a1, ann), book(a2, bob), holder(a1, Who)", View: "run"},
}

// commands matches the part of a comment that shows how to run a file in a terminal.
var commands = regexp.MustCompile(`(?m)^%\n(%   gochr .*\n)+`)

// readExamples returns the menu with the programs' texts.
func readExamples(folder fs.FS) ([]example, error) {
	menu := slices.Clone(examples)
	for i, e := range menu {
		text, err := fs.ReadFile(folder, e.File)
		if err != nil {
			return nil, err
		}
		// The editor has only \n, whatever a checkout has made of it.
		menu[i].Program = commands.ReplaceAllString(strings.ReplaceAll(string(text), "\r\n", "\n"), "")
	}
	return menu, nil
}
