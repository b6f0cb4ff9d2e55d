// Unfold: the rules that a call unfolds to, and what that saves as the call grows.
import { add, type Child, count, el, numeral } from "../dom";
import { code } from "../prolog";
import type { Ladder, Rung } from "../protocol";
import { showGrowth } from "./growth";
import { method } from "./method";
import { answerParts, errors, falsity, problemList } from "./parts";
import type { Desk, View } from "./view";

export const unfoldView: View = {
  name: "unfold",
  title: "Unfold",
  verb: "Unfold",
  invitation: "Press Unfold to see a recursion take 2, 4, 8 and more steps at once.",
  reads: ["program", "query"],
  fill,
};

async function fill(desk: Desk): Promise<void> {
  const reply = await desk.ask("Unfolding…", { job: "unfold" });
  add(desk.root, errors(desk, reply));
  if (!reply.unfolding) return;
  const { ladders, calls, reasons = [] } = reply.unfolding;
  if (calls === 0) {
    add(
      desk.root,
      el("h2", {}, "Nothing was unfolded"),
      el(
        "p",
        {},
        "Unfolding speeds up a rule or a clause that calls itself, such as a sum or a naive reversal. This query has called none that can gain. The menu has some under ",
        el("b", {}, "Unfolding"),
        ".",
      ),
      problemList(reasons, desk.goTo),
    );
    return;
  }
  add(
    desk.root,
    ladders.some(hasSteps) && method(),
    ...ladders.map((ladder) => (hasSteps(ladder) ? drawLadder(ladder) : describeWalk(ladder))),
    ladders.some(hasSteps) &&
      el(
        "p",
        "quiet",
        "These are the engine's own rules. It renames variables, and may add arguments or helpers, such as one for the previous Fibonacci number. Unless a ladder has a base case, the program's rules take that.",
      ),
    calls > ladders.length && el("p", "quiet", `${count(calls - ladders.length, "later call")} had ladders too.`),
    !reply.error && el("section", "card", el("h2", {}, "Answer"), reply.answer ? answerParts(reply.answer) : falsity()),
  );
  if (!reply.error) await showGrowth(desk);
}

function steps(number: string): Child[] {
  const [base = "", power] = number.split("^");
  if (power) return [base, el("sup", {}, power)];
  return [/^\d+$/.test(number) ? numeral(Number(number)) : number];
}

function hasSteps(ladder: Ladder): boolean {
  return ladder.rungs.some((rung) => rung.steps !== "0");
}

/** A call that is its own base case has no ladder, and nor has a walk of a tree. */
function describeWalk({ goal, rungs }: Ladder): HTMLElement {
  const ways = rungs.filter((rung) => rung.applied).map((rung) => rung.text);
  return el(
    "section",
    "ladder",
    el("h2", {}, code(goal)),
    el("p", {}, "This call skips no steps.", ways.length > 0 && ` It runs by ${ways.join("; ")}.`),
  );
}

function drawLadder(ladder: Ladder): HTMLElement {
  const rungs = ladder.rungs.map(drawRung);
  if (ladder.omitted > 0) rungs.splice(rungs.length / 2, 0, el("li", "gap", `${numeral(ladder.omitted)} more rules`));
  // A part of the strip gets its number if there is room for it on a phone, where a character takes this share.
  const characterShare = 0.04;
  const used = ladder.rungs.filter((rung) => rung.applied && rung.steps !== "0");
  const parts = used.map((rung) => {
    const part = el("span", {}, ...(rung.share > characterShare * rung.steps.length ? steps(rung.steps) : []));
    part.style.flexGrow = String(100 * rung.share);
    return part;
  });
  const sum =
    used.length > 1 && used.length <= 10 && ladder.omitted === 0
      ? used.flatMap((rung, i) => [i ? " + " : " = ", ...steps(rung.steps)])
      : [];
  return el(
    "section",
    "ladder",
    el("h2", {}, code(ladder.goal)),
    el(
      "p",
      {},
      el("b", {}, count(ladder.applied, "rule")),
      ladder.applied === 1 ? " takes " : " take ",
      el("b", {}, ...steps(ladder.steps)),
      ...sum,
      ladder.steps === "1" ? " step" : " steps",
      " of the recursion.",
    ),
    el("div", { class: "strip", "aria-hidden": "true" }, ...parts),
    el("ol", { "aria-label": "Unfolded rules, the longest first" }, ...rungs),
  );
}

function drawRung(rung: Rung): HTMLElement {
  const size =
    rung.steps === "0" ? ["base case"] : [el("b", {}, ...steps(rung.steps)), rung.steps === "1" ? " step" : " steps"];
  return el(
    "li",
    rung.applied ? "applied" : "",
    el("span", "size", ...size),
    code(rung.text),
    el(
      "span",
      "mark",
      rung.applied ? "applied" : "skipped",
      rung.steps !== "0" && el("small", {}, ...steps(rung.left), " to go"),
    ),
  );
}
