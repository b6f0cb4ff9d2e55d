// Measures a goal at growing sizes, plain and unfolded.
import { add, el, numeral, put } from "../dom";
import type { Curve } from "../protocol";
import { errors } from "./parts";
import { duration, plot } from "./plot";
import { withSize } from "./sizing";
import type { Desk } from "./view";

export async function showGrowth(desk: Desk): Promise<void> {
  const guess = withSize(desk.work.query);
  const field = (value: string) => el("input", { value, spellcheck: "false", autocapitalize: "off" });
  const [setup, goal, result] = [field(guess?.setup ?? ""), field(guess?.goal ?? desk.work.query), el("div")];
  setup.placeholder = "optional";
  const form = el(
    "form",
    "measure",
    el("label", {}, "To make the input", setup),
    el("label", {}, "Goal to measure", goal),
    el("button", {}, "Measure"),
  );
  add(desk.root, el("section", "growth", el("h2", {}, "As the size N grows"), form, result));

  async function measure(): Promise<void> {
    const waiting = el("p", "quiet", "Measuring…");
    put(result, waiting);
    const reply = await desk.ask("Measuring…", { job: "measure", setup: setup.value, query: goal.value });
    if (waiting.isConnected) put(result, errors(desk, reply), reply.curves && !reply.error && report(reply.curves));
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void measure();
  });
  if (guess) await measure();
  else put(result, el("p", "quiet", "Write a goal in which N is the size, such as sum(N, _), and press Measure."));
}

function nameOf(curve: Curve): string {
  return curve.unfolded ? "unfolded" : "plain";
}

/** Explains plots that do not show what a visitor would expect. It compares the forms at the largest size that both reach. */
function caveat([plain, unfolded]: Curve[]): HTMLElement | undefined {
  const [first, last] = [plain?.points[0], plain?.points.at(-1)];
  const same = unfolded?.points.find(({ size }) => size === last?.size);
  if (!first || !last || !same || first === last) return undefined;
  if (last.steps === first.steps)
    return el("p", {}, "The steps do not grow with N. Change the goal, so that N is the size of its work.");
  if (same.steps < last.steps || same.seconds > last.seconds) return undefined;
  return el(
    "p",
    {},
    "Here the gain shows only in the time. A built-in, such as appending or multiplying, counts as one step however large its operands are.",
  );
}

function report(curves: Curve[]): HTMLElement {
  const remarks = [
    "In these plots a step is any call that the engine makes. Both axes are logarithmic, so a straight line is a power of N.",
    ...curves.flatMap((curve) => (curve.stopped ? [`The ${nameOf(curve)} program ran ${curve.stopped}.`] : [])),
    curves.length === 1 ? "This program calls the unfolder itself, so it has no plain form." : "",
  ];
  const rows = curves.flatMap((curve) =>
    curve.points.map(({ size, steps, seconds }) =>
      el(
        "tr",
        {},
        ...[nameOf(curve), numeral(size), numeral(steps), duration(seconds)].map((text) => el("td", {}, text)),
      ),
    ),
  );
  const series = (value: "steps" | "seconds", growth: "stepGrowth" | "timeGrowth") =>
    curves.map((curve) => ({
      name: nameOf(curve),
      growth: curve[growth],
      points: curve.points.map((p) => ({ x: p.size, y: p[value] })),
    }));
  return el(
    "div",
    "report",
    caveat(curves),
    el(
      "div",
      "plots",
      plot("Steps", series("steps", "stepGrowth"), shortCount),
      plot("Time", series("seconds", "timeGrowth"), duration),
    ),
    el("p", "quiet", remarks.join(" ")),
    el(
      "details",
      {},
      el("summary", {}, "The figures"),
      el("table", {}, el("tr", {}, ...["Form", "N", "Steps", "Time"].map((text) => el("th", {}, text))), ...rows),
    ),
  );
}

function shortCount(n: number): string {
  return n.toLocaleString("en", { notation: "compact" });
}
