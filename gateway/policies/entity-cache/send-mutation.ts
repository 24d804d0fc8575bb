import { didYouMean } from "../../../common/did-you-mean.js";
import { ASK_HEADER, INVALIDATION_KEY, UNLISTED_HEADER } from "../../../common/invalidation.js";
import { messageOf } from "../../../common/message-of.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import { withSubaccount } from "../../../server/memory/memory-account.js";
import { SubgraphFailure, type SubgraphResponse } from "../../executor/send-fetch.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import type { Exchange } from "../policy.js";
import { parseObject } from "./entity-response.js";
import { type EntityTags, TAG } from "./entity-tags.js";
import { extension } from "./extension-tags.js";
import type { Remover } from "./remover.js";
import { readTargets, type Target, tagsOfChange } from "./targets.js";

/** Failures of the gateway and of the network that come before a request is sent. */
const NOT_SENT =
  /^(SUBGRAPH_(OVERLOADED|CIRCUIT_OPEN)|ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$/;
/** A proxy's word that the subgraph's own response is lost. */
const RESPONSE_LOST = new Set([502, 504]);

/**
 * Sends a mutation, and removes what the subgraph says it changed before giving the response. If it
 * may have changed something and that cannot be learned, all of the subgraph's entries go.
 */
export async function sendMutation(
  exchange: Exchange,
  request: UpstreamRequest,
  next: SendUpstream,
  { tags, remover }: { tags: EntityTags; remover: Remover },
): Promise<SubgraphResponse> {
  const { subgraph } = request;
  const everything: Target[] = [{ subgraphs: [subgraph] }];
  const remove = async (targets: readonly Target[]): Promise<void> => {
    if (targets.length === 0) return;
    const named = targets.flatMap((target) =>
      remover.subgraphsOf(target).flatMap((name) => tagsOfChange(target, name, tags)),
    );
    if (targets.some(({ type }) => type !== undefined)) named.push(TAG.opaqueRoots(subgraph));
    await remover.removeOrRetry(named);
  };

  let response: SubgraphResponse;
  try {
    response = await next({ ...request, headers: { ...request.headers, [ASK_HEADER]: "1" } });
  } catch (error) {
    if (mayHaveRun(error)) await remove(everything);
    throw error;
  }
  const isUnlisted = RESPONSE_LOST.has(response.status) || response.headers[UNLISTED_HEADER];
  const unread = (error: unknown): Target[] => {
    const details = { subgraph, requestId: exchange.request.id, reason: messageOf(error) };
    const message =
      "The changes that a mutation named cannot be read, so all of its subgraph's entries are removed.";
    exchange.logger.warn(details, message);
    return everything;
  };
  await remove(isUnlisted ? everything : await changesIn(response, exchange, tags).catch(unread));
  return response;
}

async function changesIn(
  { body }: SubgraphResponse,
  { request }: Exchange,
  { supergraph }: EntityTags,
): Promise<Target[]> {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (!bytes.includes(`"${INVALIDATION_KEY}"`)) return [];
  const targets = await withSubaccount(request.memory, async (memory) => {
    memory.take(parsedSize(body));
    return readTargets(extension(parseObject(body), INVALIDATION_KEY) ?? []);
  });
  for (const { type } of targets) {
    if (type === undefined || supergraph.types.has(type)) continue;
    throw new Error(`There is no type "${type}".${didYouMean(type, [...supergraph.types.keys()])}`);
  }
  return targets;
}

function mayHaveRun(error: unknown): boolean {
  if (!(error instanceof SubgraphFailure)) return false;
  return ![error.code, Object(error.cause).code].some((code) => NOT_SENT.test(code));
}
