// Colours for Prolog and CHR. This only tells tokens apart; the engine finds the mistakes.
import { StreamLanguage, type StringStream } from "@codemirror/language";
import { classHighlighter, highlightCode } from "@lezer/highlight";
import { el } from "./dom";

interface State {
  /** What ends the comment or quoted text that an earlier line began, or "". */
  closer: string;
}

const number =
  /^(0'(\\(x[\da-f]+\\?|\d+\\?|.)|''|.)|0[xob][\da-f]+|\d+'[\da-z]+|\d+(_\d+)*(r\d+|(\.\d+)?(e[+-]?\d+)?))/iu;
const variable = /^[_\p{Lu}][\p{L}\p{N}_]*/u;
const name = /^\p{L}[\p{L}\p{N}_]*/u;
const symbols = /^[-+*/\\^<>=~:.?@#$&]+/;
/** What gives a rule or a clause its shape. */
const necks = new Set(["<=>", "==>", "\\", "@", ":-", "?-", "-->", "=>", "pragma"]);
const operators = new Set(["is", "mod", "rem", "div", "rdiv", "xor", "in", "ins"]);
const declarations =
  /^(chr_(constraint|derived|option|type)|use_module|module|dynamic|discontiguous|multifile|initialization|table|op|rrru)$/;

function enclosed(stream: StringStream, state: State): string {
  const isComment = state.closer === "*/";
  while (!stream.eol()) {
    if (stream.match(state.closer)) {
      state.closer = "";
      break;
    }
    if (stream.next() === "\\" && !isComment) stream.match(/^(x[\da-f]+\\|\d+\\|.)/i);
  }
  // A quote that is left open colours only its own line, unless a backslash continues that.
  if (!isComment && !stream.string.endsWith("\\")) state.closer = "";
  return isComment ? "comment" : "string";
}

function token(stream: StringStream, state: State): string | null {
  if (!state.closer) state.closer = stream.match("/*") ? "*/" : stream.match(/^['"`]/) ? stream.current() : "";
  if (state.closer) return enclosed(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return "comment";
  if (stream.match(number)) return "number";
  if (stream.match(variable)) return "variableName";
  if (stream.match(name)) {
    const text = stream.current();
    if (stream.match(/^\s*@(?![-+*/\\^<>=~:.?@#$&])/, false)) return "labelName";
    if (necks.has(text) || (declarations.test(text) && /:-\s*$/.test(stream.string.slice(0, stream.start))))
      return "keyword";
    return operators.has(text) ? "operator" : null;
  }
  if (stream.match(symbols))
    return necks.has(stream.current()) ? "keyword" : stream.current() === "." ? null : "operator";
  return /[|!;]/.test(stream.next() ?? "") ? "keyword" : null;
}

export const prolog = StreamLanguage.define<State>({
  name: "prolog",
  startState: () => ({ closer: "" }),
  token,
  languageData: { commentTokens: { line: "%" }, closeBrackets: { brackets: ["(", "[", "{"] } },
});

/** Returns Prolog text in the editor's colours. */
export function code(text: string): HTMLElement {
  const made = el("code");
  highlightCode(
    text,
    prolog.parser.parse(text),
    classHighlighter,
    (part, classes) => made.append(classes ? el("span", classes, part) : part),
    () => made.append("\n"),
  );
  return made;
}
