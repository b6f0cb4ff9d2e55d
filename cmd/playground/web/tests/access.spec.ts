import axe from "axe-core";
import { expect, test } from "./visitor";

test("the keyboard alone reaches the editor, the views and the steps", async ({ page, visitor }) => {
  await visitor.arrive();
  const tabTo = async (target: typeof visitor.query) => {
    for (let presses = 0; presses < 20 && !(await target.evaluate((e) => e === document.activeElement)); presses++) {
      await page.keyboard.press("Tab");
    }
    await expect(target).toBeFocused();
  };
  await tabTo(visitor.program);
  await tabTo(visitor.query);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("leq(A, B), leq(B, C)\n");
  await expect(visitor.panel).toContainText("leq(A, C)");
  await tabTo(page.getByRole("tab", { name: "Run" }));
  await page.keyboard.press("ArrowRight");
  await expect(visitor.panel).toContainText("Step 1 of 5");
  await tabTo(visitor.button("First step"));
  await page.keyboard.press("End");
  await tabTo(visitor.panel.getByRole("button", { name: "leq(A, C)" }));
  await page.keyboard.press("Enter");
  await expect(visitor.panel.getByRole("group", { name: "Derivation" })).toContainText("transitivity");
});

test("every view is accessible and fits, light and wide, and dark at a phone's width", async ({ page, visitor }) => {
  await visitor.arrive();
  await page.evaluate(axe.source);
  const inspect = async () => {
    await visitor.idle();
    for (const [colorScheme, width] of [
      ["dark", 320],
      ["light", 1360],
    ] as const) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      const faults = await page.evaluate(async () => {
        const { violations } = await (window as unknown as { axe: typeof axe }).axe.run();
        return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      });
      expect(faults).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  };
  await inspect();
  await visitor.choose("Queens, with backtracking");
  await visitor.tab("Watch");
  await visitor.panel.getByRole("slider").fill("40");
  await visitor.panel.getByRole("group", { name: "Store" }).getByRole("button").last().click();
  await inspect();
  await visitor.choose("Sum, with its own scheme");
  await visitor.tab("Unfold");
  await expect(visitor.panel).toContainText("it has no plain form");
  await inspect();
  await visitor.choose("A result that depends on order");
  await inspect();
});
