package convert

import (
	"reflect"
	"strconv"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// decodeDictAsMap fills a map from a dict. An integer key can become text, as it was in JSON.
func (d *decoder) decodeDictAsMap(dict term.Term, dest reflect.Value, depth int) *Mismatch {
	defer d.enterJSON()()
	typ, args := dest.Type(), term.Args(dict)
	dest.Set(reflect.MakeMap(typ))
	for i := 1; i < len(args); i += 2 {
		key := term.Unfold(args[i+1])
		if typ.Key().Kind() == reflect.String {
			key = term.String(keyText(key))
		}
		if err := d.decodeEntry(key, args[i], dest, depth); err != nil {
			return err
		}
	}
	return nil
}

func keyText(key term.Term) string {
	if n, ok := key.(term.Int); ok {
		return strconv.FormatInt(int64(n), 10)
	}
	return key.(term.Atom).String()
}

// decodeDictAsStruct fills each field from the key of its name, or else with zero.
func (d *decoder) decodeDictAsStruct(dict term.Term, dest reflect.Value, depth int) *Mismatch {
	defer d.enterJSON()()
	s, args := shapeOf(dest.Type()), term.Args(dict)
	if tag := term.Unfold(args[0]); s.tagged && !term.IsVar(tag) && tag != s.name {
		return d.expected(s.name.String(), "a dict with the tag "+s.name.String(), dict)
	}
	for _, f := range s.fields {
		value := dict
		if !f.embedded {
			value = valueFor(dest.Type().Field(f.index), args)
		}
		if value == nil {
			dest.Field(f.index).SetZero()
		} else if err := d.decode(value, dest.Field(f.index), depth+1); err != nil {
			return err
		}
	}
	return nil
}

// valueFor returns the value that the arguments of a dict have for a field, or nil. The
// key is the field's tag prolog or json, or else its name in snake case or in any case.
func valueFor(f reflect.StructField, args []term.Term) (value term.Term) {
	name := f.Tag.Get("prolog")
	if name == "" {
		name, _, _ = strings.Cut(f.Tag.Get("json"), ",")
	}
	tagged := name != ""
	if !tagged {
		name = snakeCase(f.Name)
	}
	for i := 1; i < len(args); i += 2 {
		if key := keyText(term.Unfold(args[i+1])); key == name {
			return args[i]
		} else if !tagged && strings.EqualFold(key, f.Name) {
			value = args[i]
		}
	}
	return value
}
