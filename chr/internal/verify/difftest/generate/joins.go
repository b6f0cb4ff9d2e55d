package generate

import (
	"fmt"
	"slices"
	"strings"
)

// Joins returns a rule of three or four heads, and a goal case_SEED that fills the store
// and prints the matches in the order in which they fired. All names end in the seed, so
// that many such programs can share a file.
//
// The body only records the match, as a constraint. So the order cannot depend on whether
// a body prints. The scale multiplies the numbers of constraints and of their keys.
func Joins(seed uint64, scale int) string {
	r := newRandom(seed)
	name := func(stem string) string { return fmt.Sprintf("%s_%d", stem, seed) }
	kinds := []string{"a", "b", "c", "d"}[:3+r.IntN(2)]
	var heads, labels []string
	kept := r.IntN(len(kinds) + 1)
	for i, kind := range kinds {
		// SWI-Prolog may let the second of two removed heads of one kind overtake the first.
		if i > 0 && i <= kept && r.chance(15) {
			kind = kinds[i-1]
		}
		key := func() string { return r.pick("X", "X", "Y", "Y", "Z", "_", "_", "_", "1") }
		labels = append(labels, fmt.Sprint("L", i))
		heads = append(heads, apply(name(kind), labels[i], key(), key()))
	}
	sides := join(heads) + " <=>"
	if kept == len(heads) {
		sides = join(heads) + " ==>"
	} else if kept > 0 {
		sides = join(heads[:kept]) + ` \ ` + join(heads[kept:]) + " <=>"
	}
	guard := r.pick("true", "true", "(L0+L1+L2) mod 3 =\\= 0", "L0 < L2")

	// One kind comes last, when the others have long lists of candidates.
	var posts, declarations []string
	last, values, mode := r.pick(kinds...), scale*scale*r.pickInt(2, 2, 3, 4), r.pick("?", "+")
	for _, kind := range kinds {
		declarations = append(declarations, apply(name(kind), mode, mode, mode))
		if kind != last {
			posts = append(posts, slices.Repeat([]string{kind}, scale*r.pickInt(3, 5, 20, 30))...)
		}
	}
	r.Shuffle(len(posts), func(i, j int) { posts[i], posts[j] = posts[j], posts[i] })
	posts = append(posts, last, last, last, last)
	for i, kind := range posts {
		posts[i] = apply(name(kind), fmt.Sprint(i), fmt.Sprint(r.IntN(values)), fmt.Sprint(r.IntN(values)))
	}

	var text strings.Builder
	fmt.Fprintf(&text, ":- chr_constraint %s, %s/1.\n", join(declarations), name("fired"))
	fmt.Fprintf(&text, "%s %s | %s(%s).\n", sides, guard, name("fired"), strings.Join(labels, "-"))
	fmt.Fprintf(&text, "%s :- %s, findall(M, find_chr_constraint(%s(M)), Ms), reverse(Ms, Fired),\n", name("case"), join(posts), name("fired"))
	fmt.Fprintf(&text, "    length(Fired, N), findall(M, limit(6, member(M, Fired)), First), writeln(%d:N:First).\n", seed)
	return text.String()
}
