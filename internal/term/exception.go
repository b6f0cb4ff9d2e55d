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

// Error is a last resort: messages for users come from package message.
func (e *Exception) Error() string { return "unhandled Prolog exception" }

func (e *Exception) Unwrap() error { return e.Cause }

// Raise returns the exception error(formal, _). The machine fills in the
// context with the built-in that raised it.
func Raise(formal Term) *Exception { return &Exception{Ball: Error.Of(formal, &Var{})} }

// InstantiationError reports an argument that must not be unbound.
func InstantiationError() *Exception { return Raise(Intern("instantiation_error")) }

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
