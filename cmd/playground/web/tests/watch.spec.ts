import { expect, test, useCHR, type Visitor } from "./visitor";

function parts({ panel, program }: Visitor) {
  return {
    card: panel.locator(".step"),
    store: panel.getByRole("group", { name: "Store" }).getByRole("button"),
    tree: panel.getByRole("group", { name: "Derivation" }),
    steps: panel.getByRole("listbox"),
    lit: program.locator(".lit"),
  };
}

test("stepping shows each rule, with what it keeps, removes and adds", async ({ page, visitor }) => {
  const { card, store, tree, lit } = parts(visitor);
  await visitor.arrive();
  await visitor.choose("Greatest common divisor");
  await visitor.tab("Watch");
  await visitor.ask("gcd(9), gcd(6)");
  await expect(visitor.panel).toContainText("3 firings and 1 answer.");
  await visitor.button("Next firing").click();
  await expect(lit).toHaveText(/^reduce @/);
  await expect(card.locator(".kept")).toHaveText(["gcd(6)"]);
  await expect(card.locator(".removed")).toHaveText(["gcd(9)"]);
  await expect(card.locator(".added")).toHaveText(["gcd(3)"]);
  await visitor.button("Step forward").click();
  await expect(store).toHaveText(["gcd(6)", "gcd(3)"]);
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ArrowLeft");
  await expect(store).toHaveText(["gcd(9)", "gcd(6)"]);
  await expect(lit).toHaveCount(0);

  await page.keyboard.press("End");
  await store.click();
  await expect(tree.locator(".chip, .rule")).toHaveText(["gcd(3)", "reduce", "gcd(6)", "gcd(9)"]);

  // The light follows its rule through an edit.
  await visitor.program.press("ControlOrMeta+Home");
  await page.keyboard.insertText("% new\n% lines\n");
  await visitor.panel.getByRole("slider").press("PageUp");
  await expect(lit).toHaveText(/^zero +@/);
  await visitor.button("Reset").click();
  await visitor.panel.getByRole("slider").press("PageUp");
  await expect(lit).toHaveText(/^reduce @/);
});

test("failure, backtracking and bindings show", async ({ page, visitor }) => {
  const { card, store, steps, lit } = parts(visitor);
  await visitor.arrive();
  await visitor.tab("Watch");
  const program = `${useCHR}:- chr_constraint got/1, held/1.\nnever @ got(1) <=> 1 > 2.\n`;
  await visitor.ask("held(X), member(X, [1, 2, 3]), write(X), got(X)", program);
  await steps.getByRole("option", { name: /fail never/ }).click();
  await expect(card).toContainText("Fails at1>2");
  await expect(lit).toHaveClass(/fails/);
  await expect(store).toHaveText(["held(1)"]);
  await page.keyboard.press("ArrowDown");
  await expect(card).toContainText("Backtracking to step 1");
  await page.keyboard.press("End");
  await expect(store).toHaveText(["held(2)", "got(2)"]);
  await expect(steps.locator(".undone")).toContainText(["got(1)", "never: got(1)", "never: 1>2"]);
  await expect(visitor.panel.getByRole("region", { name: "Output" })).toHaveText("12");

  await visitor.button("Record on to the next answer").click();
  await expect(visitor.panel).toContainText("2 answers.");
  await page.keyboard.press("End");
  await expect(store).toHaveText(["held(3)", "got(3)"]);
});

test("a derived constraint is explained with its absences, and withdrawn", async ({ visitor }) => {
  const { card, store, tree, steps } = parts(visitor);
  await visitor.arrive();
  await visitor.choose("An access policy");
  await visitor.tab("Watch");
  await visitor.ask("user(ann), grant(ann, plan), banned(ann)");
  await steps.getByRole("option", { name: /withdraw/ }).click();
  await expect(card).toContainText("withdrawn");
  await store.filter({ hasText: "can(" }).click();
  await expect(tree.locator(".chip")).toHaveText([
    "can(ann, plan)",
    "has(ann, plan)",
    "grant(ann, plan)",
    "user(ann)",
    "\\+banned(ann)",
  ]);
});

test("a long run is cut, says so, and keeps the page small", async ({ page, visitor }) => {
  const { store, tree } = parts(visitor);
  await visitor.arrive();
  await visitor.choose("A loop");
  await expect(visitor.panel).toContainText("cut at 100,000 events");
  await visitor.button("Last step").click();
  await expect(visitor.panel).toContainText("Store: 50,001");
  expect(await page.locator("*").count()).toBeLessThan(1000);
  await visitor.panel.getByRole("searchbox").fill("edge(b,");
  await expect(store).toHaveText(["edge(b, a)"]);

  await visitor.panel.getByRole("slider").fill("40");
  await store.last().click();
  await expect(tree.locator(".chip")).toHaveCount(7);
  await tree.getByRole("button", { name: /more premises/ }).click();
  await expect(tree.locator(".chip")).toHaveCount(13);
});

test("Watch works beside a run that loops, and Stop keeps what it has recorded", async ({ page, visitor }) => {
  await visitor.arrive();
  await visitor.ask(
    "a(1)",
    `${useCHR}:- chr_constraint a/1.\na(1) <=> a(2).\na(2) <=> write(begun), spin.\nspin :- spin.`,
  );
  await expect(visitor.panel).toContainText("begun");
  await page.getByRole("tab", { name: "Watch" }).click();
  await expect(page.getByText("Recording step 4…")).toBeVisible();
  await visitor.button("Stop").click();
  await expect(visitor.panel).toContainText("2 firings until then.");
  await page.keyboard.press("ArrowRight");
  await expect(visitor.panel).toContainText("Step 2 of 4");
  await visitor.tab("Run");
  await expect(visitor.panel).toContainText("begunStopped.");
});
