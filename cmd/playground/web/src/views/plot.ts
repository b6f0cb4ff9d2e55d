// A plot with two logarithmic axes.
import { type Child, el, svg } from "../dom";

export interface Series {
  /** Also its class in unfold.css. */
  name: string;
  /** A fit such as "n^1.02", or "". */
  growth: string;
  points: { x: number; y: number }[];
}

const [width, height] = [330, 230];
const margin = { left: 50, right: 12, top: 10, bottom: 36 };
const maxTicks = 6;

export function duration(seconds: number): string {
  const [unit, factor] = seconds >= 1 ? ["s", 1] : seconds >= 1e-3 ? ["ms", 1e3] : ["µs", 1e6];
  return `${Number((seconds * factor).toPrecision(3))} ${unit}`;
}

/** Returns where values lie between two coordinates, and the powers of ten to label. */
function axis(values: number[], from: number, to: number): { at: (value: number) => number; ticks: number[] } {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(Math.ceil(Math.log10(Math.max(...values))), low + 1);
  const ticks = [];
  for (let power = low; power <= high; power += Math.ceil((high - low) / maxTicks)) ticks.push(Number(`1e${power}`));
  return { at: (value) => from + ((Math.log10(value) - low) / (high - low)) * (to - from), ticks };
}

/** Over so few sizes, the fixed cost of a call makes a logarithm look like a lower power of one. */
function formula(growth: string): Child[] {
  const [base = "", power = ""] = growth.replace(/\bn\b/, "N").split("^");
  return base === "log(N)" && Number(power) < 1.2 ? ["log N or less"] : [base, el("sup", {}, power)];
}

export function plot(title: string, given: Series[], label: (y: number) => string): HTMLElement | undefined {
  const all = given.map((series) => ({ ...series, points: series.points.filter(({ y }) => y > 0) }));
  const points = all.flatMap((series) => series.points);
  if (points.length === 0) return undefined;
  const [left, right, top, bottom] = [margin.left, width - margin.right, margin.top, height - margin.bottom];
  const x = axis(
    points.map((p) => p.x),
    left,
    right,
  );
  const y = axis(
    points.map((p) => p.y),
    bottom,
    top,
  );
  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": `${title} against size. The figures are listed below.`,
    },
    ...y.ticks.flatMap((tick) => [
      svg("line", { x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      svg("text", { x: left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, label(tick)),
    ]),
    ...x.ticks.map((tick) =>
      svg(
        "text",
        { x: x.at(tick), y: bottom + 15, "text-anchor": "middle" },
        tick.toLocaleString("en", { notation: "compact" }),
      ),
    ),
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "size N"),
    ...all.map(({ name, points }) =>
      svg(
        "g",
        { class: name },
        svg("polyline", { points: points.map((p) => `${x.at(p.x)},${y.at(p.y)}`).join(" ") }),
        ...points.map((p) =>
          svg("circle", { cx: x.at(p.x), cy: y.at(p.y), r: 3 }, svg("title", {}, `N = ${p.x}: ${label(p.y)}`)),
        ),
      ),
    ),
  );
  const keys = all.map(({ name, growth }) =>
    el("span", `key ${name}`, name, growth && el("span", "quiet", " ~ ", ...formula(growth))),
  );
  return el("figure", {}, el("figcaption", {}, el("b", {}, title), ...keys), picture);
}
