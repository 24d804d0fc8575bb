import type {
  InProcessExchange,
  Receiver,
} from "../../../server/in-process/in-process-exchange.js";
import type { InProcessServer } from "../../../server/in-process/in-process-server.js";
import { incomingHeaders } from "../../../server/in-process/incoming-headers.js";
import type { SubgraphFailure, SubgraphResponse } from "../../executor/send-fetch.js";
import type { AttemptListener } from "../attempt.js";
import { cancelled, timedOut, tooLarge } from "../failures.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import type { UpstreamRequest } from "../upstream-request.js";

/** One request to a subgraph in this process, under a deadline and a size limit. */
export class LocalAttempt implements Receiver {
  private exchange: InProcessExchange | undefined;
  private isEnded = false;
  private readonly timer: NodeJS.Timeout;
  private readonly cancel = (): void => this.giveUp(cancelled());

  constructor(
    private readonly settings: SubgraphSettings,
    private readonly request: UpstreamRequest,
    private readonly listener: AttemptListener,
    private readonly onEnd: (attempt: LocalAttempt) => void,
  ) {
    this.timer = setTimeout(LocalAttempt.expire, settings.timeout, this);
    request.cancellation?.add(this.cancel);
  }

  private static expire(attempt: LocalAttempt): void {
    const { name, timeout } = attempt.settings;
    if (attempt.request.form?.isMoving(timeout)) attempt.timer.refresh();
    else attempt.giveUp(timedOut(name));
  }

  start(server: InProcessServer): void {
    const { body, headers, form } = this.request;
    this.exchange = server.open(this);
    void this.exchange.run({ body, headers: incomingHeaders(headers), form });
  }

  onResponse(response: SubgraphResponse): void {
    const { name, max_response_size } = this.settings;
    if (response.body.length > max_response_size) this.giveUp(tooLarge(name));
    else if (this.end()) this.listener.onResponse(response);
  }

  private giveUp(failure: SubgraphFailure): void {
    if (!this.end()) return;
    this.exchange?.cancel();
    this.listener.onFailure(failure, false);
  }

  /** False if it had already ended. */
  private end(): boolean {
    if (this.isEnded) return false;
    this.isEnded = true;
    clearTimeout(this.timer);
    this.request.cancellation?.remove(this.cancel);
    this.onEnd(this);
    return true;
  }
}
