import { Client, type Dispatcher } from "undici";

/** One connection of a pool. Once it is old, its next request asks to close it, so none is cut. */
export class AgingClient extends Client {
  private retireAt = Number.POSITIVE_INFINITY;

  constructor(origin: URL, options: Client.Options, maxAge: number) {
    super(origin, options);
    // The random part keeps connections that opened together from closing together.
    this.on(
      "connect",
      () => (this.retireAt = performance.now() + maxAge * (1 - Math.random() / 10)),
    );
    this.on("disconnect", () => (this.retireAt = Number.POSITIVE_INFINITY));
  }

  override dispatch(
    options: Dispatcher.DispatchOptions,
    handler: Dispatcher.DispatchHandler,
  ): boolean {
    const isOld = performance.now() > this.retireAt;
    return super.dispatch(isOld ? { ...options, reset: true } : options, handler);
  }
}
