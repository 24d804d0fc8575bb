import { BIG, overTenSubgraphs } from "./big.js";
import { BULK, bulkFile } from "./bulk.js";
import { mixedRequests } from "./mixed-requests.js";
import { ROUTES, ROUTES_QUERY } from "./routes.js";
import { SHOP, SHOP_WITH_CONTENT, shopFile } from "./shop.js";
import { UNIQUE, type Workload } from "./workload.js";

const DELAYS = { accounts: 5, reviews: 10, products: 20, inventory: 50 };

/**
 * The longest chain in `nested` whose steps each need the one before: the top products, their
 * reviews, the prices of the products in those, and their shipping.
 */
export const CRITICAL_PATH_MS =
  DELAYS.products + DELAYS.reviews + DELAYS.products + DELAYS.inventory;

function onShop(name: string, query: string, rest: Partial<Workload> = {}): Workload {
  return { name, graph: SHOP, requests: [{ query }], connections: 32, ...rest };
}

const nested = shopFile("nested.query");
const wide = shopFile("wide.query");

export const WORKLOADS: readonly Workload[] = [
  onShop("nested", nested),
  onShop("guarded", nested, { guarded: true }),
  onShop("small", shopFile("small.query")),
  onShop("wide", wide),
  // The slowest peer needs seconds for one answer, so 32 at once would outlast a round many times.
  onShop("wide10k", wide.replace("1000", "10000"), { connections: 4 }),
  // Few connections, so that latency is the plan's and not a queue's.
  onShop("slow", nested, { connections: 2, delays: DELAYS }),
  { name: "mixed", graph: SHOP_WITH_CONTENT, requests: mixedRequests(), connections: 32 },
  { name: "cold", graph: SHOP_WITH_CONTENT, requests: mixedRequests(UNIQUE), connections: 32 },
  { name: "big", graph: BIG, requests: [{ query: overTenSubgraphs(0) }], connections: 32 },
  { name: "routes", graph: ROUTES, requests: [{ query: ROUTES_QUERY }], connections: 4 },
  { name: "bulk", graph: BULK, requests: [{ query: bulkFile("bulk.query") }], connections: 4 },
];
