import { type GraphQLSchema, isSchema, validateSchema } from "graphql";
import { importAfresh, importModule } from "../../../common/import-module.js";
import { importOptional } from "../../../common/import-optional.js";
import { isJsonObject } from "../../../common/json.js";
import { InputError } from "../../../common/problem.js";
import { withOrigin } from "../../../common/with-origin.js";
import type { LoadedSubgraphConfig } from "../../config/load-subgraph-config.js";
import { loadUserModule } from "../../config/load-user-module.js";
import type { PluginHost } from "../../schema/plugin.js";
import type { ServiceEntry } from "../services/service.js";
import type { StitchingServiceConfig } from "../services/service-config.js";

export type Delegate = typeof import("@graphql-tools/delegate");

const PACKAGES = "@graphql-tools/stitch @graphql-tools/delegate";
const EXPECTED =
  'Its default export must be the options of "stitchSchemas", such as { subschemas }, or a function that gives them.';

/** Runs the team's module, and stitches what it gives. Faults are an `InputError`. */
export async function loadStitched(
  { name, config }: ServiceEntry<StitchingServiceConfig>,
  subgraph: LoadedSubgraphConfig,
  command: PluginHost["command"],
): Promise<{ schema: GraphQLSchema; delegate: Delegate }> {
  // Before the module, which would fail with a worse message.
  const [{ stitchSchemas }, delegate] = await importOptional(PACKAGES, "A stitching source", () =>
    Promise.all([import("@graphql-tools/stitch"), import("@graphql-tools/delegate")]),
  );
  const key = ["sources", "stitching", name, "module"];
  // A process that watches generates again after each edit.
  const load = command === "generate" ? importAfresh : importModule;
  const { file, exports } = await loadUserModule(subgraph, config.module, key, load);
  const fault = (message: string): InputError => new InputError({ message, place: { file } });

  let options = exports.default;
  try {
    options = await (typeof options === "function" ? options() : options);
  } catch (error) {
    throw fault(`Its default export failed: ${withOrigin(error)}`);
  }
  if (isSchema(options)) throw fault(`${EXPECTED} Leave the call of "stitchSchemas" to Sennit.`);
  if (!isJsonObject(options) || !(options.subschemas || options.typeDefs)) throw fault(EXPECTED);

  try {
    const schema = stitchSchemas(options);
    const [invalid] = validateSchema(schema);
    if (invalid) throw invalid.message;
    return { schema, delegate };
  } catch (error) {
    throw fault(`Its schemas cannot be stitched: ${withOrigin(error)}`);
  }
}
