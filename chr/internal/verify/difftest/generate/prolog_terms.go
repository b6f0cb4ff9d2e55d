package generate

import "strconv"

// name returns a variable that is new to the clause.
func (w *prologWriter) name() string {
	w.names++
	return "V" + strconv.Itoa(w.names)
}

// fresh returns a new variable, which later goals take to be of that kind.
func (w *prologWriter) fresh(s kind) string {
	if s == counter {
		s = number
	}
	v := w.name()
	w.scope[s] = append(w.scope[s][:len(w.scope[s]):len(w.scope[s])], v)
	return v
}

// variable returns one that is in scope, more often a recent one.
func (w *prologWriter) variable(s kind) (string, bool) {
	vars := w.scope[s]
	if len(vars) == 0 {
		return "", false
	}
	return vars[max(w.IntN(len(vars)), w.IntN(len(vars)))], true
}

// unbound returns a variable that may well have no value yet.
func (w *prologWriter) unbound() string {
	if v, ok := w.variable(open); ok && w.chance(75) {
		return v
	}
	return w.fresh(open)
}

func (w *prologWriter) literal() string {
	switch {
	case w.chance(w.edgy):
		return w.pick(edges...)
	case w.chance(w.floating):
		return w.pick("0.0", "1.0", "2.0", "0.5", "-2.5", "1.0e10")
	}
	return w.pick("0", "0", "1", "1", "2", "2", "3", "5", "7", "-1", "-1", "-2", "-7")
}

func (w *prologWriter) constant() string {
	if w.chance(50) {
		return w.literal()
	}
	return w.pick("a", "a", "b", "c", "[]", `"s"`)
}

// key returns a first argument for the dynamic predicate.
func (w *prologWriter) key() string {
	switch {
	case w.chance(20):
		return apply("f", w.pick("0", "1", "2", "_"))
	case w.chance(10):
		return "_"
	case w.chance(30):
		return w.value(number)
	}
	return w.constant()
}

// value returns a term made of constants and of the variables in scope.
func (w *prologWriter) value(s kind) string { return w.nestedValue(s, 0) }

func (w *prologWriter) nestedValue(s kind, depth int) string {
	if s == counter {
		return w.pick("0", "1", "2", "3", "3", "5", "9")
	} else if w.chance(w.wrong) {
		return w.pick("a", "_", "1.5", "0")
	}
	if v, ok := w.variable(s); ok && w.chance(map[kind]int{number: 70, list: 55, anything: 30}[s]) {
		return v
	}
	inner := func(s kind) func() string { return func() string { return w.nestedValue(s, depth+1) } }
	switch n := w.IntN(10); {
	case s == number:
		return w.literal()
	case s == list && n < 3 && depth < 2:
		return "[" + inner(number)() + "|" + inner(list)() + "]"
	case s == list:
		return "[" + join(times(w.IntN(5), inner(number))) + "]"
	case n < 2:
		return w.unbound()
	case n < 4:
		return inner(number)()
	case n < 5 && w.chance(50):
		return "f([" + w.unbound() + "|" + inner(list)() + "])"
	case n < 5:
		return inner(list)()
	case n < 7 || depth > 1:
		return w.constant()
	}
	return w.compound(inner(anything))
}

func (w *prologWriter) compound(arg func() string) string {
	switch w.IntN(6) {
	case 0, 1:
		return apply("f", arg())
	case 2, 3:
		return apply("g", arg(), arg())
	case 4:
		return "[" + arg() + "|" + arg() + "]"
	}
	return apply("h", times(w.pickInt(3, 3, 5), arg)...)
}

// pattern returns a term to match a value with. Its variables join the scope.
func (w *prologWriter) pattern(s kind) string {
	if v, ok := w.variable(min(s, anything)); ok && w.chance(12) {
		return v
	}
	switch n := w.IntN(10); {
	case s == number || s == counter:
		return w.literal()
	case s == list && n < 3:
		return "[]"
	case s == list && n < 8:
		return "[" + w.fresh(number) + "|" + w.fresh(list) + "]"
	case s == list:
		return "[" + w.pick("0", "1", "_") + ", " + w.fresh(number) + "|" + w.pick("_", "[]") + "]"
	case n < 4:
		return w.constant()
	}
	return w.compound(func() string {
		if w.chance(25) {
			return w.pattern(anything)
		}
		return w.fresh(anything)
	})
}

func (w *prologWriter) expression(depth int) string {
	operand := func() string { return w.expression(depth - 1 - w.IntN(2)) }
	switch n := w.IntN(20); {
	case depth <= 0:
		return w.value(number)
	case n < 9:
		return infix(operand(), w.pick("+", "+", "-", "-", "*"), operand())
	case n < 12:
		divisor := w.pick("2", "3", "-3", "4", "-1", "7", "1024")
		if w.chance(40) {
			divisor = operand()
		}
		return infix(operand(), w.pick("//", "mod", "mod", "rem", "div"), divisor)
	case n < 13:
		return infix(operand(), w.pick(`/\`, `\/`, "xor"), operand())
	case n < 14:
		return infix(operand(), w.pick("<<", ">>"), w.pick("0", "1", "2", "31", "59", "60", "61", "63", "64", "70"))
	case n < 16:
		return apply(w.pick("min", "max", "min", "max", "gcd"), operand(), operand())
	case n < 18:
		return apply(w.pick("-", "-", "abs", "abs", "sign", `\`), operand())
	case n < 19 && w.floating > 0:
		return w.pick(infix(operand(), "/", w.pick("2", "-4", "0.5")), apply(w.pick("float", "truncate", "floor", "ceiling"), operand()))
	}
	return infix(operand(), "^", w.pick("0", "2", "3"))
}

// test returns a goal that binds nothing, unless it is a unification.
func (w *prologWriter) test() string {
	subject := func() string {
		if v, ok := w.variable(kind(w.IntN(int(kinds)))); ok {
			return v
		}
		return w.value(anything)
	}
	switch n := w.IntN(10); {
	case n < 4:
		return infix(w.expression(w.IntN(2)), w.pick(comparisons...), w.expression(w.pickInt(0, 0, 1)))
	case n < 6:
		test := w.pick("var", "nonvar", "nonvar", "integer", "number", "float", "atom", "atomic", "compound", "is_list", "ground", "string")
		return apply(test, subject())
	case n < 8:
		return infix(subject(), w.pick("==", `\==`, `\==`, `\=`, "@<", "@>", "@=<", "@>="), w.value(kind(w.IntN(3))))
	}
	s := kind(w.IntN(3))
	return infix(w.value(s), "=", w.pattern(s))
}
