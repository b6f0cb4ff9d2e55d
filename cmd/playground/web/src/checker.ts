// Shows the messages of gochr check as one types.
import { el, put } from "./dom";
import type { Editor } from "./editor";
import { type Engine, stopped } from "./engine";
import { problemList } from "./views/parts";

/** How many milliseconds typing must pause before a check. */
const pause = 350;

export class Checker {
  private timer = 0;

  /** It has an engine of its own, so that a long run does not hold it up. */
  constructor(
    private readonly engine: Engine,
    private readonly editor: Editor,
    private readonly list: HTMLElement,
  ) {}

  /** Drops any check that is under way, and shows a sentence instead of messages. */
  rest(sentence: string): void {
    clearTimeout(this.timer);
    this.engine.stop();
    put(this.list, el("p", "quiet", sentence));
  }

  checkSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.check(), pause);
  }

  private async check(): Promise<void> {
    const [program, track] = [this.editor.text, this.editor.track()];
    const reply = await this.engine.ask({ program, query: "", unfold: false }, { job: "check" });
    if (reply.error === stopped || program !== this.editor.text) return;
    const problems = reply.problems ?? [];
    if (reply.error) problems.push({ ...reply.error, message: `the check did not finish: ${reply.error.message}` });
    this.editor.mark(problems);
    put(
      this.list,
      problemList(problems, (place) => this.editor.goTo(track(place))) ?? el("p", "quiet", "No mistakes found."),
    );
  }
}
