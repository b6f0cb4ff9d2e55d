// The list of a run's steps. Only the rows in sight exist, so its length costs nothing.
import { el, numeral, put } from "../dom";
import type { Step } from "../protocol";

/** In pixels, as in watch.css. */
const rowHeight = 26;
const rowsInSight = 11;
const deepestIndent = 8;

const verbs: Record<Step["kind"], string> = {
  insert: "add",
  wake: "wake",
  fire: "fire",
  remove: "withdraw",
  fail: "fail",
  undo: "backtrack",
  answer: "answer",
};

function summary({ kind, rule, constraints = [], kept = 0, goal = "", after, answer }: Step): string {
  const texts = constraints.map(({ text }) => text);
  switch (kind) {
    case "fire": {
      const heads = [texts.slice(0, kept), texts.slice(kept)].filter((part) => part.length > 0);
      return `${rule?.name ?? ""}: ${heads.map((part) => part.join(", ")).join(" \\ ")}`;
    }
    case "fail":
      return `${rule?.name ?? ""}: ${goal}`;
    case "undo":
      return after < 0 ? "to the start" : `to step ${numeral(after + 1)}`;
    case "answer":
      return answer?.bindings.map(({ name, value }) => `${name} = ${value}`).join(", ") || "true";
    default:
      return texts.join(", ");
  }
}

export class StepList {
  readonly element = el("div", { class: "steps", role: "listbox", "aria-label": "Steps", tabindex: 0 });
  private readonly rows = this.element.appendChild(el("div", { role: "presentation" }));
  private current = 0;
  private standing: Uint8Array = new Uint8Array();

  constructor(
    private readonly steps: Step[],
    choose: (index: number) => void,
  ) {
    this.rows.style.height = `${steps.length * rowHeight}px`;
    this.element.style.maxHeight = `${rowsInSight * rowHeight}px`;
    this.element.addEventListener("scroll", () => this.draw());
    this.rows.addEventListener("click", (event) =>
      choose(Math.floor((event.clientY - this.rows.getBoundingClientRect().top) / rowHeight)),
    );
  }

  /** Marks a step, and strikes out those before it that are not standing. */
  show(current: number, standing: Uint8Array): void {
    [this.current, this.standing] = [current, standing];
    const top = this.element.scrollTop / rowHeight;
    if (current < top + 1 || current > top + rowsInSight - 2)
      this.element.scrollTop = (current - (rowsInSight >> 1)) * rowHeight;
    this.element.setAttribute("aria-activedescendant", `step-${current}`);
    this.draw();
  }

  private draw(): void {
    const first = Math.floor(this.element.scrollTop / rowHeight);
    const near = this.steps.slice(first, first + rowsInSight + 1);
    // Indents count from the shallowest row in sight, since a recursion may be thousands deep.
    const shallowest = Math.min(...near.map((step) => step.depth));
    const rows = near.map((step, offset) => {
      const index = first + offset;
      const state = index > this.current ? "later" : this.standing[index] ? "" : "undone";
      const row = el(
        "div",
        {
          id: `step-${index}`,
          class: `${step.kind} ${state}`,
          role: "option",
          "aria-selected": String(index === this.current),
        },
        el("span", "number", numeral(index + 1)),
        el("span", "verb", verbs[step.kind]),
        el("code", {}, " ".repeat(Math.min(step.depth - shallowest, deepestIndent)), el("span", {}, summary(step))),
      );
      row.style.top = `${index * rowHeight}px`;
      return row;
    });
    put(this.rows, ...rows);
  }
}
