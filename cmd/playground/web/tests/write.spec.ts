import { gzipSync } from "node:zlib";
import { expect, test, useCHR, Visitor } from "./visitor";

test("the first screen shows progress, and then an example's answer", async ({ page, context, visitor }) => {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const files = new Set<string>();
  context.on("request", (request) => files.add(request.url()));
  await page.route("**/engine.*", (route) => released.then(() => route.continue()));
  await page.goto("");
  await expect(page.getByRole("progressbar")).toBeVisible();
  await expect(visitor.program.locator(".tok-labelName")).toHaveText([
    "reflexivity",
    "antisymmetry",
    "idempotence",
    "transitivity",
  ]);
  release();
  await expect(visitor.panel.locator("code")).toHaveText(["A = B", "B = C", "leq(C, D)"]);
  await expect(page.getByRole("progressbar")).toBeHidden();

  let bytes = 0;
  for (const file of files) bytes += gzipSync(await (await page.request.get(file)).body()).length;
  expect(files.size).toBeGreaterThan(4);
  expect(bytes).toBeLessThan(6_000_000);
});

test("an engine that does not arrive is named", async ({ page, visitor }) => {
  await page.route("**/engine.*", (route) => route.fulfill({ status: 404 }));
  await page.goto("");
  await expect(page.getByRole("alert")).toContainText("engine.wasm.gzip: HTTP status 404");
  await visitor.idle();
});

test("the editor colours text, and marks mistakes at their places as one types", async ({ page, visitor }) => {
  await visitor.arrive();
  await expect(visitor.problems).toHaveText("No mistakes found.");
  await visitor.write(visitor.program, `${useCHR}:- chr_constraint p/1.\n/* a\nb */ p('😀%', 0'%, Lonely) :- q. % c\n`);
  await expect(visitor.program.locator(".tok-comment")).toHaveText(["/* a", "b */", "% c"]);
  await expect(visitor.program.locator(".tok-number")).toHaveText(["1", "0'%"]);
  await expect(visitor.program.locator(".cm-lintRange-warning").last()).toHaveText(/^(Lonely|q)$/);
  await expect(visitor.problems).toContainText("Lonely");
  await expect(visitor.problems).toContainText("q/0");

  await page.keyboard.type("p(X) <=> X > | true.");
  await expect(visitor.problems.locator(".error")).toContainText("line 5");
  await visitor.problems.locator(".error").getByRole("button").click();
  await page.keyboard.type("0 ");
  await expect(visitor.program).toContainText("X > 0 | true.");
  await expect(visitor.problems.locator(".error")).toHaveCount(0);
});

test("work survives a reload and the menu, and Reset can be undone", async ({ page, visitor }) => {
  await visitor.arrive();
  await visitor.choose("Prime sieve");
  await visitor.ask("mine(X)", "mine(1).");
  await visitor.choose("Greatest common divisor");
  await expect(visitor.panel).toContainText("gcd(21)");
  await visitor.choose("Prime sieve");
  await page.reload();
  await expect(visitor.program).toHaveText("mine(1).");
  await expect(visitor.query).toHaveText("mine(X)");
  // It might loop, so it waits to be started.
  await expect(visitor.panel).toContainText("Press Run");

  await visitor.button("Reset").click();
  await expect(visitor.program).toContainText("sift");
  await page.keyboard.press("ControlOrMeta+z");
  await expect(visitor.program).toHaveText("mine(1).");
});

test("a browser without storage still works, and says so", async ({ page, visitor }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new Error("forbidden");
      },
    });
  });
  await visitor.arrive();
  await visitor.ask("X = kept");
  await expect(page.getByRole("alert")).toContainText("does not let the page save");
  await visitor.choose("Prime sieve");
  await visitor.choose("Less or equal");
  await expect(visitor.query).toHaveText("X = kept");
});

test("two tabs share their changes to one program, and each reloads its own", async ({ page, context, visitor }) => {
  await visitor.arrive();
  const other = new Visitor(await context.newPage());
  await other.arrive();
  await other.write(other.program, "theirs.");
  await expect(visitor.program).toHaveText("theirs.");
  await visitor.write(visitor.query, "mine");
  await expect(other.query).toHaveText("mine");
  await visitor.tab("Confluence");
  await other.choose("Prime sieve");
  await page.reload();
  await expect(visitor.program).toHaveText("theirs.");
  await expect(visitor.button("Check")).toBeVisible();
});
