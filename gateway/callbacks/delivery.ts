import { randomBytes } from "node:crypto";

/** A callback on its way to the process that holds its subscription. It crosses processes as JSON. */
export interface Delivery {
  /** Names that process. */
  readonly holder: string;
  readonly id: string;
  /** Left out to ask only whether the subscription exists. */
  readonly body?: string;
  /** Set if the callback was too large, and `body` has only its start and its end. */
  readonly isCut?: boolean;
}

/** What became of a delivery. */
export type Verdict = "accepted" | "unknown" | "unverified" | "malformed" | "too_large";

/** Resolves to nothing if the holder is not among those that it reaches. Rejects if it cannot tell. */
export type Courier = (delivery: Delivery) => Promise<Verdict | undefined>;

/** Whatever comes before, since a proxy may add a prefix or take one away. */
const CALLBACK_PATH = /\/(\d{1,9}-[\da-f]{16})\/([\da-f-]{36})$/;

/** @param worker The process's number among `--workers`, or 0. */
export function newHolder(worker: number): string {
  return `${worker}-${randomBytes(8).toString("hex")}`;
}

export function workerOf(holder: string): number {
  return Number.parseInt(holder, 10);
}

export function pathOf({ holder, id }: Delivery): string {
  return `/${holder}/${id}`;
}

export function deliveryAt(path: string): Delivery | undefined {
  const [, holder, id] = CALLBACK_PATH.exec(path) ?? [];
  return holder && id ? { holder, id } : undefined;
}
