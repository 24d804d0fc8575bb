import type { Dispatcher } from "undici";
import { noteDeadBuffers } from "../../server/memory/collect-garbage.js";
import type { MemoryAccount } from "../../server/memory/memory-account.js";
import { Refusal } from "../../server/refusal.js";
import type { BodySink, SubgraphFailure, SubgraphResponse } from "../executor/send-fetch.js";
import { ChunkSink } from "./chunk-sink.js";
import { cancelled, noMemory, timedOut, tooLarge, unavailable } from "./failures.js";
import { headerIn, RawResponse } from "./raw-response.js";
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

const SMALL_CHUNK_BYTES = 4096;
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
  private encoding = "";
  private sink: BodySink | undefined;
  private size = 0;
  private abort: ((error: Error) => void) | undefined;
  private readonly timer: NodeJS.Timeout;
  private readonly cancel = (): void => this.giveUp(cancelled());
  /** Opened if the body does not go to the request's sink. */
  private memory: MemoryAccount | undefined;

  constructor(
    private readonly settings: SubgraphSettings,
    private readonly load: Load,
    task: Task,
  ) {
    this.task = task;
    load.held++;
    this.timer = setTimeout(Attempt.expire, settings.timeout, this);
    task.request.cancellation?.add(this.cancel);
  }

  private static expire(attempt: Attempt): void {
    const { name, timeout } = attempt.settings;
    if (attempt.task?.request.form?.isMoving(timeout)) attempt.timer.refresh();
    else attempt.giveUp(timedOut(name));
  }

  onConnect(abort: (error: Error) => void): void {
    // Throwing drops a request that was given up while it waited, and keeps the socket.
    if (!this.task) throw cancelled();
    this.abort = abort;
  }

  onHeaders(status: number, lines: Buffer[]): boolean {
    this.status = status;
    this.lines = lines;
    this.encoding = headerIn(lines, "content-encoding");
    return true;
  }

  onData(chunk: Buffer): boolean {
    const { task, settings } = this;
    if (!task) return true;
    noteDeadBuffers(chunk.length);
    this.size += chunk.length;
    try {
      if (this.size > settings.max_response_size) this.giveUp(tooLarge(settings.name));
      else this.keep(chunk, task.request);
    } catch (error) {
      this.onNoRoom(error);
    }
    return true;
  }

  onComplete(): void {
    this.load.held--;
    this.abort = undefined;
    let body: Uint8Array;
    try {
      body = this.sink?.finish() ?? NO_BYTES;
    } catch (error) {
      this.onNoRoom(error);
      return;
    }
    if (this.encoding === "" || !this.memory || !this.task) this.respond(body);
    else void this.respondDecompressed(body as Buffer, this.memory);
  }

  onError(error: NodeJS.ErrnoException): void {
    this.load.held--;
    const lostSocket = this.status === 0 && LOST_SOCKET.has(error.code ?? "");
    this.end()?.listener.onFailure(unavailable(this.settings.name, error), lostSocket);
  }

  private keep(chunk: Buffer, request: UpstreamRequest): void {
    if (!this.sink) {
      this.sink = (this.encoding === "" && request.sink) || this.ownSink(request);
      this.sink.begin(this.expectedSize(chunk));
    }
    const { sink } = this;
    if (!sink || sink.write(chunk)) return;
    this.sink = this.ownSink(request);
    for (const part of [sink.finish(), chunk]) this.sink?.write(part);
  }

  /** Only a large body repays reading its declared length. */
  private expectedSize(firstChunk: Buffer): number {
    if (firstChunk.length < SMALL_CHUNK_BYTES) return firstChunk.length;
    const declared = Number(headerIn(this.lines, "content-length"));
    return declared > 0 && declared <= this.settings.max_response_size ? declared : 0;
  }

  /** Its account is not the client's own, since other clients may wait for the same response. */
  private ownSink({ client }: UpstreamRequest): BodySink {
    const { budget } = client.memory;
    this.memory = budget.open();
    this.memory.eviction.add(() => this.onNoRoom(budget.refusal));
    return new ChunkSink(this.memory);
  }

  private async respondDecompressed(body: Buffer, memory: MemoryAccount): Promise<void> {
    const { decompress } = await import("./decompress.js");
    await decompress(body, this.encoding, this.settings, memory).then(
      (plain) => this.respond(plain),
      (failure: SubgraphFailure) => this.giveUp(failure),
    );
  }

  private respond(body: Uint8Array): void {
    this.end()?.listener.onResponse(new RawResponse(this.status, this.lines, body));
  }

  /** The client that asked is refused as a whole. Any that share the response lose its fields. */
  private onNoRoom(error: unknown): void {
    const client = this.task?.request.client;
    const isRefused = error instanceof Refusal;
    this.giveUp(isRefused ? noMemory(error) : tooLarge(this.settings.name));
    if (isRefused) client?.memory.evict();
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
    this.sink = undefined;
    clearTimeout(this.timer);
    this.memory?.close();
    task?.request.cancellation?.remove(this.cancel);
    return task;
  }
}
