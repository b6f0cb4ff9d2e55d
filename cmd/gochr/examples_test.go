package main

import (
	"path/filepath"
	"regexp"
	"testing"
)

func TestClassicExamples(t *testing.T) {
	for _, c := range []struct{ file, query, want string }{
		{"leq", "leq(A, B), leq(B, C)", "leq(A, C),\nleq(B, C),\nleq(A, B)."},
		{"leq", "leq(A, B), leq(B, C), leq(C, A)", "A = B,\nB = C."},
		{"gcd", "gcd(1071), gcd(462), gcd(84)", "gcd(21)."},
		{"primes", "primes(30, Ps)", "Ps = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]."},
		{"routes", "shortest(ulm, basel, Km, Route)", "Km = 306,\nRoute = [ulm, konstanz, zurich, basel]."},
		{"routes", "shortest(ulm, paris, Km, Route)", "false."},
		{"union_find", "findall(Gs, groups([a-b, c-d, e-f, b-d], Gs), [Gs])", "Gs = [[a, b, c, d], [e, f]]."},
		{"access", "findall(R, (office, readers(plan, R)), [R])", "R = [ann, bob, cy]."},
		{"access", "findall(R, (office, revoke(staff, plan), readers(plan, R)), [R])", "R = [cy]."},
		{"access", "findall(R, (office, leave(editors, staff), banned(cy), readers(plan, R)), [R])", "R = [bob]."},
		{"access", "findall(R, (office, banned(cy), unban(cy), revoke(cy, plan), readers(plan, R)), [R])", "R = [ann, bob, cy]."},
		{"queens", "setof(Qs, queens(4, Qs), All)", "All = [[2, 4, 1, 3], [3, 1, 4, 2]]."},
		{"queens", "aggregate_all(count, queens(8, _), N)", "N = 92."},
	} {
		got := gochr(t, "", "-e", c.query, filepath.Join(root, "examples", c.file+".pl"))
		if got.stdout != c.want+"\n" || got.stderr != "" {
			t.Errorf("%s: %s gives\n%s%s\nwant\n%s", c.file, c.query, got.stdout, got.stderr, c.want)
		}
	}
}

func TestCommandsInTheExamplesSucceed(t *testing.T) {
	t.Chdir(root)
	files, _ := filepath.Glob("examples/*.pl")
	command := regexp.MustCompile(`(?m)^%\s+gochr (-.*)$`)
	ran := 0
	for _, file := range files {
		for _, line := range command.FindAllStringSubmatch(readFile(t, file), -1) {
			t.Run(filepath.Base(file), func(t *testing.T) {
				gochr(t, "", shellWords(line[1])...).expect(t, result{stdout: "…\n"})
			})
			ran++
		}
	}
	if ran == 0 {
		t.Error("no commands were found")
	}
}
