package convert

import (
	"math/big"
	"reflect"
	"strings"
	"sync"
	"unicode"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

// maxNesting bounds the depth of a Go value, in either direction, so that a
// cyclic one cannot overflow the stack. It is the limit of encoding/json.
// Lists of any length, and an engine.Term of any depth, count as one level.
const maxNesting = 10_000

// The types that are not converted by their kind.
var (
	bigIntType     = reflect.TypeFor[big.Int]()
	bigRatType     = reflect.TypeFor[big.Rat]()
	termType       = reflect.TypeFor[engine.Term]()
	termStringType = reflect.TypeFor[prolog.TermString]()
	scannerType    = reflect.TypeFor[prolog.Scanner]()
)

// shape is how a struct type corresponds to a compound, or to a query's variables.
type shape struct {
	name   term.Atom
	named  bool // the type or a tag gives a name
	tagged bool // a tag gives it, so scanning insists on it
	opaque bool // all its data is unexported, as in sync.Mutex
	fields []field
}

type field struct {
	index    int
	variable string
	embedded bool // it is an embedded struct
}

// shapes caches a *shape for each reflect.Type.
var shapes sync.Map

func shapeOf(t reflect.Type) *shape {
	if s, ok := shapes.Load(t); ok {
		return s.(*shape)
	}
	name, _, _ := strings.Cut(t.Name(), "[") // type arguments are no part of it
	name = snakeCase(name)
	s, unexported := &shape{}, false
	for i := range t.NumField() {
		f := t.Field(i)
		tag := f.Tag.Get("prolog")
		switch {
		case tag == "-":
		case f.Name == "_":
			if tag != "" {
				name, s.tagged = tag, true
			}
		case !f.IsExported():
			unexported = true
		case tag != "":
			s.fields = append(s.fields, field{index: i, variable: tag})
		default:
			s.fields = append(s.fields, field{i, f.Name, f.Anonymous && f.Type.Kind() == reflect.Struct && !isTime(f.Type)})
		}
	}
	s.name, s.named = term.Intern(name), name != ""
	s.opaque = unexported && len(s.fields) == 0
	shapes.Store(t, s)
	return s
}

// snakeCase turns LineItem into line_item, and HTTPRequest into http_request.
func snakeCase(name string) string {
	var b strings.Builder
	runes := []rune(name)
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) && runes[i-1] != '_' {
			endsAcronym := i+1 < len(runes) && unicode.IsLower(runes[i+1])
			if !unicode.IsUpper(runes[i-1]) || endsAcronym {
				b.WriteByte('_')
			}
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}
