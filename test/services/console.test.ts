import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { WITH_CONSOLE } from "../console/admin.js";
import { FILES, startDev } from "../dev/dev-project.js";
import { hold, PRICES, renamed, sendJson, startShop, until } from "../gateway/shop.js";
import { MAIN, sennit } from "../support/cli.js";
import { clientOf, startGateway, startGraph } from "../support/graph.js";
import { cellsOf, soon, textOf, useChromium } from "./console-page.js";

const open = useChromium();
const HTML = "<img src=x onerror=alert(1)><b>bold</b>";
const MARKUP = "main img, main b";
const TIME = expect.stringMatching(/^[\d.]+ m?s$/);
const ANY = expect.any(String);

it("under sennit dev, shows what does not compose until it is mended, and the API schema", async () => {
  const dev = startDev(FILES);
  const gatewayUrl = await dev.url();
  const { page, link, region } = await open((await dev.printed(/The console is at (\S+)\n/))[1]!);
  const alert = page.locator(".build-faults");
  await link("Schema").click();
  await textOf(region("API schema")).toContain("copies: Int");
  expect(await alert.count()).toBe(0);

  await dev.edit("stock/schema.graphql", "copies: Int", "copies: Int title: Int", /last good/);
  await textOf(alert).toMatch(/^Composition failed\..*schema\.graphql:\d+.*Book\.title/);
  await textOf(page.locator(".overall")).toContain("Composition failed");
  await dev.edit("stock/schema.graphql", "title: Int", "shelf: Nope", /last good/);
  await textOf(alert).toContain("Nope");
  await dev.edit("stock/schema.graphql", "Nope", "Int", /Restarted/);
  await soon(() => alert.count()).toBe(0);
  await textOf(region("API schema")).toContain("shelf: Int");

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("api-schema.graphql");
  const printed = await sennit(["compose", "--api-schema"], { cwd: dev.folder });
  expect(readFileSync(await download.path(), "utf8").trim()).toBe(printed.stdout.trim());

  const visitor = await page.context().browser()!.newPage();
  await visitor.goto(gatewayUrl);
  await soon(() => visitor.title()).toBe("Explore · Sennit");
  await visitor.close();
});

describe("on the example, under sennit dev", () => {
  let consoleUrl: string;
  let gatewayUrl: string;
  beforeAll(async () => {
    const ports = ["ACCOUNTS", "INVENTORY", "PRODUCTS", "REVIEWS"].map((name) => [
      `${name}_PORT`,
      "0",
    ]);
    const env = { ...process.env, ...Object.fromEntries(ports) };
    const dev = spawn(process.execPath, [MAIN, "dev", "--port", "0"], { env });
    const closed = once(dev, "close");
    const stop = async () => void (await Promise.all([dev.kill(), closed]));
    let output = "";
    for (const stream of [dev.stdout, dev.stderr]) stream.on("data", (text) => (output += text));
    await vi
      .waitFor(() => expect(output).toContain("Try:"), 50_000)
      .catch(async (error) => {
        await stop();
        throw error;
      });
    gatewayUrl = /The gateway is at (\S+)/.exec(output)![1]!;
    consoleUrl = /The console is at (\S+)/.exec(output)![1]!;
    return stop;
  });

  it("Explore shows a result beside its plan and its waterfall", async () => {
    const { page, run, result, region, panel } = await open(consoleUrl);
    await textOf(panel).toContain("Run an operation");
    await page.getByRole("button", { name: /^Execute query/ }).click();
    await textOf(panel).toMatch(/^Example OK/);

    await run("{ topProducts { name shippingEstimate reviews { author { name } } } }");
    await textOf(result).toContain('"name": "The skipper"');
    await textOf(region("Plan")).toContain("4 fetches in 3 rounds");
    expect(await region("Plan").locator(".sheet path").count()).toBe(3);
    // Three products have three reviews, by two authors.
    await cellsOf(region("Waterfall")).toEqual(
      expect.arrayContaining([
        ["1 products", "", TIME, "–", "–"],
        [expect.stringContaining("inventory"), "", TIME, "3", "3"],
        [expect.stringContaining("reviews"), "", TIME, "3", "3"],
        ["4 accounts", "", TIME, "3", "2"],
      ]),
    );
    const bars = region("Waterfall").locator(".track > div");
    const [first, last] = [(await bars.first().boundingBox())!, (await bars.last().boundingBox())!];
    expect(last.x).toBeGreaterThan(first.x);

    await region("Plan")
      .getByRole("button", { name: /accounts/ })
      .click();
    await textOf(region("Fetch 4")).toMatch(
      /topProducts.reviews.author.*_entities.*on User { name/,
    );
    await page.getByRole("button", { name: "Add tab" }).click();
    await textOf(panel).toContain("Run an operation");
    await page.getByRole("tab").first().getByRole("button").first().click();
    await textOf(region("Plan")).toContain("4 fetches in 3 rounds");
  });

  it("shows HTML in an operation and in an error message as text", async () => {
    const { page, run, result, region } = await open(consoleUrl);
    await run(`{ user(id: "${HTML}") { name } }`);
    await textOf(region("Fetch 1")).toContain(HTML);
    expect(await page.locator(MARKUP).count()).toBe(0);

    await run(`{ topProducts(first: "${HTML}") { name } }`);
    await textOf(region("Why it did not run")).toContain(HTML);
    await textOf(result).toContain(HTML);
    expect(await page.locator(MARKUP).count()).toBe(0);
  });

  it("Graph shows subgraphs, their entities, live figures and who resolves each field", async () => {
    const { page, region, panel } = await open(`${consoleUrl}#/graph`);
    const boxes = region("Map").getByRole("link");
    await soon(async () =>
      (await boxes.locator("strong, .name").allInnerTexts()).sort().join(" "),
    ).toBe("Product User Variant accounts inventory products reviews");
    await boxes.getByText("Product", { exact: true }).click();
    await cellsOf(region("Keys")).toEqual([["upc", "inventory products reviews"]]);
    await cellsOf(region("Fields")).toContainEqual(["price Int!", "products"]);
    await cellsOf(region("Fields")).toContainEqual([
      "shippingEstimate Int!",
      "inventory requires price weight",
    ]);

    await region("Keys").getByRole("link", { name: "reviews" }).click();
    await cellsOf(region("Entities")).toContainEqual(["User", "id, reviews"]);
    await clientOf(gatewayUrl).query(
      'mutation { addReview(input: { upc: "1", body: "Hi" }) { id } }',
    );
    await textOf(panel).toMatch(/^reviews Degraded .* Latest error UNAUTHENTICATED/);
    await cellsOf(page.getByRole("table", { name: "Subgraphs" })).toContainEqual([
      "reviews",
      expect.stringMatching(/^0\.\d+$/),
      TIME,
      expect.stringMatching(/^[1-9]\d*%$/),
    ]);

    await page.getByRole("searchbox").fill("inStock");
    await cellsOf(page.getByRole("table", { name: "Types" })).toEqual([["Variant entity", "2"]]);
  });

  it("Traffic lists clients' operations, and opens each one's waterfall without its values", async () => {
    const { page, link, region, panel } = await open(`${consoleUrl}#/traffic`);
    await clientOf(gatewayUrl).query(
      `query Mine($id: ID!) { user(id: $id) { reviews { body } } other: user(id: "${HTML}") { name } }`,
      { id: "2" },
    );
    await page.getByRole("searchbox").fill("mine");
    await cellsOf(page.getByRole("table")).toEqual([[ANY, "Mine", "OK", "2", TIME, ""]]);
    for (const list of ["Recent", "Slowest"]) {
      await link(list).click();
      await panel.waitFor({ state: "detached" });
      await link("Mine").click();
      await cellsOf(region("Waterfall")).toContainEqual(["2 reviews", "", TIME, "1", "1"]);
    }
    await textOf(region("Operation")).toContain("other: user(id: …)");
    expect(await panel.innerText()).not.toContain("onerror");

    await page.goto(`${consoleUrl}#/traffic?trace=gone`);
    await textOf(panel).toContain("This operation cannot be shown");
  });

  it("works by keyboard alone, and in both themes", async () => {
    const { page, editor, panel, region } = await open(consoleUrl);
    const { keyboard } = page;
    const tabTo = async (selector: string, key = "Tab") => {
      for (let presses = 0; presses < 40; presses++) {
        await keyboard.press(key);
        if (await page.locator(`${selector}:focus`).count()) return;
        if (await page.locator("textarea:focus").count()) await keyboard.press("Escape");
      }
      throw new Error(`${key} never reached ${selector}`);
    };
    await editor.waitFor();
    await tabTo(".graphiql-query-editor textarea");
    await keyboard.press("Control+Enter");
    await region("Waterfall").waitFor();
    await keyboard.press("Escape");
    await tabTo(".waterfall button");
    for (const key of ["ArrowDown", "Enter"]) await keyboard.press(key);
    await region("Fetch 2").waitFor();

    await page.goto(`${consoleUrl}#/graph`);
    await tabTo(".types a");
    for (const key of ["End", "ArrowUp", "Enter"]) await keyboard.press(key);
    await textOf(panel).toMatch(/^User entity/);

    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(await background()).toBe("rgb(255, 255, 255)");
    await page.emulateMedia({ colorScheme: "dark" });
    await soon(background).toBe("rgb(20, 25, 31)");
    await tabTo("[aria-label='Use the light theme']", "Shift+Tab");
    await keyboard.press("Enter");
    await page.reload();
    await soon(background).toBe("rgb(255, 255, 255)");
  });
});

it("streams a subscription and deferred parts, and ends the subscription on Stop", async () => {
  const { adminUrl, feed, products, prices } = await startShop({
    ...WITH_CONSOLE,
    subgraph_defaults: { subscription_protocol: "sse" },
  });
  const { page, run, result, region, panel, link } = await open(adminUrl!);
  const gate = hold(prices);
  await run("{ products { name ... @defer { price } } }");
  await textOf(result).toContain("Product 2");
  await textOf(region("Plan")).toContain("prices deferred");
  gate.release();
  await textOf(result).toMatch(/Product 2.*"price": 20/);
  await textOf(panel).toContain("} OK");

  await run("subscription Changes { changed { price } }");
  await textOf(panel).toContain("Changes Running 0 events");
  await until(() => feed.listenerCount("changed") === 1);
  for (const id of ["3", "4"]) feed.emit("changed", id);
  await textOf(result).toContain('"price": 40');
  await textOf(panel).toContain("2 events");
  await cellsOf(region("Waterfall")).toEqual([
    ["1 products", "Source of the events", "–", "–", "–"],
    ["2 prices", "", TIME, "1", "1"],
  ]);

  await page.getByRole("button", { name: /^Stop query/ }).click();
  await until(() => feed.listenerCount("changed") === 0);

  products.intercept = ({ response }) =>
    response
      .writeHead(200, { "content-type": "text/event-stream" })
      .end('event: next\ndata: {"data":{"amount":9007199254740993}}\n\nevent: complete\ndata:\n\n');
  await run("subscription { amount }");
  await textOf(result).toContain('"amount": 9007199254740993');
  await link("Traffic").click();
  await cellsOf(page.getByRole("table")).toContainEqual([
    ANY,
    "Changes subscription",
    "OK",
    "1",
    TIME,
    "",
  ]);
});

it("asks for the token, shows a subgraph's errors as text, and follows reloads and outages", async () => {
  const shop = await startShop({ console: true, admin: { port: 0, token: "right" } });
  const { page, run, result, region, link } = await open(`${shop.adminUrl}/console/#/traffic`);
  for (const token of ["wrong", "right"]) {
    await page.getByLabel("Admin token").fill(token);
    await page.keyboard.press("Enter");
    if (token === "wrong")
      await textOf(page.getByRole("alert")).toBe("That is not the admin token.");
  }
  await page.getByText("No operations yet").waitFor();

  const errors = [{ message: `Oh ${HTML}`, extensions: { code: HTML } }];
  shop.prices.intercept = ({ response }) => sendJson(response, JSON.stringify({ errors }));
  await link("Explore").click();
  await run(PRICES);
  await textOf(region("Fetch 2")).toContain(`${HTML} Oh ${HTML}`);
  await link("Traffic").click();
  await link("{ products }").click();
  await textOf(region("Fetch 2").getByRole("listitem")).toBe(HTML);
  expect(await page.locator(MARKUP).count()).toBe(0);

  await shop.gateway.reload(renamed(shop.supergraph));
  await page.goto(`${shop.adminUrl}/console/#/graph?type=Query`);
  await cellsOf(region("Fields")).toContainEqual(["money String", "prices"]);
  await shop.products.stop();
  await soon(async () => {
    await shop.query(PRICES);
    return region("Map").innerText();
  }).toContain("1 down");

  await shop.gateway.close();
  await textOf(page.getByRole("alert")).toContain("The gateway does not answer.");
  await link("Explore").click();
  await run(PRICES);
  await textOf(result).toContain("The gateway does not answer.");
});

it("Shadows shows how a moved field differs, with its values as text", async () => {
  const subgraph = (directive: string, motto: string) => ({
    sdl: `type Query { motto: String ${directive} }`,
    resolvers: { Query: { motto: () => motto } },
  });
  const { adminUrl, query } = await startGraph(
    {
      old: subgraph("", "Hold fast"),
      next: subgraph('@override(from: "old", label: "move")', HTML),
    },
    { ...WITH_CONSOLE, override_labels: { move: { shadow: 100, show_values: true } } },
  );
  await query("{ slogan: motto }");
  const { page, link, region } = await open(`${adminUrl}/console/#/shadows`);
  await cellsOf(page.getByRole("table", { name: "Shadowed fields" })).toEqual([
    ["Query.motto", "move", "1", "100%", TIME, TIME],
  ]);
  await link("Query.motto").click();
  await textOf(region("Recent differences")).toContain(`slogan "Hold fast" → "${HTML}"`);
  expect(await page.locator(MARKUP).count()).toBe(0);
});

it("keeps 50 subgraphs readable: all in view, none covered, none cut short", async () => {
  const subgraphs = Array.from({ length: 50 }, (_, n) => ({
    name: `service-${n}`,
    url: "http://127.0.0.1:1/graphql",
    sdl: `type Query { root${n}: Int } ${["Hub", `Entity${n % 17}`, `Entity${(n * 7 + 1) % 17}`]
      .filter((name, at, names) => names.indexOf(name) === at && (at > 0 || n % 3 === 0))
      .map((name) => `type ${name} @key(fields: "id") { id: ID!, field${n}: Int }`)
      .join(" ")}`,
  }));
  const { adminUrl } = await startGateway(composeSubgraphs(subgraphs), WITH_CONSOLE);
  const { region } = await open(`${adminUrl}/console/#/graph`);
  const links = region("Map").getByRole("link");
  await soon(() => links.count()).toBe(50 + 18);

  const frame = (await region("Map").boundingBox())!;
  const boxes = await links.evaluateAll((all: any[]) =>
    all.map((box) => {
      const label = box.querySelector("strong, .name");
      return {
        ...box.getBoundingClientRect().toJSON(),
        scale: box.getBoundingClientRect().width / box.offsetWidth,
        isCut: label.scrollWidth > label.clientWidth,
      };
    }),
  );
  const overlap = (a: any, b: any) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  for (const box of boxes) {
    expect(boxes.filter((other) => overlap(box, other))).toEqual([box]);
    expect(box.isCut).toBe(false);
    expect(box.scale).toBeGreaterThan(0.8);
    expect(box.left >= frame.x && box.right <= frame.x + frame.width).toBe(true);
    expect(box.top >= frame.y && box.bottom <= frame.y + frame.height).toBe(true);
  }
  await links.getByText("Hub").click();
  await soon(() => region("Map").locator("path.lit").count()).toBe(17);
});
