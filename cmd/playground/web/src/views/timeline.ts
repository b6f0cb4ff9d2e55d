// A recorded run, and how things stand at each of its steps.
import type { Constraint, Step } from "../protocol";

export interface Moment {
  /** The store after the step, oldest first. It still has what the step itself removes. */
  store: Constraint[];
  /** Has a 1 for each step up to this one that backtracking has not undone. */
  standing: Uint8Array;
}

export function removedBy({ kind, constraints = [], kept = 0 }: Step): Constraint[] {
  return kind === "fire" || kind === "remove" ? constraints.slice(kept) : [];
}

export class Timeline {
  readonly steps: Step[] = [];
  /** For each firing, the steps that insert the constraints of its body. */
  private readonly inserts = new Map<number, number[]>();
  private output = "";
  /** How much of the output each step comes after. */
  private readonly written: number[] = [];

  /** Takes more steps, and what was written after the last of them. */
  add(steps: Step[], output: string): void {
    for (const step of steps) {
      if (step.kind === "insert" && step.by >= 0) {
        const known = this.inserts.get(step.by) ?? [];
        known.push(this.steps.length);
        this.inserts.set(step.by, known);
      }
      this.output += step.output ?? "";
      this.written.push(this.output.length);
      this.steps.push(step);
    }
    this.output += output;
  }

  insertsOf(firing: number): number[] {
    return this.inserts.get(firing) ?? [];
  }

  /** Reports whether backtracking has undone a step by the time of a later one. */
  isUndone(index: number, later: number): boolean {
    while (later > index) later = this.steps[later]?.after ?? -1;
    return later < index;
  }

  get lastOutput(): string {
    return this.output.slice(this.written.at(-1));
  }

  outputAt(index: number): string {
    return this.output.slice(0, this.written[index]);
  }

  /** Goes back from a step to the start, past whatever was undone. The latest word on a constraint counts. */
  at(index: number): Moment {
    const standing = new Uint8Array(index + 1);
    const store: Constraint[] = [];
    // The latest text of each constraint whose insertion is yet to come, or null if it was removed.
    const open = new Map<number, string | null>();
    for (let i = index, step = this.steps[i]; step; i = step.after, step = this.steps[i]) {
      standing[i] = 1;
      if (i < index) for (const { id } of removedBy(step)) open.set(id, null);
      for (const list of [step.constraints, step.rebound]) {
        for (const { id, text } of list ?? []) if (!open.has(id)) open.set(id, text);
      }
      const inserted = step.kind === "insert" ? step.constraints?.[0] : undefined;
      if (!inserted) continue;
      const text = open.get(inserted.id);
      if (text) store.push({ id: inserted.id, text });
      open.delete(inserted.id);
    }
    return { store: store.reverse(), standing };
  }
}
