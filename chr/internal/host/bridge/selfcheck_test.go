package bridge

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// TestSelfCheckNoticesEachRenaming hides, one at a time, each private name that
// the source of inspect.go mentions.
func TestSelfCheckNoticesEachRenaming(t *testing.T) {
	if err := SelfCheck(); err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile("inspect.go")
	if err != nil {
		t.Fatal(err)
	}
	realField, realTypeName := field, typeName
	defer func() { field, typeName = realField, realTypeName }()
	_, code, _ := strings.Cut(string(source), "\n)\n") // what follows the imports
	names := regexp.MustCompile(`"(\*?engine\.\w+|[a-zA-Z]+)"`).FindAllStringSubmatch(code, -1)
	if len(names) < 20 {
		t.Fatalf("found only %d names", len(names))
	}
	for _, match := range names {
		rename := func(name string) string {
			if name == match[1] {
				return name + "2"
			}
			return name
		}
		field = func(v reflect.Value, name string) reflect.Value { return realField(v, rename(name)) }
		typeName = func(v reflect.Value) string { return rename(realTypeName(v)) }
		if err := SelfCheck(); err == nil || !strings.Contains(err.Error(), "ichiban/prolog "+linkedVersion()+" is not supported") {
			t.Errorf("without %s: got %v", match[1], err)
		}
	}
}
