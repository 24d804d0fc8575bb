import type { Dispatcher } from "undici";
import type { MemoryAccount } from "../../server/memory/memory-account.js";
import type { SubgraphFailure, SubgraphResponse } from "../executor/send-fetch.js";
import { cancelled, noMemory, timedOut, tooLarge, unavailable } from "./failures.js";
import { contentEncodingIn, RawResponse } from "./raw-response.js";
import type { SubgraphSettings } from "./subgraph-settings.js";
import type { UpstreamRequest } from "./upstream-request.js";

/** Hears exactly once how an attempt ended. */
export interface AttemptListener {
  onResponse(response: SubgraphResponse): void;
  /** `lostSocket`: the connection closed before any of the response came. */
  onFailure(failure: SubgraphFailure, lostSocket: boolean): void;
}

/** Counts the attempts that a pool holds, on a connection or waiting for one. */
export interface Load {
  held: number;
}

/** What an attempt is for. It lets go of this when it ends, as a pool's queue may still hold it. */
interface Task {
  readonly request: UpstreamRequest;
  readonly options: Dispatcher.DispatchOptions;
  readonly listener: AttemptListener;
}

/** About what a chunk takes besides its bytes. */
const CHUNK_BYTES = 256;
const LOST_SOCKET = new Set(["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"]);
const NO_LINES: Buffer[] = [];
const NO_BYTES = Buffer.alloc(0);

/**
 * One HTTP exchange with a subgraph, under a deadline and a size limit. It uses undici's raw
 * callbacks: the newer ones turn every header into a string first.
 */
export class Attempt implements Dispatcher.DispatchHandler {
  private task: Task | undefined;
  private status = 0;
  private lines = NO_LINES;
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private abort: ((error: Error) => void) | undefined;
  private readonly timer: NodeJS.Timeout;
  private readonly cancel = (): void => this.giveUp(cancelled());
  /** Not the client's own, since other clients may wait for the same response. */
  private readonly memory: MemoryAccount;

  constructor(
    private readonly settings: SubgraphSettings,
    private readonly load: Load,
    task: Task,
  ) {
    const { client, cancellation } = task.request;
    this.task = task;
    load.held++;
    this.timer = setTimeout(Attempt.expire, settings.timeout, this);
    this.memory = client.memory.budget.open();
    this.memory.eviction.add(() => this.onEviction());
    cancellation?.add(this.cancel);
  }

  private static expire(attempt: Attempt): void {
    attempt.giveUp(timedOut(attempt.settings.name));
  }

  onConnect(abort: (error: Error) => void): void {
    // Throwing drops a request that was given up while it waited, and keeps the socket.
    if (!this.task) throw cancelled();
    this.abort = abort;
  }

  onHeaders(status: number, lines: Buffer[]): boolean {
    this.status = status;
    this.lines = lines;
    return true;
  }

  onData(chunk: Buffer): boolean {
    this.size += chunk.length;
    if (this.size > this.settings.max_response_size) this.giveUp(tooLarge(this.settings.name));
    else if (this.memory.tryTake(chunk.length + CHUNK_BYTES)) this.chunks.push(chunk);
    return true;
  }

  onComplete(): void {
    const { chunks, size, memory } = this;
    this.load.held--;
    this.abort = undefined;
    // For a moment, the chunks and their copy are both held.
    if (!this.task || (chunks.length > 1 && !memory.tryTake(size))) return;
    const body = chunks.length > 1 ? Buffer.concat(chunks, size) : (chunks[0] ?? NO_BYTES);
    const encoding = contentEncodingIn(this.lines);
    if (encoding === "" || size === 0) this.respond(body);
    else void this.respondDecompressed(body, encoding);
  }

  onError(error: NodeJS.ErrnoException): void {
    this.load.held--;
    const lostSocket = this.status === 0 && LOST_SOCKET.has(error.code ?? "");
    this.end()?.listener.onFailure(unavailable(this.settings.name, error), lostSocket);
  }

  private async respondDecompressed(body: Buffer, encoding: string): Promise<void> {
    const { decompress } = await import("./decompress.js");
    await decompress(body, encoding, this.settings, this.memory).then(
      (plain) => this.respond(plain),
      (failure: SubgraphFailure) => this.giveUp(failure),
    );
  }

  private respond(body: Buffer): void {
    this.end()?.listener.onResponse(new RawResponse(this.status, this.lines, body));
  }

  /** The client that asked is refused as a whole. Any that share the response lose its fields. */
  private onEviction(): void {
    const client = this.task?.request.client;
    this.giveUp(noMemory(this.memory.budget.refusal));
    client?.memory.evict();
  }

  private giveUp(failure: SubgraphFailure): void {
    const task = this.end();
    if (!task) return;
    task.options.body = null;
    this.abort?.(failure);
    task.listener.onFailure(failure, false);
  }

  /** Nothing, if it had already ended. */
  private end(): Task | undefined {
    const { task } = this;
    this.task = undefined;
    this.chunks.length = 0;
    clearTimeout(this.timer);
    this.memory.close();
    task?.request.cancellation?.remove(this.cancel);
    return task;
  }
}
