// The soak's careless and greedy clients, as a process of their own: hostile.ts URL
// It answers a message with how often each kind has run and how often it was refused for memory.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { WebSocket } from "ws";

const url = new URL(process.argv[2]!);
const HOLD_MS = 3000;
const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Just under 2 MB, and 45 MB once it is parsed. */
const EMPTY_OBJECTS = `[${Array(660_000).fill("{}")}]`;
const FILTERED = `{"query":"query ($f: [Filter]) { wait(filters: $f) }","variables":{"f":${EMPTY_OBJECTS}}}`;
const BOMBS = {
  gzip: gzipSync(FILTERED),
  br: brotliCompressSync(FILTERED, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
};
/** One entity of 10 kB, so many times in a list. */
const copies = (count: number, field = "manual") => `{ copies(count: ${count}) { ${field} } }`;

let refused = 0;
const note = (text: unknown) => {
  if (String(text).includes("MEMORY_EXHAUSTED")) refused++;
};

function open(): Socket {
  return connect(Number(url.port), url.hostname).on("error", () => {});
}

/** Reads the first chunk of the answer, and no more. */
function post(body: string | Buffer, headers = "", length = Buffer.byteLength(body)) {
  const socket = open();
  socket.write(`POST ${url.pathname} HTTP/1.1\r\nhost: ${url.host}\r\n${headers}`);
  socket.write(`content-type: application/json\r\ncontent-length: ${length}\r\n\r\n`);
  socket.write(body);
  socket.once("data", (chunk) => note(socket.pause() && chunk.subarray(0, 2000)));
  return socket;
}

const ask = (query: string, headers?: string) => post(JSON.stringify({ query }), headers);

async function webSocket(act: (socket: WebSocket) => void) {
  const socket = new WebSocket(`ws://${url.host}${url.pathname}`, "graphql-transport-ws");
  socket.on("error", () => {}).on("close", (_code, reason) => note(reason));
  await once(socket, "open").then(
    () => act(socket),
    () => refused++,
  );
  return { destroy: () => socket.terminate() };
}

const KINDS: Record<
  string,
  (round: number) => ({ destroy(): void } | Promise<{ destroy(): void }>)[]
> = {
  "large init payloads": () =>
    times(13, () =>
      webSocket((it) => it.send(`{"type":"connection_init","payload":{"a":${EMPTY_OBJECTS}}}`)),
    ),
  "answers for a paused WebSocket": () => [
    webSocket((socket) => {
      socket.pause();
      socket.send('{"type":"connection_init"}');
      for (let id = 0; id < 70; id++) {
        const payload = { query: copies(800) };
        socket.send(JSON.stringify({ id: `${id}`, type: "subscribe", payload }));
      }
    }),
  ],
  "unread answers": () => times(9, () => ask(copies(10_000))),
  "unread streams": () => [
    ...times(4, () => ask(copies(2000), "accept: text/event-stream\r\n")),
    ...times(60, () => ask("subscription { flood }", "accept: text/event-stream\r\n")),
  ],
  "answers that are too large": () => times(4, () => ask(copies(20_000))),
  "large responses of a subgraph": () => times(8, () => ask("{ text(length: 30000000) }")),
  "half a million errors": () =>
    times(3, () => ask(copies(5000, times(100, (n) => `a${n}: broken`).join(" ")))),
  "large variables": () => times(8, () => post(FILTERED)),
  "compressed variables": () =>
    Object.entries(BOMBS).flatMap(([name, bomb]) =>
      times(6, () => post(bomb, `content-encoding: ${name}\r\n`)),
    ),
  "bodies that never end": () => times(200, () => post(EMPTY_OBJECTS, "", 2_000_000)),
  "messages that never end": () =>
    times(150, () => webSocket((socket) => socket.send(EMPTY_OBJECTS, { fin: false }))),
  "large new documents": (round) =>
    times(6, (index) => {
      const fields = times(2400, (n) => `a${round}_${index}_${n}: copies(count: 0) { price }`);
      return ask(`{ wait ${fields.join(" ")} }`);
    }),
  "headers that never end": () =>
    times(2000, () => {
      const socket = open();
      socket.write(`POST ${url.pathname} HTTP/1.1\r\nx-pad: ${"x".repeat(15_000)}`);
      return socket;
    }),
};

const names = Object.keys(KINDS);
const runs = Object.fromEntries(names.map((name) => [name, 0]));

/** Strides that differ make each kind meet each of the others. */
async function keepTrying(stride: number) {
  for (let round = 1; ; round++) {
    const name = names[(round * stride) % names.length]!;
    const clients = await Promise.all(KINDS[name]!(round));
    await sleep(HOLD_MS);
    for (const client of clients) client.destroy();
    runs[name]!++;
  }
}

process.on("message", () => process.send?.({ runs, refused }));
process.on("disconnect", () => process.exit());
await Promise.all([1, 2, 5].map(keepTrying));
