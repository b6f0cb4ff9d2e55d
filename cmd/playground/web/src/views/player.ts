// Shows one step of a recorded run at a time: its controls, what it does, and the store.
import { button, el, numeral, put, svg } from "../dom";
import type { Constraint, Reply, Step } from "../protocol";
import { errors, outputBox } from "./parts";
import { describeStep } from "./stepcard";
import { StepList } from "./steplist";
import { type Moment, removedBy, type Timeline } from "./timeline";
import type { Desk } from "./view";
import { drawWhy } from "./why";

/** A larger store shows its newest constraints, and has a filter for the others. */
const maxChips = 120;

const icons = {
  first: "M4 3v10M13 3L7 8l6 5z",
  back: "M11 3L4 8l7 5z",
  forward: "M5 3l7 5-7 5z",
  last: "M12 3v10M3 3l6 5-6 5z",
};

export class Player {
  readonly element: HTMLElement;
  private index = 0;
  private moment: Moment = { store: [], standing: new Uint8Array() };
  private readonly slider = el("input", { type: "range", min: 1, "aria-label": "Step" });
  private readonly position = el("span", "position");
  private readonly card = el("section", { "aria-live": "polite" });
  private readonly storeTitle = el("h2");
  private readonly filter = el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the store" });
  private readonly store = el("div", { class: "chips store", role: "group", "aria-label": "Store" });
  private readonly why = el("section", "why");
  private readonly output = outputBox();
  private readonly list: StepList;

  constructor(
    private readonly desk: Desk,
    private readonly timeline: Timeline,
    private readonly askWhy: (step: number, id: number) => Promise<Reply>,
  ) {
    const last = timeline.steps.length - 1;
    const moves = {
      Home: () => 0,
      ArrowLeft: () => this.index - 1,
      ArrowRight: () => this.index + 1,
      End: () => last,
      ArrowUp: () => this.index - 1,
      ArrowDown: () => this.index + 1,
      PageUp: () => timeline.steps.findLastIndex((step, i) => i < this.index && step.kind === "fire"),
      PageDown: () => {
        const found = timeline.steps.findIndex((step, i) => i > this.index && step.kind === "fire");
        return found < 0 ? last : found;
      },
    };
    const control = (label: string, move: () => number, path: string) =>
      button(
        { "aria-label": label, title: label, class: "icon" },
        () => this.go(move()),
        svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: path })),
      );
    desk.onArrows((by) => this.go(this.index + by));
    this.slider.max = String(last + 1);
    this.slider.addEventListener("input", () => this.go(this.slider.valueAsNumber - 1));
    this.filter.addEventListener("input", () => this.drawStore());
    this.list = new StepList(timeline.steps, (index) => this.go(index));
    this.element = el(
      "div",
      "player",
      el(
        "div",
        "controls",
        control("First step", moves.Home, icons.first),
        control("Step back", moves.ArrowLeft, icons.back),
        control("Step forward", moves.ArrowRight, icons.forward),
        control("Last step", moves.End, icons.last),
        button({}, () => this.go(moves.PageDown()), "Next firing"),
        this.slider,
        this.position,
      ),
      this.card,
      el("section", {}, el("div", "heading", this.storeTitle, this.filter), this.store),
      this.why,
      this.output,
      this.list.element,
    );
    this.element.addEventListener("keydown", (event) => {
      // These use the same keys to edit or to scroll.
      const isTaken = [this.filter, this.why, this.output].some((part) => part.contains(event.target as Node));
      if (isTaken || event.altKey || event.ctrlKey || event.metaKey || !(event.key in moves)) return;
      event.preventDefault();
      this.go(moves[event.key as keyof typeof moves]());
    });
  }

  focus(): void {
    this.slider.focus({ preventScroll: true });
  }

  go(wanted: number): void {
    const index = Math.max(0, Math.min(wanted, this.timeline.steps.length - 1));
    const step = this.timeline.steps[index];
    if (!step) return;
    const hadFocus = this.element.contains(document.activeElement);
    [this.index, this.moment] = [index, this.timeline.at(index)];
    this.slider.value = String(index + 1);
    this.position.textContent = `Step ${numeral(index + 1)} of ${numeral(this.timeline.steps.length)}`;
    this.card.className = `card step ${step.kind}`;
    const actions = {
      go: (to: number) => this.go(to),
      askable: (c: Constraint, role: string) => this.askable(c, role),
    };
    put(this.card, ...describeStep(this.desk, this.timeline, index, step, actions));
    this.drawStore();
    put(this.why);
    this.output.textContent = this.timeline.outputAt(index);
    this.output.hidden = !this.output.textContent;
    this.list.show(index, this.moment.standing);
    const place = step.rule?.place;
    this.desk.light(place && { place, tone: step.kind === "fire" ? "fires" : step.kind === "fail" ? "fails" : "body" });
    if (hadFocus && !this.element.contains(document.activeElement)) this.focus();
  }

  private drawStore(): void {
    const step = this.timeline.steps[this.index];
    if (!step) return;
    const roles = rolesIn(step);
    const { store } = this.moment;
    this.filter.hidden = store.length <= maxChips;
    const wanted = this.filter.hidden ? "" : this.filter.value.replaceAll(" ", "");
    const matching = wanted ? store.filter(({ text }) => text.replaceAll(" ", "").includes(wanted)) : store;
    const shown = matching.filter(({ id }, i) => i >= matching.length - maxChips || roles.has(id));
    put(
      this.storeTitle,
      `Store: ${numeral(store.length - removedBy(step).length)} `,
      store.length > 0 && el("span", "quiet", "Click a constraint to see why it is there."),
    );
    put(
      this.store,
      shown.length < matching.length && el("span", "quiet", `${numeral(matching.length - shown.length)} older, and`),
      ...shown.map((constraint) => this.askable(constraint, roles.get(constraint.id) ?? "")),
    );
    const newest = [...this.store.querySelectorAll<HTMLElement>(".added, .kept, .removed")].at(-1);
    if (newest) this.store.scrollTop = newest.offsetTop + newest.offsetHeight - this.store.clientHeight;
  }

  private askable(constraint: Constraint, role: string): HTMLElement {
    return button(
      { class: `chip ${role}`, title: "Why is it there?" },
      () => void this.explain(constraint),
      constraint.text,
    );
  }

  private async explain({ id, text }: Constraint): Promise<void> {
    const step = this.timeline.steps[this.index];
    const title = el("h2", {}, "Why ", el("code", {}, text), "?");
    put(this.why, title);
    // What a step withdraws can be explained only before it.
    const reply = await this.askWhy(step?.kind === "remove" ? step.after : this.index, id);
    if (!title.isConnected) return;
    const tree = reply.why && drawWhy(this.desk, reply.why);
    const key =
      "Under each constraint stand the rule that added it and the constraints that the rule matched. Dashed ones have been removed since.";
    put(this.why, title, tree ?? errors(this.desk, reply), tree && el("p", "quiet", key));
    tree?.scrollTo((tree.scrollWidth - tree.clientWidth) / 2, 0);
    this.why.scrollIntoView({ block: "nearest" });
  }
}

/** Says which constraints a step adds, removes or otherwise uses. */
function rolesIn(step: Step): Map<number, string> {
  const roles = new Map(step.constraints?.map(({ id }) => [id, step.kind === "insert" ? "added" : "kept"]));
  for (const { id } of removedBy(step)) roles.set(id, "removed");
  return roles;
}
