import { relative } from "node:path";
import type { GraphQLSchema } from "graphql";
import { createLogger } from "../../../common/logger.js";
import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import { readText } from "../../../common/read-text.js";
import type { Connection } from "../services/connection.js";
import type { Service, ServiceEntry } from "../services/service.js";
import type { GraphqlServiceConfig } from "../services/service-config.js";
import { introspect } from "./introspect.js";
import { postOperation } from "./post-operation.js";
import { readSdl } from "./read-sdl.js";

/** A GraphQL endpoint. `connect` is not called until something has to be sent. */
export async function graphqlService(
  entry: ServiceEntry<GraphqlServiceConfig>,
  connect: () => Connection,
): Promise<Service> {
  const file = entry.config.schema && relative(".", entry.resolvePath(entry.config.schema));
  return {
    schema: file ? readSdl(await readText(file), file) : await fetchSchema(entry, connect()),
    unsupported: [],
    hasSubscriptions: true,
    execute: (request, caller) => postOperation(connect(), request, caller),
    async subscribe(request, caller) {
      const { subscribe } = await import("./subscriptions/subscribe.js");
      return subscribe(connect(), entry.config.subscription_path, request, caller);
    },
  };
}

async function fetchSchema(entry: ServiceEntry, connection: Connection): Promise<GraphQLSchema> {
  try {
    const sdl = await introspect(connection, { headers: {}, logger: createLogger("silent") });
    return readSdl(sdl, `the schema of "${entry.name}"`);
  } catch (error) {
    throw new InputError({
      message:
        `Cannot get the schema of "${entry.name}". ${messageOf(error)} ` +
        'With its SDL in a file, named by "schema", the service is not asked.',
      place: entry.placeOf(),
    });
  }
}
