import { once } from "node:events";
import { createServer, type IncomingMessage, request } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { type AddressInfo, connect, type Socket } from "node:net";
import { pipeline } from "node:stream";
import { onTestFinished } from "vitest";

const CREDENTIALS = `Basic ${btoa("ann:p@ss")}`;

/** A proxy that wants a password, and takes every host name for this machine. */
export async function startProxy(tls?: { cert: string; key: string }) {
  const asked: string[] = [];
  const admits = ({ method, url, headers }: IncomingMessage) => {
    asked.push(`${method} ${url}`);
    return headers["proxy-authorization"] === CREDENTIALS;
  };
  const server = tls ? createSecureServer(tls) : createServer();
  server.on("request", (incoming, response) => {
    if (!admits(incoming)) return void response.writeHead(407).end();
    const { port, pathname: path } = new URL(incoming.url);
    const { method, headers } = incoming;
    const onward = request({ host: "127.0.0.1", port, path, method, headers, agent: false });
    onward.on("response", (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      pipeline(answer, response, () => {});
    });
    pipeline(incoming, onward, () => {});
  });
  server.on("connect", (incoming, socket) => {
    if (!admits(incoming)) return void socket.end("HTTP/1.1 407 Who?\r\n\r\n");
    const onward = connect(Number(incoming.url.split(":").at(-1)), "127.0.0.1");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, onward, socket, () => {});
  });
  const port = await listenOnce(server);
  return { asked, url: `http${tls ? "s" : ""}://ann:p%40ss@127.0.0.1:${port}` };
}

/** Listens on a free port until the test ends. */
export async function listenOnce(server: any) {
  const sockets: Socket[] = [];
  server.on("connection", (socket: Socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}
