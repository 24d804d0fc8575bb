import type { ClientRequest, Reply } from "../../../server/service.js";
import { watchEnd } from "../../../server/streams/watch-end.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import type { Exchange, Policy } from "../../policies/policy.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import { judgeFailure, judgeResponse, type Verdict } from "./judge-fetch.js";
import { Recording } from "./recording.js";
import { Sketcher } from "./sketcher.js";
import type { SubgraphMeters } from "./subgraph-meters.js";
import type { TraceBuffer } from "./trace-buffer.js";

/** Two policies that watch every exchange, one on each side of the plugins and caches. */
export class Recorder {
  private readonly recordings = new WeakMap<ClientRequest, Recording>();
  /** Most responses pass both policies, and are read once. */
  private readonly verdicts = new WeakMap<SubgraphResponse, Verdict>();
  private readonly sketcher = new Sketcher(false);

  constructor(
    private readonly buffer: TraceBuffer,
    private readonly meters: SubgraphMeters,
  ) {}

  /** Sees fetches as the executor does, whatever answers them. */
  readonly outermost: Policy = {
    onRequest: (exchange) => void this.recordings.set(exchange.request, new Recording(exchange)),
    wrapFetch: (exchange, next) => {
      const recording = this.recordingOf(exchange.request);
      return (request) => {
        const end = recording.startFetch(request);
        return this.judge(exchange, next(request), end);
      };
    },
    onReply: (exchange, reply) => this.countEvents(exchange, reply),
    onEnd: ({ request }, failure) => {
      const recording = this.recordingOf(request);
      recording.end(failure);
      this.buffer.add(recording.trace(this.sketcher));
    },
  };

  /** Sees only the requests that go out to a subgraph. */
  readonly innermost: Policy = {
    wrapFetch: (exchange, next): SendUpstream => {
      const recording = this.recordingOf(exchange.request);
      return (request) => {
        const startedAt = performance.now();
        recording.reachSubgraph(request);
        return this.judge(exchange, next(request), (verdict) =>
          this.meters.count(request.subgraph, verdict, performance.now() - startedAt),
        );
      };
    },
  };

  recordingOf(request: ClientRequest): Recording {
    const recording = this.recordings.get(request);
    if (!recording) throw new Error("The console's policy has to be the first.");
    return recording;
  }

  private judge(
    { request }: Exchange,
    pending: Promise<SubgraphResponse>,
    onVerdict: (verdict: Verdict) => void,
  ): Promise<SubgraphResponse> {
    pending.then(
      (response) => {
        const verdict = this.verdicts.get(response) ?? judgeResponse(response, request.memory);
        this.verdicts.set(response, verdict);
        onVerdict(verdict);
      },
      (failure: unknown) => onVerdict(judgeFailure(failure)),
    );
    return pending;
  }

  private countEvents({ request }: Exchange, reply: Reply): Reply | undefined {
    if (reply.kind !== "subscription") return undefined;
    const recording = this.recordingOf(request);
    const { payloads } = reply;
    async function* counted(): AsyncGenerator<string> {
      for await (const payload of payloads) {
        recording.endEvent();
        yield payload;
      }
    }
    return { kind: reply.kind, payloads: watchEnd(counted(), () => void payloads.return?.()) };
  }
}
