// Confluence: whether the order in which rules fire can change a result.
import { add, button, type Child, count, el } from "../dom";
import { code } from "../prolog";
import type { Confluence, Order } from "../protocol";
import { answerParts, errors, falsity, problemList, ruleLink } from "./parts";
import type { Desk, View } from "./view";

export const confluenceView: View = {
  name: "confluence",
  title: "Confluence",
  verb: "Check",
  invitation: "Press Check to learn whether the order in which the rules fire can change the result of any query.",
  reads: ["program"],
  async fill(desk) {
    const reply = await desk.ask("Comparing the rules…", { job: "confluence" });
    add(desk.root, errors(desk, reply), ...(reply.confluence ? verdict(desk, reply.confluence) : []));
  },
};

function verdict(desk: Desk, { verdict, pairs, query = "", orders = [], doubts = [] }: Confluence): Child[] {
  const banner = (tone: string, title: string, text: string) =>
    el("section", `verdict ${tone}`, el("h2", {}, title), el("p", {}, text));
  const definition = el(
    "p",
    "quiet",
    "A program is confluent if every query has the same result in whatever order the rules fire. The check looks at each critical pair: a smallest store in which two rules compete for a constraint.",
  );
  switch (verdict) {
    case "confluent": {
      const reason =
        pairs === 0
          ? "No rules compete for a constraint."
          : `In ${count(pairs, "critical pair")}, both orders lead to the same result. So the order never matters, provided that the rules terminate and raise no error.`;
      return [banner("yes", "Confluent", reason), definition];
    }
    case "undecided":
      return [
        banner("open", "Undecided", "The check found neither a proof nor a query with two results."),
        problemList(doubts, desk.goTo),
        definition,
      ];
    case "not confluent":
      return [
        banner("no", "Not confluent", "This query has two results, depending on which rule fires first."),
        el(
          "div",
          "counterexample",
          code(`?- ${query}.`),
          button({}, () => desk.setQuery(query), "Use as the query"),
        ),
        el("div", "orders", ...orders.map((order, i) => drawOrder(desk, order, orders[1 - i]))),
        definition,
      ];
  }
}

function drawOrder(desk: Desk, { first, on, answer }: Order, other: Order | undefined): HTMLElement {
  // Each constraint of the other result accounts for one of this.
  const unmatched = [...(other?.answer?.constraints ?? [])];
  const differs = (text: string) => {
    const at = unmatched.indexOf(text);
    if (at >= 0) unmatched.splice(at, 1);
    return at < 0;
  };
  return el(
    "section",
    "card",
    el("h2", {}, "If ", ruleLink(desk, first), " fires first"),
    el("p", "quiet", "on ", code(on)),
    answer ? answerParts(answer, differs) : falsity(),
  );
}
