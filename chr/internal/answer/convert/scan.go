package convert

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// Mismatch is a value that does not fit its Go type.
type Mismatch struct {
	// Formal is the ISO error, such as type_error(integer, a).
	Formal *term.Exception
	text   string
	cause  error
}

func (e *Mismatch) Error() string { return e.text }
func (e *Mismatch) Unwrap() error { return e.cause }

// Scan stores the value of a variable, whose name may be empty, in dest. The
// value may be folded.
func (c *Converter) Scan(ctx context.Context, variable string, t term.Term, dest reflect.Value) error {
	d := decoder{Converter: c, ctx: ctx, room: c.Limit}
	_, d.folded = t.(term.Folded)
	err := d.decode(t, dest, 0)
	// A cancellation may have cut a list short.
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	if d.folded {
		err.Formal.Ball = term.Abridge(err.Formal.Ball, culpritNodes)
	}
	if variable != "" {
		variable += " = "
	}
	err.text = fmt.Sprintf("cannot scan %s%s into %s: %s", variable, c.brief(t), dest.Type(), err.text)
	return err
}

const (
	// culpritNodes is how much an error keeps of a term that is too large for a tree.
	culpritNodes = 200
	// hostNodeBytes is what a node takes in the host, and while it is put there.
	hostNodeBytes = 100
	// pollItems is how many items of a list are passed between looks at the context.
	pollItems = 1 << 12
)

// decoder fills one Go value.
type decoder struct {
	*Converter
	ctx  context.Context
	room int64 // bytes that the value may still take
	// inJSON is set within a JSON value: see json.go.
	inJSON bool
	folded bool
}

func (d *decoder) expected(kind, what string, culprit term.Term) *Mismatch {
	if _, unbound := culprit.(*term.Var); unbound {
		return &Mismatch{Formal: term.InstantiationError(), text: "an unbound variable is not " + what}
	}
	return &Mismatch{Formal: term.TypeError(kind, culprit), text: d.brief(culprit) + " is not " + what}
}

func (d *decoder) overflow(culprit term.Term, dest reflect.Value) *Mismatch {
	kind := dest.Kind().String()
	return &Mismatch{Formal: term.RepresentationError(kind), text: d.brief(culprit) + " is outside the range of " + kind}
}

func tooLarge() *Mismatch {
	return &Mismatch{Formal: term.ResourceError("memory"), text: "the value is larger than the memory limit"}
}

func (d *decoder) decode(t term.Term, dest reflect.Value, depth int) *Mismatch {
	if depth > maxNesting {
		return &Mismatch{Formal: term.ResourceError("nesting"), text: errTooDeep.Error()}
	}
	// A word is added so that values of no size also use up the room.
	if d.room -= int64(dest.Type().Size()) + 8; d.room < 0 || d.ctx.Err() != nil {
		return tooLarge()
	}
	t = term.Unfold(t)
	if handled, err := d.decodeByType(t, dest); handled {
		return err
	}
	if t == null && (dest.Kind() == reflect.Slice || dest.Kind() == reflect.Map) {
		dest.SetZero()
		return nil
	}
	switch dest.Kind() {
	case reflect.Interface:
		if dest.NumMethod() == 0 {
			return d.decodeAny(t, dest, depth)
		}
	case reflect.Pointer:
		return d.decodePointer(t, dest, depth)
	case reflect.String:
		return d.decodeText(t, dest)
	case reflect.Bool:
		if t != term.True && t != term.False {
			return d.expected("bool", "true or false", t)
		}
		dest.SetBool(t == term.True)
		return nil
	case reflect.Slice, reflect.Array:
		return d.decodeList(t, dest, depth)
	case reflect.Map:
		return d.decodeMap(t, dest, depth)
	case reflect.Struct:
		return d.decodeStruct(t, dest, depth)
	}
	switch {
	case dest.CanInt(), dest.CanUint():
		return d.decodeInteger(t, dest)
	case dest.CanFloat():
		return d.decodeFloat(t, dest)
	}
	return d.unsupported(dest.Type())
}

func (d *decoder) unsupported(t reflect.Type) *Mismatch {
	return &Mismatch{Formal: term.RepresentationError(t.String()), text: "no term fits a " + t.String()}
}

// decodeByType fills the types that are not converted by their reflect.Kind, such as
// big.Int and time.Time.
func (d *decoder) decodeByType(t term.Term, dest reflect.Value) (handled bool, _ *Mismatch) {
	switch typ := dest.Type(); {
	case typ.PkgPath() == "":
		return false, nil
	case isTime(typ):
		return true, d.decodeTime(t, dest)
	case typ == bigIntType:
		n, ok := bigOf(t)
		if !ok {
			return true, d.expected("integer", "an integer", t)
		}
		d.room -= int64(n.BitLen() / 8)
		dest.Addr().Interface().(*big.Int).Set(n)
	case typ == bigRatType:
		r, ok := ratOf(t)
		if !ok {
			return true, d.expected("rational", "a rational number", t)
		}
		d.room -= int64((r.Num().BitLen() + r.Denom().BitLen()) / 8)
		dest.Addr().Interface().(*big.Rat).Set(r)
	case typ == jsonNumberType:
		_, isFloat := t.(term.Float)
		if _, isInteger := bigOf(t); !isFloat && !isInteger {
			return false, nil
		}
		fallthrough
	case typ == termStringType:
		text, err := d.Format(d.ctx, t, syntax.WriteOptions{})
		if err != nil {
			return true, tooLarge()
		}
		d.room -= int64(len(text))
		dest.SetString(text)
	case reflect.PointerTo(typ).Implements(scannerType):
		if !d.fitsHost(t) {
			return true, tooLarge()
		}
		// The system's own interpreter may be at work on another goroutine.
		err := dest.Addr().Interface().(prolog.Scanner).Scan(&engine.VM{}, d.ToHost(t), nil)
		if err != nil {
			return true, &Mismatch{Formal: term.DomainError(typ.String(), t), text: err.Error(), cause: err}
		}
	case isTerm(typ):
		if !d.fitsHost(t) {
			return true, tooLarge()
		}
		value := reflect.ValueOf(d.ToHost(t))
		if !value.Type().AssignableTo(typ) {
			return true, d.expected(snakeCase(typ.Name()), "of type "+typ.String(), t)
		}
		dest.Set(value)
	default:
		return false, nil
	}
	return true, nil
}

// fitsHost subtracts from d.room what t would take as a term of the host. Only a folded
// term, which is read from the heap on demand, can be too large.
func (d *decoder) fitsHost(t term.Term) bool {
	for todo := []term.Term{t}; d.folded && len(todo) > 0 && d.room >= 0 && d.ctx.Err() == nil; d.room -= hostNodeBytes {
		last := len(todo) - 1
		todo = append(todo[:last], term.Args(term.Unfold(todo[last]))...)
	}
	return d.room >= 0 && d.ctx.Err() == nil
}

// bigOf returns the value of any integer. It must not be modified.
func bigOf(t term.Term) (*big.Int, bool) {
	switch n := t.(type) {
	case term.Int:
		return big.NewInt(int64(n)), true
	case *term.BigInt:
		return n.Value(), true
	}
	return nil, false
}

// ratOf returns the value of an integer or a fraction. It must not be modified.
func ratOf(t term.Term) (*big.Rat, bool) {
	if n, ok := bigOf(t); ok {
		return term.Rat(n, big.NewInt(1)), true
	}
	r, ok := t.(*term.Rational)
	return r.Value(), ok
}

func (d *decoder) decodeInteger(t term.Term, dest reflect.Value) *Mismatch {
	if n, ok := t.(term.Int); ok && dest.CanInt() && !dest.OverflowInt(int64(n)) {
		dest.SetInt(int64(n))
		return nil
	}
	n, ok := bigOf(t)
	if !ok {
		return d.expected("integer", "an integer", t)
	}
	if !dest.CanUint() || !n.IsUint64() || dest.OverflowUint(n.Uint64()) {
		return d.overflow(t, dest)
	}
	dest.SetUint(n.Uint64())
	return nil
}

func (d *decoder) decodeFloat(t term.Term, dest reflect.Value) *Mismatch {
	var f float64
	if x, ok := t.(term.Float); ok {
		f = float64(x)
	} else if n, ok := ratOf(t); !ok {
		return d.expected("number", "a number", t)
	} else if f, _ = n.Float64(); math.IsInf(f, 0) {
		return d.overflow(t, dest)
	}
	if dest.OverflowFloat(f) {
		return d.overflow(t, dest)
	}
	dest.SetFloat(f)
	return nil
}

func (d *decoder) decodeText(t term.Term, dest reflect.Value) *Mismatch {
	text, ok := d.text(t)
	if !ok {
		return d.expected("text", "an atom or a string", t)
	}
	dest.SetString(text)
	return nil
}

// text returns the text of an atom, a string or a list of characters, which is
// what the host's programs mean by double quotes. Codes and the empty list are
// text only where Go strings go in as such.
func (d *decoder) text(t term.Term) (_ string, ok bool) {
	switch t := t.(type) {
	case term.String:
		if d.folded {
			// A string read from a folded term is a new copy, so it takes room.
			d.room -= int64(len(t))
		}
		return string(t), true
	case term.Atom:
		if t == term.Nil {
			return "", d.Quotes == syntax.QuotesChars || d.Quotes == syntax.QuotesCodes
		}
		return t.String(), true
	}
	var text strings.Builder
	if _, ok := d.length(t); !ok {
		return "", false
	}
	for _, item := range d.items(t) {
		item = term.Unfold(item)
		if char, ok := item.(term.Atom); ok && utf8.RuneCountInString(char.String()) == 1 {
			text.WriteString(char.String())
		} else if code, ok := item.(term.Int); ok && d.Quotes == syntax.QuotesCodes && code >= 0 && code <= utf8.MaxRune {
			text.WriteRune(rune(code))
		} else {
			return "", false
		}
	}
	d.room -= int64(text.Len())
	return text.String(), d.ctx.Err() == nil
}

func (d *decoder) decodePointer(t term.Term, dest reflect.Value, depth int) *Mismatch {
	if _, unbound := t.(*term.Var); unbound {
		dest.SetZero()
		return nil
	}
	// A new value each time: the caller may have kept the last one.
	value := reflect.New(dest.Type().Elem())
	if err := d.decode(t, value.Elem(), depth+1); err == nil {
		dest.Set(value)
	} else if t == null {
		dest.SetZero()
	} else {
		return err
	}
	return nil
}

func (d *decoder) decodeAny(t term.Term, dest reflect.Value, depth int) *Mismatch {
	if _, unbound := t.(*term.Var); unbound || t == null {
		dest.SetZero()
		return nil
	}
	value := reflect.New(d.naturalType(t)).Elem()
	if err := d.decode(t, value, depth); err != nil {
		return err
	}
	dest.Set(value)
	return nil
}

// naturalType is the Go type that a bound term takes when the target leaves it open.
func (d *decoder) naturalType(t term.Term) reflect.Type {
	switch {
	case d.isObject(t) || term.IsDict(t):
		return objectType
	case d.inJSON && (t == term.True || t == term.False):
		return boolType
	}
	if _, isList := d.length(t); isList {
		return arrayType
	}
	switch t := t.(type) {
	case term.Int:
		if term.Int(int(t)) == t {
			return reflect.TypeFor[int]()
		}
		return reflect.TypeFor[*big.Int]()
	case *term.BigInt:
		return reflect.TypeFor[*big.Int]()
	case *term.Rational:
		return reflect.TypeFor[*big.Rat]()
	case term.Float:
		return reflect.TypeFor[float64]()
	case term.Atom, term.String:
		return reflect.TypeFor[string]()
	}
	return termType
}

// length returns that of a list, and false for any other term or after cancellation.
func (d *decoder) length(list term.Term) (n int, ok bool) {
	for ; n%pollItems != pollItems-1 || d.ctx.Err() == nil; n++ {
		list = term.Unfold(list)
		cell, ok := term.Match(list, term.Cons, 2)
		if !ok {
			return n, list == term.Nil
		}
		list = cell[1]
	}
	return n, false
}

// items yields the elements of a list, which may be folded, until cancellation.
func (d *decoder) items(list term.Term) iter.Seq2[int, term.Term] {
	return func(yield func(int, term.Term) bool) {
		for n := 0; n%pollItems != pollItems-1 || d.ctx.Err() == nil; n++ {
			cell, ok := term.Match(term.Unfold(list), term.Cons, 2)
			if !ok || !yield(n, cell[0]) {
				return
			}
			list = cell[1]
		}
	}
}

func (d *decoder) decodeList(t term.Term, dest reflect.Value, depth int) *Mismatch {
	n, isList := d.length(t)
	switch {
	case !isList:
		return d.expected("list", "a list", t)
	case dest.Kind() == reflect.Array && dest.Len() != n:
		return d.expected(fmt.Sprintf("list_of_%d", dest.Len()), fmt.Sprintf("a list of %d", dest.Len()), t)
	case dest.Kind() == reflect.Slice:
		if int64(n)*int64(dest.Type().Elem().Size()) > d.room {
			return tooLarge()
		}
		dest.Set(reflect.MakeSlice(dest.Type(), n, n))
	}
	if d.startsJSON(t, dest.Type()) {
		defer d.enterJSON()()
	}
	for i, item := range d.items(t) {
		if err := d.decode(item, dest.Index(i), depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) decodeMap(t term.Term, dest reflect.Value, depth int) *Mismatch {
	typ := dest.Type()
	if keyOrder(typ.Key()) == nil {
		return d.unsupported(typ)
	}
	if term.IsDict(t) {
		return d.decodeDictAsMap(t, dest, depth)
	}
	if _, isList := d.length(t); !isList {
		return d.expected("list", "a list", t)
	}
	if d.startsJSON(t, typ) {
		defer d.enterJSON()()
	}
	dest.Set(reflect.MakeMap(typ))
	for _, item := range d.items(t) {
		item = term.Unfold(item)
		pair, ok := term.Match(item, term.Minus, 2)
		if !ok {
			return d.expected("pair", "a Key-Value pair", item)
		}
		if err := d.decodeEntry(pair[0], pair[1], dest, depth); err != nil {
			return err
		}
	}
	return nil
}

// decodeEntry adds to the map dest.
func (d *decoder) decodeEntry(k, v term.Term, dest reflect.Value, depth int) *Mismatch {
	key, value := reflect.New(dest.Type().Key()).Elem(), reflect.New(dest.Type().Elem()).Elem()
	if err := d.decode(k, key, depth+1); err != nil {
		return err
	}
	if err := d.decode(v, value, depth+1); err != nil {
		return err
	}
	dest.SetMapIndex(key, value)
	return nil
}

func (d *decoder) decodeStruct(t term.Term, dest reflect.Value, depth int) *Mismatch {
	s := shapeOf(dest.Type())
	if s.opaque {
		return d.unsupported(dest.Type())
	}
	if term.IsDict(t) {
		return d.decodeDictAsStruct(t, dest, depth)
	}
	name, args, ok := term.Callable(t)
	if s.tagged && (!ok || name != s.name || len(args) != len(s.fields)) {
		return d.expected(s.name.String(), fmt.Sprintf("a term %s/%d", s.name, len(s.fields)), t)
	}
	if !ok || name == term.Cons || len(args) != len(s.fields) {
		return d.expected("compound", fmt.Sprintf("a compound of arity %d", len(s.fields)), t)
	}
	for i, f := range s.fields {
		if err := d.decode(args[i], dest.Field(f.index), depth+1); err != nil {
			return err
		}
	}
	return nil
}
