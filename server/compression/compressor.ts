import type { HttpFeatures } from "../host.js";
import { chooseCoding, FOR_ANSWERS, FOR_STREAMS } from "./codings.js";
import { CompressingWriter } from "./compressing-writer.js";
import type { CompressionConfig } from "./compression-config.js";

/** Past this share of the budget, answers go out as they are, so that no encoder evicts a request. */
const BUDGET_SHARE = 1 / 2;

/** Decides whether a response is compressed, and changes its headers to match. */
export function compressor({ min_size }: CompressionConfig): HttpFeatures["compress"] {
  return ({ response, headers, size, writer, memory }, { memory: budget }) => {
    headers.push("vary", "accept-encoding");
    const accepted = response.req.headers["accept-encoding"];
    if (!accepted || (size !== undefined && size < min_size)) return writer;
    const coding = chooseCoding(accepted, size === undefined ? FOR_STREAMS : FOR_ANSWERS);
    if (!coding) return writer;
    // The output is held whole, and is hardly ever longer than the input.
    const bytes = coding.bytes + (size ?? 0);
    if (budget.used + bytes > budget.limit * BUDGET_SHARE || !memory.tryTake(bytes)) return writer;

    for (let at = headers.length - 2; at >= 0; at -= 2) {
      const name = headers[at]?.toLowerCase();
      if (name === "content-length") headers.splice(at, 2);
      // A strong tag would promise the same bytes as the plain answer's.
      else if (name === "etag") headers[at + 1] = `${headers[at + 1]}`.replace(/^"/, 'W/"');
    }
    headers.push("content-encoding", coding.name);
    return new CompressingWriter(coding, writer, response);
  };
}
