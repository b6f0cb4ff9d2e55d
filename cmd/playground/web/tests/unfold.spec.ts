import { withSize } from "../src/views/sizing";
import { expect, test } from "./visitor";

test("the ladder marks the rules that applied, and the plot shows the gain", async ({ visitor }) => {
  const { panel } = visitor;
  await visitor.arrive();
  await visitor.choose("Sum of 1 to N");
  await expect(panel.locator(".ladder .size")).toHaveText([
    "64 steps",
    "32 steps",
    "16 steps",
    "8 steps",
    "4 steps",
    "2 steps",
    "1 step",
  ]);
  await expect(panel.locator(".applied .size")).toHaveText(["64 steps", "32 steps", "2 steps", "1 step"]);
  await expect(panel).toContainText("4 rules take 99 = 64 + 32 + 2 + 1 steps");
  await expect(panel.locator(".mark").nth(2)).toHaveText("skipped3 to go");
  await expect(panel).toContainText("Sum = 5050");
  const steps = panel.getByRole("figure").filter({ hasText: "Steps" });
  await expect(steps).toContainText(/plain ~ N(0\.9|1\.0)\d.*unfolded ~ log N/);
  await expect(steps.locator(".unfolded circle")).toHaveCount(11);

  await panel.getByRole("textbox", { name: "Goal" }).fill("sum(N, 0)");
  await visitor.button("Measure").click();
  await expect(panel).toContainText("the goal or its setup failed");
});

test("an exponential recursion is given up, and one that cannot gain says why", async ({ visitor }) => {
  await visitor.arrive();
  await visitor.choose("Fibonacci, in plain Prolog");
  await expect(visitor.panel).toContainText(/The plain program ran out of (time|memory) at \d+/);
  await visitor.ask("t(3, T)", "t(0, 2).\nt(N, T) :- N > 0, M is N-1, t(M, S), T is S*S.");
  await expect(visitor.panel).toContainText(/Nothing was unfolded.*line 2.*not linear/);
});

test("the largest part of a query is proposed as its size", () => {
  const goals = {
    "sum(100, S).": "sum(N, S)",
    "sum(1_000, S)": "sum(N, S)",
    "lcg(42, 10 ^ 6, X2)": "lcg(42, N, X2)",
    "N is 2^16, sum(N, S)": "N_ is N, sum(N_, S)",
    "rev([a, [900], c], 2, R)": "rev(List, 2, R)",
    "p('77', 2.5, [], X)": undefined,
  };
  for (const [query, goal] of Object.entries(goals)) expect(withSize(query)?.goal).toBe(goal);
});
