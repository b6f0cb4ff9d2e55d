// The editors of the program and of the query.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { type ChangeDesc, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { prolog } from "./prolog";
import type { Place, Problem } from "./protocol";

/** A rule to light up, because it fires or fails, or because its body is running. */
export interface Light {
  place: Place;
  tone: "fires" | "fails" | "body";
}

const setLight = StateEffect.define<Light | undefined>();

const lit = StateField.define({
  create: () => Decoration.none,
  update(lines, change) {
    const effect = change.effects.find((e) => e.is(setLight));
    if (!effect) return lines.map(change.changes);
    if (!effect.value || effect.value.place.from === effect.value.place.to) return Decoration.none;
    const { place, tone } = effect.value;
    const doc = change.state.doc;
    const marks = [];
    for (let n = doc.lineAt(place.from).number; n <= doc.lineAt(place.to).number; n++) {
      marks.push(Decoration.line({ class: `lit ${tone}` }).range(doc.line(n).from));
    }
    return Decoration.set(marks);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Says where a place of some earlier text is now. If it has been deleted, the result is empty. */
export type Tracker = (place: Place) => Place;

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  /** The edits since the text was opened. */
  private edits: ChangeDesc[] = [];

  /** In the editor of the query, Enter starts the run. In both, Ctrl+Enter does. */
  constructor(parent: HTMLElement, label: "Program" | "Query", on: { edit: () => void; start: () => void }) {
    const run = () => (on.start(), true);
    this.extensions = [
      keymap.of([{ key: "Mod-Enter", run }]),
      label === "Query"
        ? [keymap.of([{ key: "Enter", run }]), placeholder("A query, such as gcd(9), gcd(6)")]
        : [lineNumbers(), lintGutter(), lit, keymap.of([...searchKeymap, ...lintKeymap]), indentUnit.of("    ")],
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      [
        prolog,
        syntaxHighlighting(classHighlighter),
        history(),
        bracketMatching(),
        closeBrackets(),
        EditorView.lineWrapping,
      ],
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged) return;
        this.edits.push(update.changes.desc);
        on.edit();
      }),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh with a text. */
  open(doc: string): void {
    this.edits = [];
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Changes the text by one edit of the part that differs, which can be undone. */
  replace(text: string): void {
    const old = this.text;
    if (text === old) return;
    let [from, kept] = [0, 0];
    while (old[from] === text[from]) from++;
    while (from + kept < Math.min(old.length, text.length) && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  focus(): void {
    this.view.focus();
  }

  /** Returns a tracker for the places of the present text. */
  track(): Tracker {
    const [edits, since, then] = [this.edits, this.edits.length, this.view.state.doc];
    return ({ from, to }) => {
      const doc = this.view.state.doc;
      for (const edit of doc.eq(then) ? [] : edits.slice(since))
        [from, to] = [edit.mapPos(from, 1), edit.mapPos(to, -1)];
      from = Math.min(from, doc.length);
      return { from, to: Math.min(Math.max(from, to), doc.length), line: doc.lineAt(from).number };
    };
  }

  /** Lights a rule up, or none. It scrolls the editor to it, but never the page. */
  light(light: Light | undefined): void {
    this.view.dispatch({ effects: setLight.of(light) });
    if (!light || this.view.hasFocus) return;
    const box = this.view.scrollDOM;
    const { top } = this.view.lineBlockAt(light.place.from);
    const { bottom } = this.view.lineBlockAt(light.place.to);
    if (top < box.scrollTop || bottom + 16 > box.scrollTop + box.clientHeight)
      box.scrollTop = top - box.clientHeight / 4;
  }

  /** Puts the cursor at a place. */
  goTo(place: Place): void {
    this.view.dispatch({ selection: { anchor: place.from }, scrollIntoView: true });
    this.view.focus();
  }

  /** Underlines the word at which each problem starts. */
  mark(problems: Problem[]): void {
    const state = this.view.state;
    const diagnostics = problems.flatMap(({ severity, message, place }) => {
      if (!place) return [];
      const to = Math.max(state.wordAt(place.from)?.to ?? 0, Math.min(place.from + 1, state.doc.lineAt(place.from).to));
      return [{ from: place.from, to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }
}
