import { relative } from "node:path";
import { execute, type GraphQLError, Kind, parse } from "graphql";
import { readText } from "../../../common/read-text.js";
import type { Connection } from "../services/connection.js";
import type { Caller, Service, ServiceEntry, ServiceError } from "../services/service.js";
import type { OpenapiServiceConfig } from "../services/service-config.js";
import { OpenapiDocument } from "./document/read-document.js";
import type { ApiContext } from "./http/call.js";
import { sendRequest } from "./http/send-request.js";
import { loadSchema } from "./load-schema.js";
import { usesSpelledBrackets } from "./spelled-brackets.js";

/** A REST API behind a schema that runs in this process. Each root field is one HTTP request. */
export async function openapiService(
  { config, resolvePath }: ServiceEntry<OpenapiServiceConfig>,
  connect: () => Connection,
  ownSdl: string,
): Promise<Service> {
  const file = relative(".", resolvePath(config.document));
  const ownHeaders = [...Object.keys(config.headers), ...config.forward_headers];
  const document = new OpenapiDocument(await readText(file), file);
  const options = { ownHeaders, wideIntegers: config.wide_integers };
  const usual = loadSchema(document, options);
  const written = JSON.stringify([config.finders, config.hide, config.rename]) + ownSdl;
  const loaded = usesSpelledBrackets(written, usual.schema)
    ? loadSchema(document, { ...options, spellsBrackets: true })
    : usual;
  return {
    ...loaded,
    async execute({ query, variables }, caller) {
      const connection = connect();
      const context: ApiContext = { send: (request) => sendRequest(connection, request, caller) };
      const { data, errors = [] } = await execute({
        schema: loaded.schema,
        document: parse(query, { noLocation: true }),
        variableValues: variables,
        contextValue: context,
      });
      const shown = errors.map((error) => forClients(error, connection, caller));
      return { data: data ?? undefined, errors: shown };
    },
  };
}

/** The executor's errors quote the response, so only their place is kept. */
function forClients(error: GraphQLError, connection: Connection, caller: Caller): ServiceError {
  const { message, path, extensions } = error;
  if (/^(SERVICE_|BAD_USER_INPUT)/.test(String(extensions.code)) || caller.signal?.aborted) {
    return { message, path, extensions };
  }
  // With no path, it is about the arguments.
  if (!path) return { message, extensions: { code: "BAD_USER_INPUT" } };
  const field = error.nodes?.find((node) => node.kind === Kind.FIELD)?.name.value;
  const fault = message.startsWith("Int cannot represent non 32-bit")
    ? 'needs more than 32 bits. Give it "format: int64" in the document, or set "wide_integers: true"'
    : "its document does not allow";
  const failure = connection.failure(`gave a value for "${field}" that ${fault}`, caller);
  return { message: failure.message, path, extensions: failure.extensions };
}
