// How a subgraph tells the gateway what a mutation changed.

/** A request with this header wants the answer's `extensions` to name the changes. */
export const ASK_HEADER = "sennit-include-invalidation";

/** The key in `extensions`, which Apollo's entity cache reads too. Its value lists targets. */
export const INVALIDATION_KEY = "invalidation";

/** A response with this header has changed something, and has no `extensions` to say what. */
export const UNLISTED_HEADER = "sennit-invalidate-all";
