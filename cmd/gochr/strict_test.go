package main

import "testing"

func TestStrict(t *testing.T) {
	inFolderWith(t, map[string]string{
		"typo.pl": "go :- write(ran).\nstop :- og.\n", "lone.pl": "p(X).\n", "typed.pl": ":- chr_constraint n(+int).\n",
	})
	gochr(t, "", "-g", "go", "typo.pl").expect(t, result{stdout: "ran"})
	gochr(t, "", "--strict", "-g", "go", "typo.pl").expect(t, result{"", "typo.pl:2:1: og/0 is called but not defined…", 2})
	gochr(t, "", "--strict", "-g", "n(a)", "typed.pl").expect(t, result{"", "…int…", 2})
	gochr(t, "", "--strict", "-g", "p(1)", "lone.pl").expect(t, result{"", "…singleton…", 0})
	gochr(t, "", "check", "lone.pl").expect(t, result{"", "…singleton…", 0})
	gochr(t, "", "check", "--strict", "lone.pl").expect(t, result{"", "…singleton…", 2})
	gochr(t, "", "check", "--strict", "typed.pl").expect(t, result{})
}
