import { expect, test, useCHR } from "./visitor";

test("answers come one at a time, each after its output", async ({ page, visitor }) => {
  await visitor.arrive();
  await visitor.ask("member(X, [1, 2]), write(at(X)), leq(X, Y) ; fail");
  const log = visitor.panel.getByRole("log").locator("> *");
  await expect(log).toHaveText(["at(1)", "Answer 1X = 1Storeleq(1, Y)"]);
  await visitor.button("Next answer").click();
  await expect(log).toHaveText(["at(1)", /Answer 1/, "at(2)", "Answer 2X = 2Storeleq(2, Y)"]);
  await page.keyboard.press("Enter");
  await expect(visitor.panel).toContainText("There are no more answers.");

  await visitor.ask("fail");
  await expect(visitor.panel).toContainText("The query has no answer.");
  await visitor.write(visitor.query, "true");
  await expect(visitor.panel.getByText("from before your last change")).toBeVisible();
});

test("Stop ends any loop, and keeps the text and the output", async ({ page, visitor }) => {
  await visitor.arrive();
  const program = `${useCHR}:- chr_constraint spin/0.\nspin <=> spin.`;
  await visitor.write(visitor.program, program);
  for (const loop of ["spin", "repeat, fail", "catch(sleep(1000), _, true)", "_ is 7^(10^8)"]) {
    await visitor.ask(`write(begun), ${loop}`);
    await expect(visitor.panel.getByRole("region", { name: "Output" })).toHaveText("begun");
    if (loop === "spin") await page.keyboard.press("Escape");
    else await visitor.button("Stop").click();
    await expect(visitor.panel).toContainText("begunStopped.");
  }
  await expect(visitor.program).toContainText("spin <=> spin.");
  await visitor.ask("X is 6*7");
  await expect(visitor.panel).toContainText("X = 42");
});

test("the sandbox and the limits hold, and leave the page working", async ({ visitor }) => {
  await visitor.arrive();
  await visitor.write(
    visitor.program,
    "deep(N) :- M is N+1, deep(M), deep(M).\nnest :- with_output_to(string(_), nest).",
  );
  for (const [query, result] of Object.entries({
    "open(notes, write, _)": /permission/,
    "deep(0)": /line 1.*memory/,
    "catch(call_with_time_limit(0.05, (repeat, fail)), E, true)": /E = time_limit_exceeded/,
    nest: /nested_queries|The engine has given up/,
    "halt(3)": /halted with status 3/,
    "use_module(library(clpfd)), call(#=, X*X, 49), call(#>, X, 0)": /X = 7/,
  })) {
    await visitor.ask(query);
    await expect(visitor.panel).toContainText(result);
  }
});

test("the switch unfolds recursions", async ({ page, visitor }) => {
  await visitor.arrive();
  await page.getByRole("checkbox", { name: "Unfold recursions" }).check();
  await visitor.ask("sum(1000000000000, S)", "sum(0, 0).\nsum(N, S) :- N > 0, M is N-1, sum(M, T), S is T+N.");
  await expect(visitor.panel).toContainText("S = 500000000000500000000000");
});

test("markup in a program stays text in every view", async ({ page, visitor }) => {
  await visitor.arrive();
  const markup = "<marquee>x</marquee>";
  const atom = `'${markup}'`;
  const program = `${useCHR}:- chr_constraint c/1, d/1.\n${atom} @ c(_) <=> d(${atom}).\nc(_) <=> true.\nq :- ${atom}.\n`;
  await visitor.ask(
    `X = ${atom}, write(X), c(X)`,
    `${program}n(0, _, 0).\nn(N, K, S) :- N > 0, M is N-1, n(M, K, T), S is T+1.`,
  );
  const staysText = async (part = visitor.panel) => {
    await expect(part).toContainText(markup);
    await expect(page.locator("marquee")).toHaveCount(0);
  };
  await staysText();
  await staysText(visitor.problems);
  await visitor.tab("Watch");
  await visitor.button("Last step").click();
  await visitor.panel.getByRole("group", { name: "Store" }).getByRole("button").click();
  await staysText(visitor.panel.getByRole("group", { name: "Derivation" }));
  await visitor.tab("Confluence");
  await staysText();
  await visitor.tab("Unfold");
  await visitor.ask(`X = ${atom}, n(5, X, _), throw(X)`);
  await staysText();
});
