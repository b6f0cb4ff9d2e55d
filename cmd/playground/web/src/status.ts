// The line that says what the page is waiting for, and the button that stops it.
import { byId, el, put } from "./dom";

export class Status {
  private readonly line = byId("status", HTMLElement);
  private readonly stop = byId("stop", HTMLButtonElement);
  private readonly bar = el("progress", { "aria-label": "Progress" });
  private readonly text = el("span");

  constructor() {
    put(this.line, this.bar, this.text);
  }

  /** Without a share, from 0 to 1, the bar only shows that something goes on. */
  show(text: string, share?: number): void {
    this.line.hidden = false;
    if (this.text.textContent !== text) this.text.textContent = text;
    if (share === undefined) this.bar.removeAttribute("value");
    else this.bar.value = share;
  }

  hide(): void {
    this.line.hidden = true;
  }

  get isBusy(): boolean {
    return !this.stop.disabled;
  }

  set isBusy(busy: boolean) {
    // A button that is disabled would drop the keyboard's focus.
    if (!busy && document.activeElement === this.stop) byId("start", HTMLButtonElement).focus();
    this.stop.disabled = !busy;
  }
}
