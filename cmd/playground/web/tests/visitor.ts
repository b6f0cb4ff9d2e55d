// What a visitor does on the page, for the tests. Every test also fails on an error in the page's
// code, and on a request to any other place.
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };

export const useCHR = ":- use_module(library(chr)).\n";

export class Visitor {
  readonly program: Locator;
  readonly query: Locator;
  /** The panel of the tab that is open. */
  readonly panel: Locator;
  readonly problems: Locator;

  constructor(readonly page: Page) {
    this.program = page.getByRole("textbox", { name: "Program" });
    this.query = page.getByRole("textbox", { name: "Query" });
    this.panel = page.getByRole("tabpanel");
    this.problems = page.getByRole("region", { name: "Messages about the program" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Opens the page, and waits for its first answer. */
  async arrive(): Promise<void> {
    await this.page.goto("");
    await expect(this.panel).toContainText("Answer");
  }

  async idle(): Promise<void> {
    await expect(this.button("Stop")).toBeDisabled();
  }

  async choose(title: string): Promise<void> {
    await this.page.getByRole("combobox").selectOption({ label: title });
  }

  async tab(name: string): Promise<void> {
    await this.idle();
    await this.page.getByRole("tab", { name }).click();
  }

  async write(editor: Locator, text: string): Promise<void> {
    await editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  /** Starts the open view on a query, and on another program if one is given. */
  async ask(query: string, program?: string): Promise<void> {
    if (program !== undefined) await this.write(this.program, program);
    await this.write(this.query, query);
    await this.query.press("Enter");
  }

  async link(): Promise<string> {
    await this.button("Share").click();
    const field = this.page.getByRole("textbox", { name: "Link" });
    await expect(field).toBeVisible();
    const link = await field.inputValue();
    await this.button("Close").click();
    return link;
  }
}

export const test = base.extend<{ visitor: Visitor }>({
  visitor: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    context.on("request", (request) => {
      if (!request.url().startsWith(String(baseURL))) faults.push(request.url());
    });
    await use(new Visitor(page));
    expect(faults).toEqual([]);
  },
});
