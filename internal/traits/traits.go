// Package traits says what is known of the built-in and library predicates, so that
// the compilers and the analyses may move, repeat or drop a call of one.
//
// It goes by name and arity. A program may define most of these names for itself, and
// whoever asks must first make sure that it has not.
package traits

import (
	"iter"
	"maps"
	"strconv"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// Set is a set of traits. A predicate that is not in the table has none.
type Set uint8

const (
	// Pure predicates have no side effect, and what they do depends only on their
	// arguments. One that Evaluates is pure only if its expressions are [Repeatable].
	Pure Set = 1 << iota
	// Deterministic predicates have at most one solution, and always end.
	Deterministic
	// Test predicates bind no variable.
	Test
	// Errorless predicates raise no error, whatever their arguments are.
	Errorless
	// Lasting tests stay true when variables are bound, as atom(X) does and var(X) does not.
	Lasting
	// Shallow tests look at no more than the name and arity of their argument.
	Shallow
	// Evaluates marks is/2 and the arithmetic comparisons.
	Evaluates
	// Enumerates marks those that programs mostly call to get several solutions.
	Enumerates
)

// Common combinations.
const (
	// Function is pure with one solution at most, as succ/2 is.
	Function = Pure | Deterministic
	// Inspection is a test of the types, the identity or the order of terms.
	Inspection = Function | Test | Errorless
	// Comparison is an arithmetic test.
	Comparison = Function | Test | Lasting | Evaluates
)

var table = tabulate(map[Set]string{
	Inspection | Lasting | Shallow: `nonvar/1 atom/1 number/1 atomic/1 compound/1 callable/1 integer/1 float/1
		rational/1 string/1`,
	Inspection | Shallow:             `var/1`,
	Inspection | Lasting:             `true/0 fail/0 false/0 ground/1 is_list/1 ==/2`,
	Inspection:                       `\==/2 @</2 @>/2 @=</2 @>=/2 =@=/2 \=@=/2`,
	Test | Deterministic | Errorless: `$chr_marked/1 $chr_unmarked/1 $chr_settled/1`,
	Comparison:                       `=:=/2 =\=/2 </2 >/2 =</2 >=/2`,
	Function | Evaluates:             `is/2`,
	// \=/2 is no Test: on its way to an answer it binds variables, which wakes their goals.
	Function | Errorless: `=/2 \=/2 $chr_match/2 $source/3`,
	Function: `succ/2 plus/3 compare/3 functor/3 =../2 msort/2 sort/2 sort/4 keysort/2 atom_length/2 atom_codes/2
		atom_chars/2 char_code/2 atom_number/2 number_codes/2 atom_string/2 atomic_list_concat/2 atomic_list_concat/3
		upcase_atom/2 downcase_atom/2 string_chars/2 string_codes/2 string_length/2 string_upper/2 string_lower/2
		type_error/2 domain_error/2`,
	// These have several solutions, or never end, if a list is open or cyclic or an argument is unbound.
	Pure | Enumerates: `between/3 member/2 select/3 sub_atom/5`,
	Pure: `arg/3 length/2 append/2 append/3 memberchk/2 nth0/3 nth1/3 last/2 reverse/2
		merge/3 sum_list/2 sumlist/2 max_list/2 min_list/2 numlist/3 flatten/2 list_to_set/2 subset/2 union/3
		intersection/3 subtract/3 delete/3 ord_union/3 ord_subtract/3 ord_memberchk/2 ord_subset/2 list_to_ord_set/2
		atom_concat/3 string_concat/3 char_type/2 code_type/2 must_be/2`,
})

// changeable has the arithmetic functions whose value differs from one evaluation to the next.
var changeable = Indicators(`random/1 random/0 random_float/0 cputime/0 realtime/0`)

func tabulate(rows map[Set]string) map[term.Indicator]Set {
	table := map[term.Indicator]Set{}
	for set, names := range rows {
		for pi := range Indicators(names) {
			table[pi] = set
		}
	}
	return table
}

// Indicators returns the set of the names in a constant text such as "succ/2 plus/3".
func Indicators(text string) map[term.Indicator]bool {
	set := map[term.Indicator]bool{}
	for word := range strings.FieldsSeq(text) {
		slash := strings.LastIndexByte(word, '/')
		arity, _ := strconv.Atoi(word[slash+1:])
		set[term.NewIndicator(word[:slash], arity)] = true
	}
	return set
}

// Of returns the traits of a predicate.
func Of(pi term.Indicator) Set { return table[pi] }

// OfGoal returns the traits of a call. One that evaluates random/1, say, has none.
func OfGoal(goal term.Term) Set {
	set := Of(term.IndicatorOf(goal))
	if set.Has(Evaluates) && !Repeatable(goal) {
		return 0
	}
	return set
}

// Has reports whether s has all of these traits.
func (s Set) Has(traits Set) bool { return s&traits == traits }

// IsChangeable reports whether an arithmetic function has another value each time.
func IsChangeable(function term.Indicator) bool { return changeable[function] }

// Repeatable reports whether no changeable function is written in an expression.
func Repeatable(expression term.Term) bool {
	return !term.Contains(expression, func(t term.Term) bool { return changeable[term.IndicatorOf(t)] })
}

// All yields each predicate in the table with its traits.
func All() iter.Seq2[term.Indicator, Set] { return maps.All(table) }

var (
	totalFunctions = Indicators(`+/2 -/2 */2 min/2 max/2 /\/2 \//2 xor/2 -/1 +/1 abs/1 sign/1`)
	divisions      = Indicators("///2 mod/2 rem/2 div/2")
)

// Total reports whether an expression has an integer value, and so raises no error,
// whenever its variables are integers.
func Total(expression term.Term) bool {
	return !term.Contains(expression, func(t term.Term) bool {
		pi := term.IndicatorOf(t)
		if divisions[pi] {
			divisor := term.Args(t)[1]
			return !term.IsInteger(divisor) || divisor == term.Term(term.Int(0))
		}
		return !term.IsVar(t) && !term.IsInteger(t) && !totalFunctions[pi]
	})
}
