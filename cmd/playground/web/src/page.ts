// The page's entry point. It joins the menu, the editors and the tabs.
import { Checker } from "./checker";
import { showLink } from "./dialogs";
import { add, byId, el, put } from "./dom";
import { Editor } from "./editor";
import { Engine, loadEngine } from "./engine";
import { holdsProgram, linkFault, makeLink, readLink } from "./link";
import type { Job, Reply, Work } from "./protocol";
import { type Entry, isSame, Shelf } from "./shelf";
import { showStatus } from "./status";
import { type Tab, Tabs } from "./tabs";

const menu = byId("menu", HTMLSelectElement);
const resetButton = byId("reset", HTMLButtonElement);
const startButton = byId("start", HTMLButtonElement);
const unfoldSwitch = byId("unfold", HTMLInputElement);
const noticeLine = byId("notice", HTMLElement);

/** How much of the engine has arrived, until it is compiled. */
let loaded: number | undefined = 0;
const compiled = loadEngine((share) => {
  loaded = share;
  refreshStatus();
});

const shelf = new Shelf(() => notice("This browser does not let the page save your work. Use Share to keep it."));
const program = new Editor(byId("editor", HTMLElement), "Program", { edit: programEdited, start });
const query = new Editor(byId("query", HTMLElement), "Query", { edit: changed, start });
const checker = new Checker(new Engine(compiled), program, byId("problems", HTMLElement));
const tabs = new Tabs(compiled, tabChosen);

let entry = shelf.current.entry;
/** A program from a link is not run, nor even checked, until the visitor asks: a check may run its expansions. */
let isHeld = false;
/** Is set while the work is replaced part by part, so that no mixture of old and new is saved. */
let isReplacing = false;

function notice(text: string): void {
  noticeLine.textContent = text;
  noticeLine.hidden = !text;
}

function work(): Work {
  return { program: program.text, query: query.text, unfold: unfoldSwitch.checked };
}

/** Opens a program with the visitor's changes. It starts by itself only if it is an example as it came. */
function open(chosen: Entry, view = chosen.view): void {
  entry = chosen;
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
  tabs.select(view);
  hold(shelf.isFromLink(entry));
  refresh();
  shelf.remember(entry, tabs.active.view.name);
  if (!isHeld && isSame(entry, draft)) start();
}

function hold(held: boolean): void {
  isHeld = held;
  const changes = isSame(entry, work()) ? "" : ", and has your changes; Reset takes them out";
  notice(held ? `This program came from a link${changes}. Nothing of it runs until you start it.` : "");
  checker.rest(held ? "The program is checked once you start it." : "Checking…");
  if (!held) checker.checkSoon();
}

function replace(by: Work): void {
  isReplacing = true;
  unfoldSwitch.checked = by.unfold;
  program.replace(by.program);
  query.replace(by.query);
  isReplacing = false;
  refresh();
}

function programEdited(): void {
  if (!isHeld) checker.checkSoon();
  changed();
}

function changed(): void {
  if (!isReplacing) shelf.save(entry, work());
  refresh();
}

/** Brings the controls in line with the work and the tab. */
function refresh(): void {
  const [tab, isOriginal] = [tabs.active, isSame(entry, work())];
  const removes = isOriginal && shelf.isFromLink(entry);
  resetButton.disabled = isOriginal && !removes;
  resetButton.textContent = removes ? "Remove" : "Reset";
  resetButton.title = removes
    ? "Take this link off the menu"
    : "Go back to the original. Undo in the editors brings your text back.";
  startButton.textContent = tab.view.verb;
  byId("unfold-switch", HTMLElement).style.visibility = tab.view.reads.includes("unfold") ? "" : "hidden";
  tab.outdated.hidden = !isOutdated(tab);
  refreshStatus();
}

function refreshStatus(): void {
  const other = tabs.all.find((tab) => tab.job);
  const doing = tabs.active.job?.doing ?? (other && `${other.view.title} is still at work…`);
  showStatus(other !== undefined, loaded === undefined ? doing : "Loading the engine…", loaded);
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
  shelf.remember(entry, tabs.active.view.name);
  refresh();
  showLight();
  if (!isHeld && isOutdated(tabs.active)) start();
}

/** Fills the active tab afresh. */
function start(): void {
  if (isHeld) hold(false);
  const tab = tabs.active;
  const shown: NonNullable<Tab["shown"]> = { work: work(), track: program.track() };
  const root = el("div", `view ${tab.view.name}`);
  tab.clear();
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
    ask: (doing, job, hear) => ask(tab, shown.work, doing, job, hear),
    goTo: (place) => program.goTo(shown.track(place)),
    setQuery: (text) => query.replace(text),
    onArrows: (step) => (shown.step = step),
    light(light) {
      shown.light = light;
      if (tabs.active.shown === shown) showLight();
    },
  });
}

async function ask(tab: Tab, work: Work, doing: string, job: Job, hear?: (reply: Reply) => void): Promise<Reply> {
  const own = { doing };
  tab.job = own;
  refreshStatus();
  const result = await tab.engine.ask(work, job, (reply) => {
    if (reply.progress) {
      own.doing = reply.progress;
      refreshStatus();
    }
    hear?.(reply);
  });
  // A job that was stopped to make way for another must not hide that one's progress.
  if (tab.job === own) tab.job = undefined;
  refreshStatus();
  return result;
}

function stop(): void {
  for (const tab of tabs.all) tab.engine.stop();
}

/** Takes a link's program from the address, so that a reload shows the visitor's changes to it. */
async function followLink(): Promise<void> {
  const hash = location.hash;
  const linked = await readLink(hash);
  history.replaceState(null, "", location.pathname + location.search);
  if (linked) open(shelf.addLink(linked));
  else {
    open(shelf.current.entry, shelf.current.view);
    notice(linkFault(hash));
  }
}

function hearKey(event: KeyboardEvent): void {
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") stop();
  if (event.defaultPrevented) return;
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) start();
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const isTaken = event.target instanceof Element && event.target.closest("input, select, .cm-editor, .tree");
  if (by && !isTaken && !event.altKey && !event.metaKey) tabs.active.shown?.step?.(by);
}

menu.addEventListener("change", () => open(shelf.entries.find(({ id }) => id === menu.value) ?? entry));
resetButton.addEventListener("click", () => {
  if (isSame(entry, work())) {
    shelf.removeLink(entry);
    open(EXAMPLES[0]);
  } else {
    replace(entry);
    changed();
  }
  program.focus();
});
byId("share", HTMLButtonElement).addEventListener("click", () => {
  makeLink(work(), tabs.active.view.name).then(showLink, (error: unknown) =>
    notice(`There is no link. ${String(error)}.`),
  );
});
startButton.addEventListener("click", start);
unfoldSwitch.addEventListener("change", changed);
byId("stop", HTMLButtonElement).addEventListener("click", stop);
document.addEventListener("keydown", hearKey);
window.addEventListener("hashchange", () => {
  if (holdsProgram(location.hash)) void followLink();
});
// Another tab of the browser may change the same program. This one follows, or it would later save the old text over the new.
for (const event of ["storage", "focus"]) window.addEventListener(event, () => replace(shelf.draft(entry)));

refreshStatus();
void compiled
  .catch((error: unknown) => notice(`The engine did not load. Reload the page to try again. (${String(error)})`))
  .finally(() => {
    loaded = undefined;
    refreshStatus();
  });
if (holdsProgram(location.hash)) void followLink();
else open(entry, shelf.current.view);
