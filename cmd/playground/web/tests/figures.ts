// No test: `npm run figures` takes the timings of docs/playground.md, and the README's picture.
import { expect, test, Visitor } from "./visitor";

function report(what: string, milliseconds: number[]): void {
  const sorted = milliseconds.map(Math.round).sort((a, b) => a - b);
  console.log(`${what}: median ${String(sorted[sorted.length >> 1])} ms, at most ${String(sorted.at(-1))} ms`);
}

test("from opening the page to the first answer", async ({ browser }) => {
  const times = [];
  for (let i = 0; i < 5; i++) {
    const context = await browser.newContext();
    const page = await context.newPage();
    await page.goto("");
    await page.waitForFunction(() => document.querySelector(".run .card"));
    times.push(await page.evaluate(() => performance.now()));
    await expect(new Visitor(page).panel).toContainText("A = B");
    await context.close();
  }
  report("first answer", times);
});

test("from a key to the next frame, at the end of 100,000 events", async ({ page, visitor }) => {
  await visitor.arrive();
  await visitor.choose("A loop");
  await visitor.button("Last step").click();
  const time = async (key: string) => {
    const times = [];
    for (let i = 0; i < 60; i++) {
      // The page's work on a key, and the drawing of the next frame, are both done when the timer fires.
      const delay = await page.evaluateHandle(() => ({
        done: new Promise<number>((resolve) => {
          const measure = ({ timeStamp }: Event) =>
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
          document.addEventListener("keydown", measure, { once: true, capture: true });
        }),
      }));
      await page.keyboard.press(key);
      times.push(await delay.evaluate(({ done }) => done));
    }
    return times;
  };
  report("step", await time("ArrowLeft"));
  await visitor.program.press("ControlOrMeta+End");
  report("typed character", await time("x"));
});

test("the picture", async ({ page, visitor }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await visitor.arrive();
  await visitor.choose("Greatest common divisor");
  await visitor.tab("Watch");
  await visitor.ask("gcd(1071), gcd(462)");
  await expect(visitor.panel).toContainText("4 firings");
  await visitor.panel.getByRole("slider").fill("7");
  await visitor.panel.getByRole("group", { name: "Store" }).getByRole("button").last().click();
  await expect(visitor.panel.getByRole("group", { name: "Derivation" })).toBeVisible();
  await expect(visitor.problems).toHaveText("No mistakes found.");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: "../../../docs/playground.png" });
});
