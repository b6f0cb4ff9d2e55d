import { expect, test, useCHR } from "./visitor";

test("each verdict shows, and a counterexample has its results side by side", async ({ visitor }) => {
  await visitor.arrive();
  await visitor.choose("A result that depends on order");
  const orders = visitor.panel.locator(".orders > *");
  await expect(orders).toHaveText([/If book fires first.*cancel\(a\)seated\(a\)$/, /If drop fires first.*Storeseat$/]);
  const [left, right] = [await orders.first().boundingBox(), await orders.last().boundingBox()];
  expect(left?.y).toBe(right?.y);
  await visitor.button("Use as the query").click();
  await expect(visitor.query).toHaveText("seat, request(a), cancel(a)");

  const declared = `${useCHR}:- chr_constraint min/1.\n`;
  await visitor.ask("true", `${declared}min(X) \\ min(X) <=> true.`);
  await expect(visitor.panel.getByRole("heading")).toHaveText("Confluent");
  await visitor.ask("true", `${declared}min(X) <=> nb_getval(k, X) | true.\nmin(X) <=> nb_getval(j, X) | fail.`);
  await expect(visitor.panel).toContainText(/Undecided.*line 3/);
});
