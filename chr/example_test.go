package chr_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"log/slog"
	"math/big"
	"os"
	"slices"
	"sync"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

// load makes a system that has consulted rules.
func load(config chr.Config, rules string) *chr.System {
	sys, err := chr.New(config)
	if err != nil {
		log.Fatal(err)
	}
	if err := sys.ConsultString(context.Background(), "rules.chr", rules); err != nil {
		log.Fatal(err)
	}
	return sys
}

func Example() {
	ctx := context.Background()
	sys, err := chr.New(chr.Config{})
	if err != nil {
		log.Fatal(err)
	}
	err = sys.ConsultString(ctx, "gcd.chr", `
		:- use_module(library(chr)).
		:- chr_constraint gcd/1.
		gcd(0) <=> true.
		gcd(N) \ gcd(M) <=> N =< M | R is M mod N, gcd(R).`)
	if err != nil {
		log.Fatal(err)
	}
	var out struct{ G int }
	err = sys.QuerySolution(ctx, "gcd(?), gcd(?), find_chr_constraint(gcd(G)).", 84, 36).Scan(&out)
	fmt.Println(out.G, err)
	// Output: 12 <nil>
}

func ExampleSystem_Query() {
	sys := load(chr.Config{}, "")
	sols, err := sys.Query(context.Background(), "append(Front, Back, ?).", []int{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	for sol, err := range sols.All() {
		var split struct{ Front, Back []int }
		if err == nil {
			err = sol.Scan(&split)
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(split.Front, split.Back)
	}
	// Output:
	// [] [1 2]
	// [1] [2]
	// [1 2] []
}

func ExampleSolution_Scan() {
	type Planet struct {
		Name  chr.Atom
		Moons int
	}
	sys := load(chr.Config{}, "")
	var out struct {
		Planets []Planet `prolog:"Sorted"`
		Big     *big.Int
	}
	planets := []Planet{{"mars", 2}, {"earth", 1}}
	err := sys.QuerySolution(context.Background(), "msort(?, Sorted), Big is 2^100.", planets).Scan(&out)
	fmt.Println(out.Planets, out.Big, err)

	var wrong struct{ X []int }
	fmt.Println(sys.QuerySolution(context.Background(), "X = [1, two].").Scan(&wrong))
	// Output:
	// [{earth 1} {mars 2}] 1267650600228229401496703205376 <nil>
	// cannot scan X = [1,two] into []int: two is not an integer
}

func ExampleSystem_Post() {
	ctx := context.Background()
	sys := load(chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint stock/2, sell/2.
		sell(Item, N), stock(Item, Have) <=> Have >= N, Left is Have - N, stock(Item, Left).`)
	tea := chr.Atom("tea")
	fmt.Println(sys.Post(ctx, "stock(?, ?).", tea, 5))
	fmt.Println(sys.Post(ctx, "sell(?, ?).", tea, 3))
	fmt.Println(sys.Post(ctx, "sell(?, ?).", tea, 3)) // fails, and changes nothing

	var out struct{ Left int }
	err := sys.QuerySolution(ctx, "find_chr_constraint(stock(?, Left)).", tea).Scan(&out)
	fmt.Println(out.Left, err)
	// Output:
	// <nil>
	// <nil>
	// no solutions
	// 2 <nil>
}

func ExampleSystem_Clone() {
	base := load(chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint upto/1, prime/1.
		upto(1) <=> true.
		upto(N) <=> prime(N), M is N - 1, upto(M).
		prime(P) \ prime(N) <=> N mod P =:= 0 | true.`)
	counts := make([]struct{ Primes int }, 3)
	var group sync.WaitGroup
	for i, limit := range []int{10, 100, 1000} {
		group.Go(func() {
			sys, err := base.Clone()
			if err == nil {
				const query = "upto(?), aggregate_all(count, find_chr_constraint(prime(_)), Primes)."
				err = sys.QuerySolution(context.Background(), query, limit).Scan(&counts[i])
			}
			if err != nil {
				log.Fatal(err)
			}
		})
	}
	group.Wait()
	fmt.Println(counts)
	// Output: [{4} {25} {168}]
}

func ExampleSystem_Register() {
	sys := load(chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint request/2.
		request(User, File) <=> role(User, Role), may_read(Role, File) | format("~w reads ~w~n", [User, File]).
		request(User, File) <=> format("~w may not read ~w~n", [User, File]).`)
	roles := map[string][]string{"ann": {"staff", "admin"}, "bob": {"staff"}}
	err := errors.Join(
		sys.Register("role", func(user string) iter.Seq[string] { return slices.Values(roles[user]) }),
		sys.Register("may_read", func(role, file string) bool { return role == "admin" || file == "menu" }),
		sys.Post(context.Background(), "request(ann, payroll), request(bob, payroll)."),
	)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// ann reads payroll
	// bob may not read payroll
}

func ExampleSolutions_Constraints() {
	sys := load(chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint at_least/2.
		at_least(X, A) \ at_least(X, B) <=> A >= B | true.`)
	sols, err := sys.Query(context.Background(), "at_least(X, 3), at_least(X, 7).")
	if err != nil {
		log.Fatal(err)
	}
	defer sols.Close()
	for sols.Next() {
		var out struct{ X engine.Variable }
		var bound struct {
			Of  engine.Variable
			Min int
		}
		left, err := sols.Constraints()
		if err != nil {
			log.Fatal(err)
		}
		if err := errors.Join(sols.Scan(&out), chr.ScanTerm(left[0], &bound)); err != nil {
			log.Fatal(err)
		}
		fmt.Println(len(left), bound.Of == out.X, bound.Min)
		fmt.Println(sols.Answer(0))
	}
	// Output:
	// 1 true 7
	// at_least(X, 7) <nil>
}

func ExampleAttach() {
	interpreter := prolog.New(nil, os.Stdout)
	if err := interpreter.Exec("speed_limit(50)."); err != nil {
		log.Fatal(err)
	}
	sys, err := chr.Attach(interpreter, chr.Config{})
	if err != nil {
		log.Fatal(err)
	}
	err = sys.ConsultString(context.Background(), "speed.chr", `
		:- use_module(library(chr)).
		:- chr_constraint legal/1.
		legal(Speed) <=> number(Speed) | speed_limit(Limit), Speed =< Limit.`)
	if err != nil {
		log.Fatal(err)
	}
	// The interpreter's own query: binding S wakes the constraint.
	var out struct{ S int }
	err = interpreter.QuerySolution("legal(S), member(S, [90, 70, 40]).").Scan(&out)
	fmt.Println(out.S, err)
	// Output: 40 <nil>
}

func ExampleError() {
	sys := load(chr.Config{MaxMemory: 4 << 20}, `:- use_module(library(chr)).
		:- chr_constraint count/1.
		runaway @ count(N) ==> M is N + 1, count(M).`)
	err := sys.Post(context.Background(), "count(0).")
	fmt.Println(errors.Is(err, chr.ErrResource))

	err = sys.Post(context.Background(), "count(zero).")
	if e, ok := errors.AsType[*chr.Error](err); ok {
		fmt.Println(e.Pos.File, e.Pos.Line, e.Rule)
	}
	// Output:
	// true
	// rules.chr 3 rule runaway
}

func ExampleSystem_Why() {
	ctx := context.Background()
	log := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}}))
	sys, _ := chr.New(chr.Config{Explain: true, OnFire: func(f chr.Firing) { log.Info("fired", "firing", f) }})
	_ = sys.ConsultString(ctx, "policy.chr", `
		:- chr_constraint member/2, grant/2, can/2.
		allow @ member(User, Group), grant(Group, Doc) ==> can(User, Doc).`)
	_ = sys.Post(ctx, "member(ann, staff), grant(staff, plan).")

	why, _ := sys.Why(ctx, "can(?, ?).", chr.Atom("ann"), chr.Atom("plan"))
	fmt.Println(why)
	log.Info("audit", "why", why.Premises[0])
	// Output:
	// level=INFO msg=fired firing.rule=allow firing.at=policy.chr:3:3 firing.kept="[member(ann, staff) grant(staff, plan)]" firing.removed=[]
	// can(ann, plan)  by rule allow (policy.chr:3)
	//   member(ann, staff)  posted
	//   grant(staff, plan)  posted
	// level=INFO msg=audit why="member(ann, staff)  posted"
}
