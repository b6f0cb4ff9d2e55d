// The page's entry point. It joins the menu, the editors, the engines and the views.
import { Checker } from "./checker";
import { add, byId, el, put } from "./dom";
import { Editor } from "./editor";
import { Engine, loadEngine } from "./engine";
import { holdsProgram, makeLink, readLink } from "./link";
import type { Job, Reply, Work } from "./protocol";
import { showLink } from "./sharing";
import { isSame, Shelf } from "./shelf";
import { Status } from "./status";
import { type Tab, Tabs } from "./tabs";

const menu = byId("menu", HTMLSelectElement);
const resetButton = byId("reset", HTMLButtonElement);
const startButton = byId("start", HTMLButtonElement);
const unfoldSwitch = byId("unfold", HTMLInputElement);
const noticeLine = byId("notice", HTMLElement);

const status = new Status();
let isLoading = true;
const compiled = loadEngine((share) => status.show("Loading the engine…", share));
const runner = new Engine(compiled);

const shelf = new Shelf(() => notice("This browser does not let the page save your work. Use Share to keep it."));
const program = new Editor(byId("editor", HTMLElement), "Program", { edit: programEdited, start });
const query = new Editor(byId("query", HTMLElement), "Query", { edit: changed, start });
const checker = new Checker(new Engine(compiled), program, byId("problems", HTMLElement));
const tabs = new Tabs(tabChosen);

let entry = shelf.current;
/** A program from a link is not run, nor even checked, until the visitor asks: a check may run its expansions. */
let isHeld = false;
/** Counts the jobs, so that the end of one that was stopped does not hide the progress of the next. */
let jobs = 0;

const heldNotice = "This program came from a link. Nothing of it runs until you start it.";

function notice(text: string): void {
  noticeLine.textContent = text;
  noticeLine.hidden = !text;
}

function work(): Work {
  return { program: program.text, query: query.text, unfold: unfoldSwitch.checked };
}

/** Opens the shelf's current program. It starts by itself only if it is an example as it came. */
function open(): void {
  runner.stop();
  entry = shelf.current;
  const groups = new Map<string, HTMLElement>();
  for (const { id, title, group } of shelf.entries) {
    groups.set(group, add(groups.get(group) ?? el("optgroup", { label: group }), el("option", { value: id }, title)));
  }
  put(menu, ...groups.values()).value = entry.id;

  const draft = shelf.draft(entry);
  program.open(draft.program);
  query.open(draft.query);
  unfoldSwitch.checked = draft.unfold;
  for (const tab of tabs.all) tab.clear();
  tabs.select(entry.view);
  hold(shelf.isFromLink(entry));
  refresh();
  if (!isHeld && isSame(entry, draft)) start();
}

function hold(held: boolean): void {
  isHeld = held;
  if (held) notice(heldNotice);
  else if (noticeLine.textContent === heldNotice) notice("");
  checker.rest(held ? "The program is checked once you start it." : "Checking…");
  if (!held) checker.checkSoon();
}

function programEdited(): void {
  if (!isHeld) checker.checkSoon();
  changed();
}

function changed(): void {
  shelf.save(entry, work());
  refresh();
}

/** Brings the controls in line with the work and the tab. */
function refresh(): void {
  const tab = tabs.active;
  resetButton.disabled = isSame(entry, work());
  startButton.textContent = tab.view.verb;
  byId("unfold-switch", HTMLElement).style.visibility = tab.view.reads.includes("unfold") ? "" : "hidden";
  tab.outdated.hidden = !isOutdated(tab);
}

function isOutdated({ shown, view }: Tab): boolean {
  const now = work();
  return !shown || view.reads.some((part) => shown.work[part] !== now[part]);
}

function showLight(): void {
  const shown = tabs.active.shown;
  program.light(shown?.light && { tone: shown.light.tone, place: shown.track(shown.light.place) });
}

function tabChosen(): void {
  refresh();
  showLight();
  if (!isHeld && !status.isBusy && isOutdated(tabs.active)) start();
}

/** Fills the active tab afresh. */
function start(): void {
  if (isHeld) hold(false);
  const tab = tabs.active;
  const shown: NonNullable<Tab["shown"]> = { work: work(), track: program.track() };
  const root = el("div", `view ${tab.view.name}`);
  tab.shown = shown;
  put(tab.panel, tab.outdated, root);
  refresh();
  showLight();
  if (tab.view.reads.includes("query") && !shown.work.query.trim()) {
    add(root, el("p", "invitation", "Write a query after the ?- above."));
    return;
  }
  void tab.view.fill({
    root,
    work: shown.work,
    ask: (doing, job, hear) => ask(shown.work, doing, job, hear),
    goTo: (place) => program.goTo(shown.track(place)),
    setQuery: (text) => query.replace(text),
    light(light) {
      shown.light = light;
      if (tabs.active.shown === shown) showLight();
    },
  });
}

async function ask(work: Work, doing: string, job: Job, hear?: (reply: Reply) => void): Promise<Reply> {
  const own = ++jobs;
  status.isBusy = true;
  if (!isLoading) status.show(doing);
  const result = await runner.ask(work, job, (reply) => {
    if (reply.progress) status.show(reply.progress);
    hear?.(reply);
  });
  if (own === jobs) {
    status.isBusy = false;
    if (!isLoading) status.hide();
  }
  return result;
}

/** Takes a link's program from the address, so that a reload shows the visitor's changes to it. */
async function followLink(): Promise<void> {
  const linked = await readLink(location.hash);
  history.replaceState(null, "", location.pathname + location.search);
  if (linked) shelf.addLink(linked);
  open();
  if (!linked) notice("The link is damaged, perhaps cut short, so its program cannot be opened.");
}

menu.addEventListener("change", () => {
  shelf.current = shelf.entries.find(({ id }) => id === menu.value) ?? entry;
  open();
});
resetButton.addEventListener("click", () => {
  menu.focus();
  unfoldSwitch.checked = entry.unfold;
  program.replace(entry.program);
  query.replace(entry.query);
  changed();
});
byId("share", HTMLButtonElement).addEventListener("click", () => {
  makeLink(work(), tabs.active.view.name).then(showLink, (error: unknown) =>
    notice(`There is no link. ${String(error)}.`),
  );
});
startButton.addEventListener("click", start);
unfoldSwitch.addEventListener("change", changed);
byId("stop", HTMLButtonElement).addEventListener("click", () => runner.stop());
document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") runner.stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) start();
});
window.addEventListener("hashchange", () => {
  if (holdsProgram(location.hash)) void followLink();
});

status.show("Loading the engine…", 0);
void compiled
  .catch((error: unknown) => notice(`The engine did not load. ${String(error)}`))
  .finally(() => {
    isLoading = false;
    if (status.isBusy) status.show("Starting the engine…");
    else status.hide();
  });
if (holdsProgram(location.hash)) void followLink();
else open();
