package term

// Exception is a thrown term. A built-in raises one by panicking with it; the
// machine recovers it and looks for a catch/3.
type Exception struct {
	Ball Term
	// Origin is the rule or clause of the user's program that was running,
	// filled in by the machine when nothing catches the ball.
	Origin Origin
	// Cause is the Go error behind the ball, if there is one.
	Cause error
	// Atoms holds the transient atoms of Ball.
	Atoms Holder
}

// Origin identifies a clause or CHR rule for messages.
type Origin struct {
	Position
	// Label reads like "foo/2" or "rule transitivity".
	Label string
}

// Marker returns the goal '$source'(Label, File, Place), which has errors in the goals after
// it blamed on o. Place is Line or Line:Column.
func (o Origin) Marker() Term {
	place := Term(Int(o.Line))
	if o.Column > 0 {
		place = Colon.Of(place, Int(o.Column))
	}
	return New("$source", New(o.Label), New(o.File), place)
}

// MarkedOrigin reads the arguments of a Marker.
func MarkedOrigin(args []Term) (o Origin, ok bool) {
	text := func(t Term) string {
		if a, ok := t.(Atom); ok {
			return a.String()
		}
		s, _ := t.(String)
		return string(s)
	}
	line, ok := args[2].(Int)
	var column Int
	if place, both := MatchKey(args[2], ":/2"); both {
		line, ok = place[0].(Int)
		column, _ = place[1].(Int)
	}
	return Origin{Label: text(args[0]), Position: Position{File: text(args[1]), Line: int(line), Column: int(column)}}, ok
}

// Error is a last resort: messages for users come from package message.
func (e *Exception) Error() string { return "unhandled Prolog exception" }

func (e *Exception) Unwrap() error { return e.Cause }

// Raise returns the exception error(formal, _). The machine fills in the
// context with the built-in that raised it.
func Raise(formal Term) *Exception { return &Exception{Ball: Error.Of(formal, &Var{})} }

// Because gives an exception from Raise a remark, which its message shows.
func (e *Exception) Because(remark string) *Exception {
	e.Ball = Error.Of(Args(e.Ball)[0], New("context", &Var{}, Intern(remark)))
	return e
}

// InstantiationError reports an argument that must not be unbound.
func InstantiationError() *Exception { return Raise(Intern("instantiation_error")) }

// UninstantiationError reports an argument that must be unbound.
func UninstantiationError(culprit Term) *Exception {
	return Raise(New("uninstantiation_error", culprit))
}

// UnsupportedError reports a feature of SWI-Prolog that gochr lacks.
func UnsupportedError(feature string, culprit Term) *Exception {
	return Raise(New("unsupported", Intern(feature), culprit))
}

// TypeError reports a culprit that is not of the expected type.
func TypeError(expected string, culprit Term) *Exception {
	return Raise(New("type_error", Intern(expected), culprit))
}

// DomainError reports a culprit of the right type but outside the domain.
func DomainError(domain string, culprit Term) *Exception {
	return Raise(New("domain_error", Intern(domain), culprit))
}

// ExistenceError reports that there is no such thing of that kind.
func ExistenceError(kind string, culprit Term) *Exception {
	return Raise(New("existence_error", Intern(kind), culprit))
}

// PermissionError reports an action that is not allowed on the culprit.
func PermissionError(action, kind string, culprit Term) *Exception {
	return Raise(New("permission_error", Intern(action), Intern(kind), culprit))
}

// EvaluationError reports an arithmetic result that does not exist.
func EvaluationError(what string) *Exception { return Raise(New("evaluation_error", Intern(what))) }

// RepresentationError reports a value that the system cannot hold.
func RepresentationError(what string) *Exception {
	return Raise(New("representation_error", Intern(what)))
}

// ResourceError reports that a limit was reached.
func ResourceError(what string) *Exception { return Raise(New("resource_error", Intern(what))) }
