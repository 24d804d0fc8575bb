import { LARGE_INPUT_BYTES, type LargeInputs } from "../large-inputs.js";
import type { Limits } from "../limits.js";
import { overLimit } from "../over-limit.js";
import type { ClientSocket } from "./client-socket.js";

/** About what a waiting message takes besides its bytes. */
const MESSAGE_BYTES = 256;

/** Hands on a socket's messages in order, though one may have to wait. */
export class Inbox {
  private waiting: Buffer[] | undefined;
  /** What the next message has to wait for. */
  private hold: Promise<void> | undefined;
  private later: { readonly messages: Buffer[]; bytes: number } | undefined;

  constructor(
    private readonly largeInputs: LargeInputs,
    private readonly socket: ClientSocket,
    private readonly read: (message: Buffer) => void,
  ) {}

  add(message: Buffer): void {
    if (!this.waiting && !this.hold && message.length <= LARGE_INPUT_BYTES) this.read(message);
    else if (this.socket.memory.tryTake(message.length + MESSAGE_BYTES)) this.enqueue(message);
  }

  /** For use while a message is being read. */
  holdUntil(done: Promise<void>): void {
    this.hold = done;
  }

  /** Keeps a message that came too early. Together, such messages may be as large as one request. */
  putOff(message: Buffer, limits: Limits): void {
    const bytes = message.length + MESSAGE_BYTES;
    this.later ??= { messages: [], bytes: 0 };
    this.later.bytes += bytes;
    if (this.later.bytes > limits.max_request_size) throw overLimit("max_request_size", limits);
    this.socket.memory.take(bytes);
    // A copy, since the message may be a small part of a large chunk.
    this.later.messages.push(Buffer.from(message));
  }

  readPutOff(): void {
    const { later } = this;
    if (!later) return;
    this.later = undefined;
    this.socket.memory.give(later.bytes);
    for (const message of later.messages) this.read(message);
  }

  private enqueue(message: Buffer): void {
    if (this.waiting) {
      this.waiting.push(message);
    } else {
      this.waiting = [message];
      void this.socket.pauseFor(this.readWaiting(this.waiting));
    }
  }

  private async readWaiting(waiting: Buffer[]): Promise<void> {
    const { memory, ending } = this.socket;
    while (waiting.length > 0) {
      // Reversed, so that each is let go of as soon as it has been read.
      const batch = waiting.splice(0).reverse();
      for (let message = batch.pop(); message; message = batch.pop()) {
        await this.hold;
        this.hold = undefined;
        if (message.length > LARGE_INPUT_BYTES) await this.largeInputs.waitForTurn(ending);
        memory.give(message.length + MESSAGE_BYTES);
        this.read(message);
      }
    }
    this.waiting = undefined;
  }
}
