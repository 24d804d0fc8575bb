import { parseJson } from "../../../common/json.js";
import { stringifyResponse } from "../serve/stringify-response.js";

/** An entity, all objects of a type, or all that has a cache tag. */
export type Invalidation =
  | { readonly type: string; readonly key?: object | undefined; readonly tag?: undefined }
  | { readonly tag: string; readonly type?: undefined; readonly key?: undefined };

/** Past this many keys of a type, the whole type is named. */
export const MOST_KEYS = 250;
/** Past this many tags, everything is. */
const MOST_TAGS = 1000;

/** What a mutation has changed. It grows less exact rather than large. */
export class Changes {
  /** Each type's keys as JSON, or null for all of them. */
  private readonly keys = new Map<string, Set<string> | null>();
  private readonly tags = new Set<string>();

  add({ type, key, tag }: Invalidation): void {
    if (type === undefined) {
      if (this.tags.size <= MOST_TAGS) this.tags.add(tag);
      return;
    }
    const keys = this.keys.get(type);
    if (keys === null) return;
    const hasRoom = key !== undefined && (keys?.size ?? 0) < MOST_KEYS;
    this.keys.set(type, hasRoom ? (keys ?? new Set<string>()).add(stringifyResponse(key)) : null);
  }

  addAll(other: Changes): void {
    for (const each of other.list()) this.add(each);
  }

  get isEmpty(): boolean {
    return this.keys.size + this.tags.size === 0;
  }

  /** As the gateway reads them. */
  get targets(): object[] {
    return this.tags.size > MOST_TAGS ? [{}] : this.list();
  }

  private list(): Invalidation[] {
    const ofTypes = [...this.keys].flatMap(([type, keys]): Invalidation[] =>
      keys ? [...keys].map((json) => ({ type, key: parseJson(json) as object })) : [{ type }],
    );
    return [...ofTypes, ...[...this.tags].map((tag) => ({ tag }))];
  }
}
