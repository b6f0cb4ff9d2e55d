// The programs of the menu, and the visitor's changes to them, which are kept in the browser.
import type { Work } from "./protocol";

/** A program of the menu, as it was before any change. */
export interface Entry extends Work {
  id: string;
  title: string;
  group: string;
  /** The name of the view to open it in. */
  view: string;
}

const blank: Entry = {
  id: "own",
  title: "Your own program",
  group: "Yours",
  program: ":- use_module(library(chr)).\n:- chr_constraint min/1.\n\nsmaller @ min(N) \\ min(M) <=> N =< M | true.\n",
  query: "min(3), min(1), min(2)",
  unfold: false,
  view: "run",
};

/** Each program has a key of its own, so that tabs with different programs do not overwrite each other. */
const keys = { current: "gochr:current", draft: "gochr:draft:", link: "gochr:link:" };

/** Returns the work and the view that a value holds, if it has their fields. It may come from anywhere. */
export function asWork(value: unknown): (Work & { view: string }) | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { program, query, unfold, view } = value as Record<string, unknown>;
  if (typeof program !== "string" || typeof query !== "string") return undefined;
  // The editor would make the same change to the ends of lines.
  const lines = (text: string) => text.replace(/\r\n?/g, "\n");
  return {
    program: lines(program),
    query: lines(query),
    unfold: unfold === true,
    view: typeof view === "string" ? view : "run",
  };
}

export function isSame(a: Work, b: Work): boolean {
  return a.program === b.program && a.query === b.query && a.unfold === b.unfold;
}

function linkEntry(id: string, work: Work & { view: string }): Entry {
  return { ...work, id, group: "From links", title: `Link ${id.slice(keys.link.length)}: ${work.query.slice(0, 30)}` };
}

/** Returns what only this tab of the browser has noted, after noting something new if that is given. */
function ownNote(note?: string): string | null {
  try {
    if (note !== undefined) sessionStorage.setItem(keys.current, note);
    return sessionStorage.getItem(keys.current);
  } catch {
    return null;
  }
}

export class Shelf {
  /** What could not be stored. It lasts until the page is closed. */
  private readonly unsaved = new Map<string, string | null>();

  /** The browser may forbid storage, or have no room. Then cannotSave is called. */
  constructor(private readonly cannotSave: () => void) {}

  get entries(): Entry[] {
    const links = this.keys()
      .filter((key) => key.startsWith(keys.link))
      .flatMap((id) => {
        const work = this.readWork(id);
        return work ? [linkEntry(id, work)] : [];
      })
      .sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
    return [...EXAMPLES, blank, ...links];
  }

  /** The program and the view that were open last: in this tab of the browser, or else in any. */
  get current(): { entry: Entry; view: string } {
    const [view = "", id] = (ownNote() ?? this.read(keys.current) ?? "").split(" ");
    const entry = this.entries.find((entry) => entry.id === id);
    return entry ? { entry, view } : { entry: EXAMPLES[0], view: EXAMPLES[0].view };
  }

  remember(entry: Entry, view: string): void {
    this.write(keys.current, `${view} ${entry.id}`);
    ownNote(`${view} ${entry.id}`);
  }

  isFromLink(entry: Entry): boolean {
    return entry.id.startsWith(keys.link);
  }

  /** Returns a program with the visitor's changes. */
  draft(entry: Entry): Work {
    return this.readWork(keys.draft + entry.id) ?? entry;
  }

  save(entry: Entry, work: Work): void {
    this.write(keys.draft + entry.id, isSame(entry, work) ? null : JSON.stringify(work));
  }

  /** Adds the program of a link to the menu, unless it is there already. */
  addLink(work: Work & { view: string }): Entry {
    let id = this.entries.find((entry) => this.isFromLink(entry) && isSame(entry, work))?.id;
    for (let n = 1; id === undefined; n++) if (this.read(keys.link + String(n)) === null) id = keys.link + String(n);
    this.write(id, JSON.stringify(work));
    return linkEntry(id, work);
  }

  removeLink(entry: Entry): void {
    this.write(entry.id, null);
  }

  private readWork(key: string): ReturnType<typeof asWork> {
    try {
      return asWork(JSON.parse(this.read(key) ?? "null"));
    } catch {
      return undefined;
    }
  }

  private keys(): string[] {
    try {
      return [...new Set([...Object.keys(localStorage), ...this.unsaved.keys()])];
    } catch {
      return [...this.unsaved.keys()];
    }
  }

  private read(key: string): string | null {
    try {
      return this.unsaved.has(key) ? (this.unsaved.get(key) ?? null) : localStorage.getItem(key);
    } catch {
      return null;
    }
  }

  private write(key: string, value: string | null): void {
    try {
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, value);
      this.unsaved.delete(key);
    } catch {
      this.unsaved.set(key, value);
      this.cannotSave();
    }
  }
}
