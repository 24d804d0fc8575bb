import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { onTestFinished } from "vitest";
import { folderWith } from "./folder.js";

/** Starts a real Redis on a free loopback port, and stops it after the test. It saves nothing. */
export async function startRedis(...settings: string[]) {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", folderWith()];
  let server: ChildProcess | undefined;

  function start() {
    const child = spawn("redis-server", [...settings, ...args]);
    server = child;
    let output = "";
    return new Promise<void>((resolve, reject) => {
      child.on("error", (cause) => reject(new Error("Install redis-server.", { cause })));
      child.on("exit", () => reject(new Error(`redis-server ended:\n${output}`)));
      child.stdout.on("data", (text) => {
        output += text;
        if (/Ready to accept connections|\+monitor/.test(output)) resolve();
      });
    });
  }

  async function stop() {
    if (server?.kill("SIGKILL")) await once(server, "exit");
    server = undefined;
  }

  onTestFinished(stop);
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    stop,
    /** Starts again on the same port, empty. */
    start,
    /** Keeps its connections open and answers nothing. */
    freeze: () => server?.kill("SIGSTOP"),
    thaw: () => server?.kill("SIGCONT"),
  };
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
