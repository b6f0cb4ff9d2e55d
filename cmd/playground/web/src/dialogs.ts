// The dialog that shows a link, and the one that helps.
import { byId } from "./dom";

const dialog = byId("sharing", HTMLDialogElement);
const field = byId("link", HTMLInputElement);
const copied = byId("copied", HTMLElement);

async function copy(): Promise<void> {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    copied.textContent = "Copied.";
  } catch {
    // A site that is not served by HTTPS has no clipboard.
    copied.textContent = "The link is selected: copy it by hand.";
  }
}

byId("copy", HTMLButtonElement).addEventListener("click", () => void copy());
byId("close", HTMLButtonElement).addEventListener("click", () => dialog.close());

const help = byId("helping", HTMLDialogElement);
byId("help", HTMLButtonElement).addEventListener("click", () => help.showModal());
byId("close-help", HTMLButtonElement).addEventListener("click", () => help.close());

export function showLink(link: string): void {
  field.value = link;
  copied.textContent = "";
  dialog.showModal();
  field.select();
}
