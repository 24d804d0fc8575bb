import { once } from "node:events";
import { request } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import { endpointOf } from "../../../common/endpoint.js";

export const CONNECT_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 60_000;

export function addressOf({ protocol, hostname, port }: URL): { host: string; port: number } {
  const host = hostname.replace(/^\[|\]$/g, "");
  return { host, port: Number(port || (protocol === "https:" ? 443 : 80)) };
}

/** For the user name and password in the proxy's URL. */
export function proxyHeaders(proxy: URL): Record<string, string> {
  const { authorization } = endpointOf(proxy.href).headers;
  return authorization ? { "proxy-authorization": authorization } : {};
}

/** A connection to `target`, with TLS if it is https, and through a tunnel if there is a proxy. */
export async function openSocket(
  target: URL,
  { proxy, tls }: { readonly proxy?: URL | undefined; readonly tls?: ConnectionOptions } = {},
): Promise<Socket> {
  const first = proxy ?? target;
  let socket = connect(addressOf(first)).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  const late = new Error(`There was no connection to ${first.host} after 10 seconds.`);
  const timer = setTimeout(() => socket.destroy(late), CONNECT_TIMEOUT_MS);
  const secure = async (url: URL, options?: ConnectionOptions): Promise<void> => {
    if (url.protocol !== "https:") return;
    const { host } = addressOf(url);
    socket = connectTls({ ...options, socket, host, servername: isIP(host) ? undefined : host });
    await once(socket.on("error", destroy), "secureConnect");
  };
  try {
    await once(socket.on("error", destroy), "connect");
    if (proxy) {
      await secure(proxy);
      await askForTunnel(socket, target, proxy);
    }
    await secure(target, tls);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

async function askForTunnel(socket: Socket, target: URL, proxy: URL): Promise<void> {
  const host = `${target.hostname}:${addressOf(target).port}`;
  const headers = { host, connection: "keep-alive", ...proxyHeaders(proxy) };
  const asking = request({
    method: "CONNECT",
    path: host,
    headers,
    createConnection: () => socket,
  });
  const [{ statusCode }, , head] = await once(asking.end(), "connect");
  if (statusCode < 200 || statusCode > 299) {
    throw new Error(`The proxy ${proxy.host} refused a tunnel to ${host}: status ${statusCode}.`);
  }
  if (head.length > 0) socket.unshift(head);
}

/** Node leaves a socket open after a TLS alert, such as the refusal of a client certificate. */
function destroy(this: Socket): void {
  this.destroy();
}
