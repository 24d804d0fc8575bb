import { execFileSync } from "node:child_process";
import { type Browser, type BrowserContextOptions, chromium, type Locator } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

/** Starts Chromium for a test file. The function returned opens a console in a fresh profile. */
export function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  return async (url: string, options?: BrowserContextOptions) => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
    page.setDefaultTimeout(20_000);
    // No test may end with an exception, a blocked resource or a request to another origin.
    const mishaps: string[] = [];
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) mishaps.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(new URL(url).origin)) mishaps.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(mishaps).toEqual([]);
    });
    await page.goto(url);

    const editor = page.locator(".graphiql-query-editor .CodeMirror");
    return {
      page,
      editor,
      region: (name: string) => page.getByRole("region", { name, exact: true }),
      link: (name: string) => page.getByRole("link", { name, exact: true }).first(),
      panel: page.getByRole("complementary"),
      result: page.locator(".result-window"),
      async run(operation: string) {
        await editor.click();
        await page.keyboard.press("Control+a");
        await page.keyboard.insertText(operation);
        await page.keyboard.press("Control+Enter");
      },
    };
  };
}

/** Waits for what `read` gives to pass the assertion. */
export const soon = <Value>(read: () => Value) => expect.poll(read, { timeout: 20_000 });

export const textOf = (locator: Locator) =>
  soon(async () => (await locator.innerText()).replace(/\s+/g, " "));

/** The texts of a table's cells, row by row. */
export function cellsOf(table: Locator) {
  return soon(async () => {
    const rows = await table.locator("tbody tr").all();
    const texts = await Promise.all(rows.map((row) => row.locator("th, td").allInnerTexts()));
    return texts.map((cells) => cells.map((cell) => cell.replace(/\s+/g, " ").trim()));
  });
}
