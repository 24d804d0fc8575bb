import { LARGE_INPUT_BYTES, type LargeInputs } from "../large-inputs.js";
import type { ClientSocket } from "./client-socket.js";

/** About what a waiting message takes besides its bytes. */
const MESSAGE_BYTES = 256;

/** Hands on a socket's messages in order, though one may have to wait. */
export class Inbox {
  private waiting: Buffer[] | undefined;
  /** What the next message has to wait for. */
  private hold: Promise<void> | undefined;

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
