// Watch: records a run, and lets the visitor step through it.
import { add, button, count, el, numeral, put } from "../dom";
import { stopped } from "../engine";
import type { Reply } from "../protocol";
import { errors, outputBox } from "./parts";
import { Player } from "./player";
import { Timeline } from "./timeline";
import type { Desk, View } from "./view";

export const watchView: View = {
  name: "watch",
  title: "Watch",
  verb: "Record",
  invitation: "Press Record to step forwards and back through the run, one rule at a time.",
  reads: ["program", "query", "unfold"],
  fill: (desk) => record(desk, { answers: 1, seed: Math.floor(Math.random() * 2 ** 31) }, 0),
};

/** Records the run from its start, and then shows one of its steps. */
async function record(desk: Desk, run: { answers: number; seed: number }, from: number): Promise<void> {
  const timeline = new Timeline();
  const reply = await desk.ask("Recording…", { job: "watch", ...run }, ({ steps = [], output = "" }) =>
    timeline.add(steps, output),
  );
  const length = timeline.steps.length;
  // If going on is stopped early, the recording that is on show has more.
  if (reply.error === stopped && from > 0 && length <= from) return;
  const onwards = () => void record(desk, { ...run, answers: run.answers + 1 }, length);
  const ending = el(
    "p",
    reply.cutAt ? "ending cut" : "ending",
    describeEnd(reply, timeline),
    " ",
    reply.more && button("link", onwards, "Record on to the next answer"),
  );
  put(desk.root, errors(desk, reply));
  if (length > 0) {
    const player = new Player(desk, timeline, (step, id) =>
      desk.ask("Repeating the run up to this step…", { job: "why", ...run, step, id }),
    );
    add(desk.root, ending, player.element);
    player.go(from);
    if (from > 0) player.focus();
  } else if (!reply.error) {
    add(
      desk.root,
      el("p", "invitation", "The query fails before it adds any constraint, so there are no steps to show."),
    );
  }
  if (timeline.lastOutput)
    add(desk.root, el("h2", {}, "Written after the last step"), put(outputBox("Later output"), timeline.lastOutput));
}

function describeEnd(reply: Reply, { steps }: Timeline): string {
  const firings = count(steps.filter((step) => step.kind === "fire").length, "firing");
  if (reply.cutAt)
    return `The recording was cut at ${numeral(reply.cutAt)} events, after ${firings}. The rest of the run is not shown.`;
  if (reply.error) return `${firings} until then.`;
  const answers = steps.filter((step) => step.kind === "answer").length;
  if (answers === 0) return `${firings}, and then the query fails.`;
  return `${firings} and ${count(answers, "answer")}.${reply.answer ? "" : " There are no more."}`;
}
