// What several views show.
import { button, type Child, count, el, numeral } from "../dom";
import { code } from "../prolog";
import type { Answer, Place, Problem, Reply, Rule } from "../protocol";
import type { Desk } from "./view";

const severities = { error: "Error", warning: "Warning", info: "Note" };

/** Returns undefined if there are no problems. */
export function problemList(problems: Problem[], goTo: (place: Place) => void): HTMLElement | undefined {
  const items = problems.map(({ severity, message, place }) =>
    el(
      "li",
      severity,
      (severity !== "info" || place) && el("b", {}, severities[severity]),
      place && button("link", () => goTo(place), `line ${place.line}`),
      el("span", {}, message),
    ),
  );
  return items.length > 0 ? el("ul", "problems", ...items) : undefined;
}

/** Lists the errors in loading the program, and what ended the job. The editor shows the warnings. */
export function errors(desk: Desk, reply: Reply): HTMLElement | undefined {
  const inLoading = (reply.problems ?? []).filter((problem) => problem.severity === "error");
  return problemList(reply.error ? [...inLoading, reply.error] : inLoading, desk.goTo);
}

/** Returns a rule's name, which leads to its text. */
export function ruleLink(desk: Desk, { name, place }: Rule): HTMLElement {
  return place
    ? button({ class: "link rule", title: `Go to line ${place.line}` }, () => desk.goTo(place), name)
    : el("b", "rule", name);
}

/** Returns a labelled row, or nothing if it would be empty. */
export function row(label: string, items: Child[]): HTMLElement | undefined {
  return items.length > 0 ? el("div", "labelled", el("span", "label", label), el("div", "chips", ...items)) : undefined;
}

export function chip(text: string, role = ""): HTMLElement {
  return el("code", `chip ${role}`, text);
}

/** Shows an answer. A constraint for which isMarked holds stands out. */
export function answerParts(answer: Answer, isMarked: (constraint: string) => boolean = () => false): HTMLElement {
  const { bindings, constraints, goals, omitted } = answer;
  return el(
    "div",
    "answer",
    ...bindings.map(({ name, value }) => el("p", "binding", code(`${name} = ${value}`))),
    bindings.length + constraints.length + goals.length === 0 && el("p", "binding", code("true")),
    row(
      "Store",
      constraints.map((text) => chip(text, isMarked(text) ? "differs" : "")),
    ),
    row(
      "Waiting",
      goals.map((text) => chip(text)),
    ),
    omitted > 0 &&
      el(
        "p",
        "quiet",
        `And ${numeral(omitted)} more, after the first ${count(constraints.length + goals.length, "goal")}.`,
      ),
  );
}

/** Shows that a query has no answer at all. */
export function falsity(): HTMLElement {
  return el("p", "binding false", el("code", {}, "false"), el("span", "quiet", " The query has no answer."));
}

export function outputBox(label = "Output"): HTMLElement {
  return el("pre", { class: "output", role: "region", "aria-label": label, tabindex: 0 });
}
