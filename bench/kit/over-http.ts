// `sennit serve` as a gateway meets it, beside other servers of the same subgraph.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../folders.js";
import { GatewayProcess } from "../measure/gateway-process.js";
import { ratesOf, type Turns } from "../measure/take-turns.js";
import { formatNumber, markdownTable } from "../report/format.js";
import { judgedTable, type Target } from "../report/judged-table.js";
import type { Request } from "../workloads/workload.js";

interface Server {
  readonly title: string;
  command(launch: { port: number }): string[];
}

const FOLDER = join(ROOT, "bench/kit/servers");
const SERVE = [process.execPath, join(ROOT, "dist/cli/main.js"), "serve", FOLDER];

const script = (title: string, file: string): Server => ({
  title,
  command: ({ port }) => [process.execPath, join(FOLDER, file), `${port}`],
});

const SERVERS: readonly Server[] = [
  script("A bare handler", "bare.js"),
  { title: "`sennit serve`", command: ({ port }) => [...SERVE, "--port", `${port}`] },
  script("Mercurius with its JIT", "mercurius.js"),
  script("Yoga", "yoga.js"),
];

const ROOT_FIELD: Request = {
  query: "query ($upc: String!) { product(upc: $upc) { name inStock } }",
  variables: { upc: "1" },
};

const CASES = [
  { title: "A root field", request: ROOT_FIELD, shareOfBare: 0.85 },
  { title: "10 representations", request: entities(10), shareOfBare: 0.7 },
  { title: "1,000 representations", request: entities(1000), shareOfBare: 0.6 },
];

/** Operations per CPU second of each server, as Markdown. */
export async function measureOverHttp(turns: Turns): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "sennit-bench-"));
  const running: GatewayProcess<Server>[] = [];
  const rates: number[][] = [];
  try {
    for (const server of SERVERS) {
      running.push(await GatewayProcess.start(server, { folder, guarded: false }, turns.core));
    }
    for (const { request } of CASES) rates.push(await ratesOf(running, request, turns, folder));
  } finally {
    await Promise.all(running.map((each) => each.stop()));
    await rm(folder, { recursive: true, force: true });
  }

  const rows = SERVERS.map(({ title }, at) => [
    title,
    ...rates.map((each) => formatNumber(each[at] ?? Number.NaN)),
  ]);
  const targets = CASES.map(({ title, shareOfBare }, at): Target => {
    const [bare = 0, sennit = 0] = rates[at] ?? [];
    return [`${title}, over the bare handler's rate`, sennit / bare, "at least", shareOfBare];
  });
  const head = ["Operations per CPU second, over HTTP", ...CASES.map(({ title }) => title)];
  return `${markdownTable(head, rows)}\n\n${judgedTable(targets)}`;
}

function entities(count: number): Request {
  const query = `query ($representations: [_Any!]!) {
    _entities(representations: $representations) { ... on Product { name inStock shippingEstimate } }
  }`;
  const representations = Array.from({ length: count }, (_, n) => {
    return { __typename: "Product", upc: `${n}`, weight: n % 100 };
  });
  return { query, variables: { representations } };
}
