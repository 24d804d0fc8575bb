/**
 * Sends a client's files on to the subgraphs whose fetches have them as variables.
 *
 * In a fetch's JSON, each file is a string that stands for it. A fetch with such a string becomes a
 * multipart request, with nulls in their places and a map that says where each file belongs.
 */
import { parseJsonAsWritten, stringifyJson } from "../../../common/json.js";
import { remember } from "../../../common/remember.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import { badRequest } from "../../../server/read-params.js";
import type { ClientFile } from "../../../server/uploads/upload.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import { SubgraphForm } from "./subgraph-form.js";

export function createUploadForwarding(): Policy {
  return {
    onlyWatchesFetches: true,
    onSubscribe({ request }) {
      if (request.files?.length) throw badRequest("A subscription cannot have files.");
      return undefined;
    },
    wrapFetch(exchange, next) {
      const { files } = exchange.request;
      if (!files) return next;
      return (request) => {
        const used = files.filter((file) => request.body.includes(file.toJSON()));
        return used.length > 0 ? sendWithFiles(request, used, exchange, next) : next(request);
      };
    },
  };
}

async function sendWithFiles(
  request: UpstreamRequest,
  files: readonly ClientFile[],
  exchange: Exchange,
  next: SendUpstream,
): Promise<SubgraphResponse> {
  request.client.memory.take(parsedSize(request.body));
  const operations = parseJsonAsWritten(request.body.toString()) as { variables: object };
  const places = new Map<string, string[]>();
  const markers = new Set(files.map((file) => file.toJSON()));
  takeOut(markers, operations.variables, "variables", places);
  const body = Buffer.from(stringifyJson(operations));
  const attachments = files.map((file) => ({
    file,
    paths: places.get(file.toJSON()) ?? [],
    // A query may be sent again.
    isOnlyReader:
      request.kind === "mutation" && !file.isShared && fetchesWith(file, exchange) === 1,
  }));

  // The subgraph is not asked until there is a file to send.
  await files[0];
  const form = new SubgraphForm(body, attachments);
  request.cancellation?.add(() => form.cancellation.cancel());
  return next({ ...request, body, form, cancellation: form.cancellation });
}

/** Replaces each marker with null, and notes its paths. */
function takeOut(
  markers: ReadonlySet<string>,
  holder: object,
  path: string,
  places: Map<string, string[]>,
): void {
  for (const [key, value] of Object.entries(holder)) {
    if (markers.has(value)) {
      remember(places, value, () => []).push(`${path}.${key}`);
      Reflect.set(holder, key, null);
    } else if (typeof value === "object" && value !== null) {
      takeOut(markers, value, `${path}.${key}`, places);
    }
  }
}

/** How many of the plan's fetches have the file in one of their variables. */
function fetchesWith(file: ClientFile, { plan, variables }: Exchange): number {
  const names = Object.keys(variables).filter((name) =>
    stringifyJson(variables[name] ?? null).includes(file.toJSON()),
  );
  return (plan?.fetches ?? []).filter(({ batches }) =>
    batches.some(({ selection }) => selection.variables.some((name) => names.includes(name))),
  ).length;
}
