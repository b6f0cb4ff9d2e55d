// The messages between the page and the engine. The Go package workbench has the same types, and explains their fields.

/** What a visitor has written. */
export interface Work {
  program: string;
  query: string;
  unfold: boolean;
}

export type Job =
  | { job: "check" | "run" | "next" | "unfold" | "confluence" }
  | { job: "watch"; answers: number; seed: number }
  | { job: "why"; answers: number; seed: number; step: number; id: number }
  | { job: "measure"; setup: string; query: string };

export interface Reply {
  output?: string;
  progress?: string;
  steps?: Step[];
  done?: true;
  problems?: Problem[];
  error?: Problem;
  answer?: Answer;
  more?: true;
  cutAt?: number;
  why?: Premise[];
  unfolding?: Unfolding;
  curves?: Curve[];
  confluence?: Confluence;
}

export interface Place {
  line: number;
  from: number;
  to: number;
}

export interface Problem {
  severity: "error" | "warning" | "info";
  message: string;
  place?: Place;
}

export interface Answer {
  bindings: { name: string; value: string }[];
  constraints: string[];
  goals: string[];
  omitted: number;
}

export interface Rule {
  name: string;
  place?: Place;
}

export interface Constraint {
  id: number;
  text: string;
}

export interface Step {
  kind: "insert" | "wake" | "fire" | "remove" | "fail" | "undo" | "answer";
  depth: number;
  isLoading?: true;
  after: number;
  by: number;
  rule?: Rule;
  constraints?: Constraint[];
  kept?: number;
  goal?: string;
  rebound?: Constraint[];
  output?: string;
  answer?: Answer;
}

export interface Premise {
  text: string;
  rule?: Rule;
  premises?: number[];
  isCut?: true;
  removed?: true;
  absent?: true;
}

export interface Unfolding {
  ladders: Ladder[];
  calls: number;
  reasons?: Problem[];
}

export interface Ladder {
  goal: string;
  rungs: Rung[];
  omitted: number;
  applied: number;
  steps: string;
}

export interface Rung {
  text: string;
  steps: string;
  applied: boolean;
  left: string;
  share: number;
}

export interface Curve {
  unfolded: boolean;
  points: Point[];
  stepGrowth: string;
  timeGrowth: string;
  stopped?: string;
}

export interface Point {
  size: number;
  steps: number;
  seconds: number;
}

export interface Confluence {
  verdict: "confluent" | "not confluent" | "undecided";
  pairs: number;
  query?: string;
  orders?: Order[];
  doubts?: Problem[];
}

export interface Order {
  first: Rule;
  on: string;
  answer?: Answer;
}
