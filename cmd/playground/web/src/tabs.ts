// The row of tabs, and the panel of each view.
import { add, button, byId, el, put } from "./dom";
import type { Light, Tracker } from "./editor";
import { Engine } from "./engine";
import type { Work } from "./protocol";
import { confluenceView } from "./views/confluence";
import { runView } from "./views/run";
import { unfoldView } from "./views/unfold";
import type { View } from "./views/view";
import { watchView } from "./views/watch";

export class Tab {
  readonly button: HTMLButtonElement;
  readonly panel: HTMLElement;
  /** Says that the work has changed since the panel was filled. */
  readonly outdated = el("p", "outdated");
  /** What the panel was filled for, if it has been, and the rule that it lights up. */
  shown: { work: Work; track: Tracker; light?: Light; step?: (by: number) => void } | undefined;
  /** What its engine is doing, if anything. */
  job: { doing: string } | undefined;

  constructor(
    readonly view: View,
    /** Each tab has its own, so that one can be used while another is at work. */
    readonly engine: Engine,
    select: (tab: Tab) => void,
  ) {
    const [tab, panel] = [`tab-${view.name}`, `panel-${view.name}`];
    this.button = button({ role: "tab", id: tab, "aria-controls": panel }, () => select(this), view.title);
    this.panel = el("div", { role: "tabpanel", id: panel, "aria-labelledby": tab, tabindex: 0 });
    this.outdated.textContent = `This is from before your last change. Press ${view.verb} to bring it up to date.`;
    this.clear();
  }

  clear(): void {
    this.engine.stop();
    this.shown = undefined;
    put(this.panel, el("p", "invitation", this.view.invitation));
  }
}

export class Tabs {
  readonly all: Tab[];
  active: Tab;

  /** It calls chosen when the visitor has chosen a tab. */
  constructor(compiled: Promise<WebAssembly.Module>, chosen: () => void) {
    const select = (tab: Tab) => {
      this.select(tab.view.name);
      chosen();
    };
    this.active = new Tab(runView, new Engine(compiled), select);
    this.all = [
      this.active,
      ...[watchView, unfoldView, confluenceView].map((view) => new Tab(view, new Engine(compiled), select)),
    ];
    put(byId("panels", HTMLElement), ...this.all.map((tab) => tab.panel));
    const row = add(byId("tabs", HTMLElement), ...this.all.map((tab) => tab.button));
    row.addEventListener("keydown", (event) => {
      const at = this.all.indexOf(this.active);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % this.all.length, Home: 0, End: -1 }[event.key];
      const tab = to === undefined ? undefined : this.all.at(to);
      if (!tab) return;
      event.preventDefault();
      tab.button.focus();
      select(tab);
    });
  }

  select(name: string): void {
    this.active = this.all.find((tab) => tab.view.name === name) ?? this.active;
    for (const tab of this.all) {
      tab.panel.hidden = tab !== this.active;
      tab.button.tabIndex = tab === this.active ? 0 : -1;
      tab.button.setAttribute("aria-selected", String(tab === this.active));
    }
  }
}
