import cluster from "node:cluster";
import { Channel } from "./channel.js";
import { ONE_WORKER_ACTION, WORKER_VARIABLE } from "./messages.js";

/** Longer than the primary waits for a worker, so that its account of a failure arrives first. */
const PRIMARY_TIMEOUT = 10_000;

const actions = new Map<string, (input: never) => unknown>();
let primary: Channel | undefined;

/**
 * Makes an admin action reach all of a gateway's processes, whichever of them got the request.
 * The function returned gives each one's result. Input and results cross processes as JSON.
 */
export function everyWorker<Input, Output>(
  name: string,
  action: (input: Input) => Output | Promise<Output>,
): (input: Input) => Promise<Output[]> {
  if (!isWorker()) return async (input) => [await action(input)];
  actions.set(name, action);
  channelToPrimary();
  return (input) => callPrimary(name, input) as Promise<Output[]>;
}

/** Lets a worker have one other run an action. The result is nothing if there is no such worker. */
export function oneWorker<Input, Output>(
  name: string,
  action: (input: Input) => Promise<Output>,
): (worker: number, input: Input) => Promise<Output | undefined> {
  actions.set(name, action);
  channelToPrimary();
  return (worker, input) =>
    callPrimary(ONE_WORKER_ACTION, { worker, action: name, input }) as Promise<Output | undefined>;
}

/** What `oneWorker` knows this process by. 0 if it is no worker. */
export function workerNumber(): number {
  return isWorker() ? (cluster.worker?.id ?? 0) : 0;
}

export function isWorker(): boolean {
  return cluster.isWorker && Boolean(process.env[WORKER_VARIABLE]);
}

/** How many processes serve this gateway. */
export function processCount(): number {
  return isWorker() ? Number(process.env[WORKER_VARIABLE]) : 1;
}

export function callPrimary(action: string, input: unknown): Promise<unknown> {
  return channelToPrimary().call(action, input, PRIMARY_TIMEOUT);
}

/** Once it is open, the primary's calls are answered too. */
function channelToPrimary(): Channel {
  if (!cluster.worker) throw new Error("Only a worker has a primary.");
  primary ??= new Channel(cluster.worker, run);
  return primary;
}

async function run(name: string, input: unknown): Promise<unknown> {
  const action = actions.get(name);
  if (!action) throw new Error(`A worker was started with a config that has no "${name}".`);
  return action(input as never);
}
