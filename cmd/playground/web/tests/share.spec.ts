import { deflateSync } from "node:zlib";
import { expect, test, Visitor } from "./visitor";

/** Writes a link as docs/playground.md describes it. */
function linkTo(json: string): string {
  return `#1:${deflateSync(json).toString("base64url")}`;
}

test("a link holds the work, and runs nothing until asked", async ({ browser, visitor }) => {
  await visitor.arrive();
  await visitor.ask("p(X)", "p('ü😀').\n:- write(loaded).");
  const link = await visitor.link();

  const page = await (await browser.newContext()).newPage();
  const friend = new Visitor(page);
  await page.goto(link);
  await expect(friend.program).toContainText("p('ü😀').");
  await expect(friend.query).toHaveText("p(X)");
  for (const load of ["first", "again"]) {
    if (load === "again") await page.reload();
    await expect(page.getByRole("alert")).toContainText("came from a link");
    await friend.tab("Watch");
    await friend.tab("Run");
    await expect(page.getByRole("progressbar")).toBeHidden();
    await expect(friend.panel).toContainText("Press Run");
    await expect(friend.problems).toContainText("checked once you start it");
    expect(page.workers()).toEqual([]);
  }
  await friend.button("Run").click();
  await expect(friend.panel).toContainText("loadedAnswerX = 'ü😀'");
  await expect(page.getByRole("alert")).toBeHidden();
});

test("a link replaces no work, and a bad one is refused", async ({ page, visitor }) => {
  await visitor.arrive();
  await visitor.write(visitor.query, "mine");
  const good = linkTo('{"program": "a.\\r\\nb.", "query": "theirs", "view": "watch"}');
  await page.goto(good);
  await expect(visitor.query).toHaveText("theirs");
  await expect(visitor.button("Record")).toBeVisible();
  await visitor.choose("Less or equal");

  const huge = linkTo(JSON.stringify({ program: " ".repeat(5_000_000), query: "" }));
  for (const bad of [good.slice(0, -6), huge, linkTo('{"program": 1}'), "#1:%%", "#2:later"]) {
    await page.goto(bad);
    await expect(page.getByRole("alert")).toContainText(
      bad.startsWith("#2") ? "a newer playground" : "The link is damaged",
    );
    await expect(visitor.query).toHaveText("mine");
    await page.reload();
  }
  await visitor.choose("Link 1: theirs");
  await visitor.button("Remove").click();
  await expect(page.getByRole("option", { name: /^Link/ })).toHaveCount(0);
});
