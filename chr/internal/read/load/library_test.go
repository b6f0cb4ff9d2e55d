package load

import (
	"slices"
	"testing"
)

// Only the start of each library is read to find what it exports.
func TestEveryExportIsLoadedOnDemand(t *testing.T) {
	for _, header := range libraryHeaders() {
		text, err := readLibrary(header.name + ".pl")
		if err != nil || !slices.Equal(header.exports(), exportsIn(text)) {
			t.Errorf("library(%s) has more exports than its start shows: %v", header.name, err)
		}
		for _, pi := range header.exports() {
			if name, _ := libraryOf(pi); name != header.name {
				t.Errorf("%v of library(%s) is taken from %q", pi, header.name, name)
			}
		}
	}
}
