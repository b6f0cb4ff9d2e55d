// Draws why a constraint is there: under it the rule that added it, and under that the rule's premises.
import { add, button, el, put } from "../dom";
import type { Premise } from "../protocol";
import { chip, ruleLink } from "./parts";
import type { Desk } from "./view";

/** How many levels, and about how many constraints, are drawn before the visitor asks for more. */
const levels = 3;
const boxes = 24;

export function drawWhy(desk: Desk, all: Premise[]): HTMLElement {
  /** Draws a part of the tree into a list item, the nearest premises first. */
  function grow(item: HTMLElement, root: number): void {
    const queue = [{ item, at: root, level: 0 }];
    for (const { item, at, level } of queue) {
      const node = all[at];
      if (!node) continue;
      const premises = node.premises ?? [];
      put(item, chip(node.text, node.absent ? "absent" : node.removed ? "gone" : ""));
      if (!node.rule) {
        add(item, el("span", "origin", node.absent ? "absent" : "given"));
        continue;
      }
      add(item, el("span", "by", ruleLink(desk, node.rule)));
      if (node.isCut) {
        add(item, el("span", "origin", "ask at an earlier step for more"));
      } else if (level > 0 && (level >= levels || queue.length + premises.length > boxes)) {
        const more = () => {
          grow(item, at);
          item.querySelector("button")?.focus();
        };
        add(item, button({ class: "more", "aria-label": `more premises of ${node.text}` }, more, "more"));
      } else {
        const below = premises.map((at) => ({ item: el("li"), at, level: level + 1 }));
        add(item, el("ul", {}, ...below.map(({ item }) => item)));
        queue.push(...below);
      }
    }
  }
  const top = el("li");
  grow(top, 0);
  return el("div", { class: "tree", role: "group", "aria-label": "Derivation", tabindex: 0 }, el("ul", {}, top));
}
