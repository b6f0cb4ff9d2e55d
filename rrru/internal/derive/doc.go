// Package derive plans how a recursion is unfolded: it finds the template and the scheme that
// in the paper a person writes, and the code around them.
//
// The plain rules stay. Generated code only takes steps that they would have taken, and hands
// everything else back to them: base cases, errors, waiting, and inputs that the algebra does
// not cover.
//
// # Glossary
//
// The examples are about
//
//	sum(0, 0).
//	sum(N, S) :- N > 0, M is N-1, sum(M, T), S is T+N.
//
// From the paper:
//
//   - A step is one application of a recursive rule. To run plain is to take each step.
//   - A template is the form that the rule has however often it is unfolded:
//     N falls by V, and S is T + V*N - W.
//   - Its parameters, V and W, are what tells the unfolded rules apart.
//   - The scheme takes the parameters for some steps to those for twice as many.
//
// Reading the program, in package rules:
//
//   - A path is one way through a rule's cuts and if-then-elses, as a plain sequence of goals.
//   - A rival of a path is another rule that must not apply at any step that is skipped,
//     such as the first clause above.
//   - A plan is the code for one recursion. Its front is the clauses that are tried before the
//     program's own, and its support the predicates that those call.
//   - A jump skips many steps. It is a clause of the front.
//   - The account says when the front may be tried. Plain steps pay into it, and looking for
//     a jump is charged to it.
//   - A refusal is the reason that a class gives for leaving a rule plain.
//   - A chain is a list of unfolded rules, kept as their parameters: see package specialise.
//
// Loops on integers, in package arithmetic:
//
//   - A slot is an argument, or a part of one such as the A of A-B. It is changing if the call
//     gets a new value (N), unchanged if it is passed on, or a result if it is computed after
//     the call (S). A counter changes by a fixed amount, and an accumulator in any other way.
//   - A state is a slot that a step updates.
//   - A passenger is a result that is only handed back, and so need not be an integer.
//   - A region is a set of calls, given by conditions such as N > 0.
//   - A bound is a condition that the steps use up. Its slack is what is left of it (N).
//   - A phase is a region that the path leaves only by running into a bound. A jump takes
//     the rest of a phase.
//   - To descend is to take the inputs from a call to its far end, and to climb is to bring the
//     results back. The seeds are the results at the far end.
//   - To replay is to take the skipped steps one by one after all, because the seeds have
//     turned out not to be integers.
//   - A turn is a path that hands over to another, and a round is a sequence of turns that
//     repeats, as the even and the odd step of a loop do.
//   - A window makes one recursive call out of several. For Fibonacci numbers it is the last two.
//   - A cycle is a set of states that each step multiplies by a matrix.
//   - A product is a loop whose coefficients change at each step, as in a factorial. Its steps
//     are joined in blocks.
//   - A closed form is the polynomial that an inner loop computes.
//
// Recursions that build lists, in package lists:
//
//   - A carrier is an argument that is built by an associative operation, such as append/3.
//   - The walk takes the steps one by one, but holds the operands of a carrier back.
//   - To force a carrier is to regroup the operands that are held and apply them.
//   - An open list ends in a variable, its hole, so that it can be extended without a copy.
//
// Loops through the constraint store, in package stores:
//
//   - A census lists the constraints that must be in the store, and no others of their kinds.
//   - The setting turns those into the arguments of a made-up tail recursion, and back.
//
// scheme.go makes the templates for a scheme that the user has written, and package why says
// in one sentence why a recursion runs plain.
package derive
