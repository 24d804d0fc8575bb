import {
  DEFER_PARTS,
  EVENTS,
  type Framing,
  INCREMENTAL_PARTS,
  SUBSCRIPTION_PARTS,
} from "../streams/framing.js";
import { type MediaType, parseMediaType } from "./media-type.js";

export const PLAIN_JSON = "application/json; charset=utf-8";
export const GRAPHQL_JSON = "application/graphql-response+json; charset=utf-8";

/** How each kind of reply is sent to a client. A missing format is one that it does not accept. */
export interface Formats {
  /** The content type for a single reply. Without one, the reply is sent as a stream of one. */
  readonly json: string | undefined;
  readonly subscription: Framing | undefined;
  readonly defer: Framing | undefined;
}

const MOST_REMEMBERED = 200;
const remembered = new Map<string, Formats>();

/** Chooses formats by an Accept header. A server sees few different ones, so they are kept. */
export function negotiate(accept: string | undefined): Formats {
  const header = accept || "*/*";
  let formats = remembered.get(header);
  if (!formats) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    formats = choose(header.split(",").map(parseMediaType));
    remembered.set(header, formats);
  }
  return formats;
}

function choose(listed: MediaType[]): Formats {
  const wanted = listed.filter((type) => quality(type) > 0).sort((a, b) => quality(b) - quality(a));
  const streams = wanted.map(framingOf);
  return {
    json: wanted.map(jsonOf).find(Boolean) ?? wildcardJson(listed, wanted),
    subscription: streams.find((framing) => framing === EVENTS || framing === SUBSCRIPTION_PARTS),
    defer:
      streams.find((framing) => framing === DEFER_PARTS || framing === INCREMENTAL_PARTS) ??
      streams.find((framing) => framing === EVENTS),
  };
}

function quality({ parameters }: MediaType): number {
  return Number(parameters.get("q") ?? 1);
}

function jsonOf({ name }: MediaType): string | undefined {
  if (name === "application/json") return PLAIN_JSON;
  return name === "application/graphql-response+json" ? GRAPHQL_JSON : undefined;
}

/** A wildcard gives way to an event stream that is named, and to a type that is ruled out. */
function wildcardJson(listed: MediaType[], wanted: MediaType[]): string | undefined {
  if (!wanted.some(({ name }) => name === "*/*" || name === "application/*")) return undefined;
  if (wanted.some((type) => framingOf(type) === EVENTS)) return undefined;
  return [PLAIN_JSON, GRAPHQL_JSON].find((json) => !listed.some((type) => jsonOf(type) === json));
}

function framingOf({ name, parameters }: MediaType): Framing | undefined {
  if (name === "text/event-stream") return EVENTS;
  if (name !== "multipart/mixed") return undefined;
  const incrementalSpec = parameters.get("incrementalspec");
  if (incrementalSpec !== undefined)
    return incrementalSpec === "v0.2" ? INCREMENTAL_PARTS : undefined;
  const subscriptionSpec = parameters.get("subscriptionspec");
  if (subscriptionSpec) return subscriptionSpec === "1.0" ? SUBSCRIPTION_PARTS : undefined;
  return (parameters.get("deferspec") ?? "20220824") === "20220824" ? DEFER_PARTS : undefined;
}
