// Explains recursion unfolding to a visitor who has not read the paper.
import { el } from "../dom";
import { code } from "../prolog";

/** The paper's first example. Each line is a stage in unfolding it once. */
const stages = {
  "A rule that takes one step:": "sum(N, S) <=> N > 1 |\n    sum(N-1, T), S is N + T.",
  "Put its own guard and body in place of its recursive call:":
    "sum(N, S) <=> N > 1, N-1 > 1 |\n    sum(N-1-1, U), T is N-1 + U, S is N + T.",
  "Simplify. It has the first rule's shape and cost, but takes two steps:":
    "sum(N, S) <=> N > 2 |\n    sum(N-2, U), S is 2*N - 1 + U.",
  "So the same can be done to it, again and again:": "sum(N, S) <=> N > 4 |\n    sum(N-4, U), S is 4*N - 6 + U.",
};

export function method(): HTMLElement {
  const point = (title: string, text: string) => el("li", {}, el("b", {}, title), " ", text);
  return el(
    "section",
    "method",
    el(
      "ol",
      {},
      point(
        "Climb.",
        "To unfold a recursive rule with itself gives a rule that takes 2 steps at once. That one gives 4, then 8, until the next would be too long for the call. These rules are its ladder.",
      ),
      point(
        "Descend.",
        "Try the rules from the longest down. Each applies at most once, like a digit of a binary number. So n steps take only about log n rules, made while the program runs.",
      ),
    ),
    el(
      "details",
      {},
      el("summary", {}, "How one rule becomes the next"),
      ...Object.entries(stages).flatMap(([words, rule]) => [el("p", {}, words), el("pre", {}, code(rule))]),
      el("p", "quiet", "The method is Thom Frühwirth's runtime repeated recursion unfolding."),
    ),
  );
}
