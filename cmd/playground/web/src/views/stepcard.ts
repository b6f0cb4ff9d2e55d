// Says in words what one step of a run does.
import { button, type Child, count, el, numeral } from "../dom";
import { code } from "../prolog";
import type { Constraint, Step } from "../protocol";
import { answerParts, chip, row, ruleLink } from "./parts";
import { removedBy, type Timeline } from "./timeline";
import type { Desk } from "./view";

export interface Actions {
  go: (index: number) => void;
  /** Returns a chip that asks why the constraint is there. */
  askable: (constraint: Constraint, role: string) => HTMLElement;
}

const maxAdded = 30;

export function describeStep(
  desk: Desk,
  timeline: Timeline,
  index: number,
  step: Step,
  { go, askable }: Actions,
): Child[] {
  const { constraints = [], kept = 0 } = step;
  const rule = step.rule && ruleLink(desk, step.rule);
  const place = step.rule?.place;
  const ruleText =
    place && el("pre", { class: "rule-text", tabindex: 0 }, code(desk.work.program.slice(place.from, place.to)));
  const chips = (some: Constraint[], role: string) => some.map((constraint) => askable(constraint, role));
  const title = (...parts: Child[]) => el("h2", {}, ...parts);
  const remark = (text: string) => el("p", "quiet", text);
  const stepLink = (to: number) => button("link", () => go(to), `step ${numeral(to + 1)}`);

  switch (step.kind) {
    case "insert":
      return [
        rule
          ? title("Rule ", rule, " adds a constraint")
          : title(step.isLoading ? "A directive" : "The query", " adds a constraint"),
        row("Added", chips(constraints, "added")),
        remark("It now tries the rules, with partners from the store."),
      ];
    case "wake":
      return [
        title("A binding wakes a constraint"),
        row("Woken", chips(constraints, "kept")),
        remark("One of its variables has been bound, so it tries the rules again."),
      ];
    case "fire": {
      const inserts = timeline.insertsOf(index);
      const added = inserts
        .slice(0, maxAdded)
        .flatMap((at, i) => [
          i > 0 && timeline.isUndone(inserts[i - 1] ?? 0, at) && el("span", "quiet", "and after backtracking"),
          button(
            { class: "chip added", title: `Go to step ${numeral(at + 1)}, where the body adds it` },
            () => go(at),
            timeline.steps[at]?.constraints?.[0]?.text,
          ),
        ]);
      return [
        title("Rule ", rule, " fires"),
        ruleText,
        row("Keeps", chips(constraints.slice(0, kept), "kept")),
        row("Removes", chips(removedBy(step), "removed")),
        row(
          "Will add",
          inserts.length > maxAdded ? [...added, `and ${numeral(inserts.length - maxAdded)} more`] : added,
        ),
      ];
    }
    case "remove":
      return [
        title("A derived constraint is withdrawn"),
        row("Removed", chips(constraints, "removed")),
        remark("Nothing supports it any more."),
      ];
    case "fail":
      return [
        title("The body of rule ", rule, " fails"),
        ruleText,
        row("Fails at", [chip(step.goal ?? "", "failed")]),
        step.by >= 0 && el("p", "quiet", "The rule fired at ", stepLink(step.by), "."),
      ];
    case "undo":
      return [
        title("Backtracking to ", step.after < 0 ? "the start" : stepLink(step.after)),
        remark(
          `A failure, an error or the search for another answer undoes ${count(index - step.after - 1, "step")}. The store is again as it was.`,
        ),
      ];
    case "answer":
      // The store is shown under the card.
      return [title("An answer"), step.answer && answerParts({ ...step.answer, constraints: [], omitted: 0 })];
  }
}
