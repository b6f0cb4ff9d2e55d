import type { Light } from "../editor";
import type { Job, Place, Reply, Work } from "../protocol";

/** One of the tabs: a way to look at a program. */
export interface View {
  /** Stands for it in links and in the list of examples. */
  name: string;
  title: string;
  /** The label of the button that starts it. */
  verb: string;
  /** What its panel says before that. */
  invitation: string;
  /** What its results depend on. */
  reads: (keyof Work)[];
  fill(desk: Desk): Promise<void>;
}

/** What a view has at hand while it shows one piece of work. Places are those of that work, whatever has been typed since. */
export interface Desk {
  root: HTMLElement;
  work: Work;
  /** Has the engine do a job, while the page says what it is doing. It passes each reply to hear, and returns the last. */
  ask: (doing: string, job: Job, hear?: (reply: Reply) => void) => Promise<Reply>;
  light: (light: Light | undefined) => void;
  /** Names what the keys Left and Right do, wherever nothing else needs them. It is called with -1 or 1. */
  onArrows: (step: (by: number) => void) => void;
  goTo: (place: Place) => void;
  setQuery: (query: string) => void;
}
