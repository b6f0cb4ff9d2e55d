// Small helpers for making elements. A string always becomes text, never markup.

export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

function fill<E extends Element>(element: E, attributes: Attributes | string, children: Child[]): E {
  const all = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(all)) if (value !== "") element.setAttribute(name, String(value));
  return put(element, ...children);
}

/** Makes an element. In place of its attributes, a string gives its classes. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(attributes: Attributes | string, press: () => void, ...children: Child[]): HTMLButtonElement {
  const made = el("button", attributes, ...children);
  made.addEventListener("click", press);
  return made;
}

/** Replaces the children of an element. */
export function put<E extends Element>(element: E, ...children: Child[]): E {
  element.replaceChildren();
  return add(element, ...children);
}

export function add<E extends Element>(element: E, ...children: Child[]): E {
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** Returns an element of index.html. */
export function byId<E extends HTMLElement>(id: string, type: new () => E): E {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`index.html lacks #${id}`);
}

export function numeral(n: number): string {
  return n.toLocaleString("en");
}

/** Returns "1 step" or "2,000 steps". */
export function count(n: number, noun: string): string {
  return `${numeral(n)} ${noun}${n === 1 ? "" : "s"}`;
}
