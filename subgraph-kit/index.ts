import "./require-in-bundles.js";

export type { FileUpload, Upload } from "../server/uploads/upload.js";
export { type BuildOptions, buildSubgraph } from "./runtime/build-subgraph.js";
export type { Invalidation } from "./runtime/changes/changes.js";
export { invalidate } from "./runtime/changes/invalidate.js";
export { createPubSub, type PubSub } from "./runtime/pubsub/create-pubsub.js";
export { Password } from "./runtime/scalars/password.js";
export type { Lifecycle } from "./runtime/serve/lifecycle.js";
export { type ServeOptions, serveSubgraph } from "./runtime/serve/serve-subgraph.js";
export type { RunningSubgraph } from "./runtime/serve/start-server.js";
export type {
  BaseContext,
  BatchResolver,
  ContextFactory,
  DirectiveHandler,
  Finder,
  Hooks,
  MaybePromise,
  MultiFinder,
  PopulateRequires,
  RequiresInfo,
  ResolveInfo,
  Resolver,
  SubgraphRequest,
  SubscriptionResolver,
} from "./runtime/types.js";
export type { Settings } from "./schema/settings.js";
export type { SqlDatabase } from "./sources/sql/database/dialect.js";
export type { TableHooks } from "./sources/sql/runtime/hooks.js";
export { tablesOf, transaction } from "./sources/sql/sql-access.js";
