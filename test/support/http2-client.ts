import { connect } from "node:http2";
import { onTestFinished } from "vitest";

/** One HTTP/2 connection to the GraphQL server at `url`. */
export function http2Client(url: string, ca: string) {
  const session = connect(url, { ca }).on("error", () => {});
  onTestFinished(() => void session.destroy());
  /** Starts a request and gathers its response. `done` comes when the stream has closed. */
  const open = (headers: object = {}) => {
    const own = { ":method": "POST", ":path": new URL(url).pathname };
    const stream = session.request({ ...own, "content-type": "application/json", ...headers });
    const chunks: Buffer[] = [];
    const exchange = {
      stream,
      headers: {} as any,
      bytes: () => Buffer.concat(chunks),
      text: () => exchange.bytes().toString(),
      json: () => JSON.parse(exchange.text()),
      done: new Promise((resolve) => stream.on("close", resolve)).then((): any => exchange),
    };
    stream.on("response", (received) => (exchange.headers = received));
    stream.on("data", (chunk) => chunks.push(chunk)).on("error", () => {});
    return exchange;
  };
  const post = (query: string, headers: object = {}) => {
    const exchange = open(headers);
    exchange.stream.end(JSON.stringify({ query }));
    return exchange;
  };
  return { session, open, post };
}
