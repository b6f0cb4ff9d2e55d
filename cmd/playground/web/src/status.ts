// The line that says what the page is waiting for, and the button that stops it.
import { byId, el, put } from "./dom";

const line = byId("status", HTMLElement);
const stop = byId("stop", HTMLButtonElement);
const bar = el("progress", { "aria-label": "Progress" });
const words = el("span");
put(line, bar, words);

/** Without a text it hides the line. Without a share, from 0 to 1, the bar only shows that something goes on. */
export function showStatus(canStop: boolean, text?: string, share?: number): void {
  // A button that is disabled would drop the keyboard's focus.
  if (!canStop && document.activeElement === stop) byId("start", HTMLButtonElement).focus();
  stop.disabled = !canStop;
  line.hidden = text === undefined;
  if (text !== undefined && words.textContent !== text) words.textContent = text;
  if (share === undefined) bar.removeAttribute("value");
  else bar.value = share;
}
