import { asError, contractError } from "./errors.js";
import { isPromise } from "./is-promise.js";
import type { MaybePromise } from "./types.js";

/** A user's function from many inputs to as many results. */
export interface BatchFunction<Input> {
  /** For messages, such as `The finder "findManyProductByUpc"`. */
  readonly title: string;
  /** For messages, such as `key`. */
  readonly inputNoun: string;
  readonly maxSize: number | undefined;
  /** @param offset Where `inputs` start among all inputs. */
  call(inputs: Input[], offset: number): unknown;
  /** Gives one result for each input, or throws. Without it, results must be in order. */
  match?(inputs: readonly Input[], results: readonly unknown[]): MaybePromise<readonly unknown[]>;
}

/** One settled result for each input. Never rejects: a failure is an `Error` at each position. */
export async function callBatch<Input>(
  batch: BatchFunction<Input>,
  inputs: Input[],
): Promise<readonly unknown[]> {
  const { maxSize = inputs.length } = batch;
  if (inputs.length <= maxSize) return callOnce(batch, inputs, 0);
  const calls: Promise<readonly unknown[]>[] = [];
  for (let offset = 0; offset < inputs.length; offset += maxSize) {
    calls.push(callOnce(batch, inputs.slice(offset, offset + maxSize), offset));
  }
  const results: unknown[] = [];
  for (const part of await Promise.all(calls)) for (const result of part) results.push(result);
  return results;
}

/** Waits for the promises among `items`. One that rejects becomes an `Error`. */
function settle(items: readonly unknown[]): readonly unknown[] | Promise<unknown[]> {
  if (!items.some(isPromise)) return items;
  return Promise.all(items.map((item) => (isPromise(item) ? item.then(undefined, asError) : item)));
}

async function callOnce<Input>(
  batch: BatchFunction<Input>,
  inputs: Input[],
  offset: number,
): Promise<readonly unknown[]> {
  try {
    // A copy, since the function may sort or empty its list.
    const returned = await batch.call([...inputs], offset);
    if (returned instanceof Error) throw returned;
    if (!Array.isArray(returned)) throw contractError(wrongCount(batch, inputs, "no array"));
    const results = await settle(returned);
    return batch.match ? await batch.match(inputs, results) : inOrder(batch, inputs, results);
  } catch (error) {
    return new Array(inputs.length).fill(asError(error));
  }
}

type Names = Pick<BatchFunction<unknown>, "title" | "inputNoun">;

/** `results`, if there is one for each input. */
export function inOrder(
  names: Names,
  inputs: readonly unknown[],
  results: readonly unknown[],
  advice = "",
): readonly unknown[] {
  if (results.length === inputs.length) return results;
  throw contractError(wrongCount(names, inputs, counted(results.length, "item")) + advice);
}

function wrongCount({ title, inputNoun }: Names, inputs: readonly unknown[], got: string): string {
  return (
    `${title} returned ${got} for ${counted(inputs.length, inputNoun)}. ` +
    `It must return one item for each ${inputNoun}, in order.`
  );
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
