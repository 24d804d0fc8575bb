import type { PendingPatch } from "./error-finder.js";

/** A deferred fragment at one object. Its id is unique in the response. */
export interface Announced extends PendingPatch {
  readonly id: number;
}

export interface Delivered {
  readonly patch: Announced;
  /** Its `data` and `errors` as a JSON object, without the closing brace. */
  readonly text: string;
}

/** The members of a payload that tell of deferred fragments, each with a comma after it. */
export interface IncrementalFormat {
  announce(patches: readonly Announced[]): string;
  deliver(delivered: readonly Delivered[]): string;
}

/** The format of 2022-08-24: nothing is announced, and each result has its own path and label. */
export const DEFER_20220824: IncrementalFormat = {
  announce: () => "",
  deliver: (delivered) =>
    member(
      "incremental",
      delivered.map(({ patch, text }) => `${text},${placeOf(patch)}`),
    ),
};

const NULLED = '{"data":null';

/**
 * Version 0.2 of Apollo's incremental specification: a fragment is `pending` first, and is known by
 * its id from then on. One that came out null has no result, and its errors are under `completed`.
 */
export const INCREMENTAL_V0_2: IncrementalFormat = {
  announce: (patches) =>
    member(
      "pending",
      patches.map((patch) => `{"id":"${patch.id}",${placeOf(patch)}`),
    ),
  deliver(delivered) {
    const results = delivered
      .filter(({ text }) => !text.startsWith(NULLED))
      .map(({ patch, text }) => `${text},"id":"${patch.id}"}`);
    const completions = delivered.map(({ patch, text }) => {
      const errors = text.startsWith(NULLED) ? text.slice(NULLED.length) : "";
      return `{"id":"${patch.id}"${errors}}`;
    });
    return member("incremental", results) + member("completed", completions);
  },
};

/** With the closing brace of the object that it ends. */
function placeOf({ path, deferredFragment }: PendingPatch): string {
  return JSON.stringify({ path, label: deferredFragment.label }).slice(1);
}

function member(name: string, items: readonly string[]): string {
  return items.length > 0 ? `"${name}":[${items.join(",")}],` : "";
}
