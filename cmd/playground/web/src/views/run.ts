// Run: answers one at a time, with the output and the store.
import { add, button, el } from "../dom";
import { answerParts, errors, falsity, outputBox } from "./parts";
import type { Desk, View } from "./view";

export const runView: View = {
  name: "run",
  title: "Run",
  verb: "Run",
  invitation: "Press Run for the query's first answer, and the constraints that it leaves in the store.",
  reads: ["program", "query", "unfold"],
  fill: (desk) => seek(desk, desk.root.appendChild(el("div", { role: "log" })), 1),
};

/** Adds the answer of this number to the log, after what the program writes on the way to it. */
async function seek(desk: Desk, log: Element, number: number): Promise<void> {
  const output = outputBox();
  const reply = await desk.ask("Running…", { job: number === 1 ? "run" : "next" }, ({ output: text }) => {
    if (!text) return;
    if (!output.isConnected) log.append(output);
    output.append(text);
  });
  add(log, errors(desk, reply));
  if (reply.answer) {
    const title = number === 1 && !reply.more ? "Answer" : `Answer ${number}`;
    log.append(el("section", "card", el("h2", {}, title), answerParts(reply.answer)));
  } else if (!reply.error && number === 1) {
    log.append(el("section", "card", falsity()));
  }
  const next = button(
    "next",
    () => {
      next.remove();
      void seek(desk, log, number + 1);
    },
    "Next answer",
  );
  const last = reply.more
    ? next
    : !reply.error && number > 1
      ? el("p", { class: "quiet", tabindex: -1 }, "There are no more answers.")
      : undefined;
  add(desk.root, last);
  // The button that was pressed is gone, and has left the keyboard's focus nowhere.
  if (number > 1 && document.activeElement === document.body) last?.focus();
}
