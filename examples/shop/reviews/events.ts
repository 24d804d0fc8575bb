import { createPubSub } from "sennit/subgraph";
import type { ReviewRow } from "./store.js";

/** One topic for each product. With REDIS_URL set, an event reaches every replica. */
export const pubsub = createPubSub<Record<`reviewAdded:${string}`, ReviewRow>>();
