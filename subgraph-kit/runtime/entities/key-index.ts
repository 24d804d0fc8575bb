import type { Identity } from "./key-identity.js";

/** Past 4,096 entries V8 takes new pages from the system for a `Map`, at six times the cost. */
const KEYS_PER_MAP = 2000;

/** Numbers the distinct keys of one `_entities` call. Many keys are spread over several maps. */
export class KeyIndex {
  private readonly maps: Map<Identity, number>[] = [];
  private size = 0;

  constructor(mostKeys: number) {
    for (let room = 0; room < mostKeys; room += KEYS_PER_MAP) this.maps.push(new Map());
  }

  /** Counts from 0, in the order that keys are first seen. */
  indexOf(identity: Identity): number {
    const { maps } = this;
    const map = maps[maps.length > 1 ? hash(identity) % maps.length : 0] as Map<Identity, number>;
    const known = map.get(identity);
    if (known === undefined) map.set(identity, this.size);
    return known ?? this.size++;
  }
}

/** It need not be strong: keys that collide only share a map. */
function hash(identity: Identity): number {
  if (typeof identity !== "string") return Number(identity) >>> 0;
  let sum = 0;
  for (let at = 0; at < identity.length; at++) sum = (sum * 31 + identity.charCodeAt(at)) | 0;
  return sum >>> 2;
}
