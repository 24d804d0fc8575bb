import { existsSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { GatewayConfig } from "../../gateway/config/gateway-config.js";
import { readConfig } from "../../gateway/config/read-config.js";
import type { BuildFault } from "../../gateway/console/api.js";
import type { Gateway } from "../../gateway/lifecycle/gateway.js";
import { startGateway } from "../../gateway/lifecycle/start-gateway.js";
import { Listener } from "../../server/http/listener.js";
import { gatewayForDevelopment } from "./for-development.js";
import { type LocalSettings, localSettings } from "./local-settings.js";
import type { Surroundings } from "./surroundings.js";
import { tryPort } from "./try-port.js";
import { answerNoGraph, isVisit, showNoGraph } from "./visits.js";
import { withConsole } from "./with-console.js";

interface Running {
  readonly gateway: Gateway;
  /** As the file had it. */
  readonly written: GatewayConfig;
  readonly consoleUrl: string | undefined;
  supergraph: string;
}

/** The gateway, on a port that is taken before the first graph is there to serve. */
export class DevGateway {
  url = "";
  /** The `gateway.yaml` beside `supergraph.yaml`. It need not exist. */
  readonly configFile: string;
  private running: Running | undefined;
  /** Requests wait for this while one gateway gives way to the next. */
  private restarting: Promise<unknown> = Promise.resolve();
  /** What was printed, which holds until the command ends. */
  private address: Pick<GatewayConfig, "host" | "port" | "path"> | undefined;
  private consolePort: number | undefined;
  private mocked: readonly string[] = [];

  private readonly listener = new Listener(
    (request, response) => void this.restarting.then(() => this.handle(request, response)),
    (request, socket, head) => {
      if (this.running) this.running.gateway.upgrade(request, socket, head);
      else socket.destroy();
    },
  );

  constructor(
    supergraphConfigFile: string,
    private readonly surroundings: Surroundings,
    private readonly buildFaults: () => readonly BuildFault[],
  ) {
    this.configFile = join(dirname(supergraphConfigFile), "gateway.yaml");
  }

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  get adminUrl(): string | undefined {
    return this.running?.gateway.adminUrl;
  }

  get consoleUrl(): string | undefined {
    return this.running?.consoleUrl;
  }

  async listen(givenPort?: number): Promise<void> {
    const { host, port, path, admin } = await this.read();
    this.address = { host, port: givenPort ?? port, path };
    this.url = (await this.listener.listen(this.address)) + path;
    // The admin port opens with the first graph, when a fault no longer ends the command.
    if (admin) await tryPort({ host: admin.host, port: admin.port });
  }

  /** If this rejects, the graph that was served before stays. */
  async serve(supergraph: string, mocked: readonly string[]): Promise<void> {
    this.mocked = mocked;
    if (!this.running) return this.start(supergraph, await this.read());
    await this.running.gateway.reload(supergraph);
    this.running.supergraph = supergraph;
  }

  /** Starts anew if the settings have changed. If this rejects, the earlier ones hold. */
  async followConfig(): Promise<void> {
    const earlier = this.running;
    if (!earlier) return;
    const written = await this.read();
    if (isDeepStrictEqual(written, earlier.written)) return;
    const restart = this.restart(earlier, written);
    this.restarting = restart.catch(() => {});
    await restart;
    const { log } = this.surroundings;
    log.write("gateway", "Restarted.");
    if ((["host", "port", "path"] as const).some((key) => written[key] !== earlier.written[key])) {
      log.write("gateway", 'Start "sennit dev" again to use another host, port or path.');
    }
  }

  async readLocals(): Promise<LocalSettings> {
    return localSettings(await readConfig(this.existingFile()));
  }

  async close(): Promise<void> {
    await this.restarting;
    await Promise.all([this.listener.close(0), this.running?.gateway.close()]);
  }

  private handle(request: IncomingMessage, response: ServerResponse): void {
    const { running, consoleUrl } = this;
    const isPerson = isVisit(request, ["", this.address?.path ?? ""]);
    if (isPerson && consoleUrl) response.writeHead(302, { location: consoleUrl }).end();
    else if (running) running.gateway.handler(request, response);
    else if (isPerson) showNoGraph(response, this.buildFaults());
    else answerNoGraph(response);
  }

  private async restart(earlier: Running, written: GatewayConfig): Promise<void> {
    // First, since the next one needs its admin port.
    this.running = undefined;
    await earlier.gateway.close();
    await this.start(earlier.supergraph, written).catch(async (error: unknown) => {
      await this.start(earlier.supergraph, earlier.written);
      throw error;
    });
  }

  private async start(supergraph: string, written: GatewayConfig): Promise<void> {
    const { log, inspectors } = this.surroundings;
    const adjusted = gatewayForDevelopment(
      { ...written, ...this.address },
      { isInspected: Boolean(inspectors), mocked: this.mocked },
    );
    const config = await withConsole(adjusted, this.consolePort);
    if (config.console === undefined) {
      log.write("gateway", 'The console is off: beyond loopback, it needs "admin.token".');
    }
    const gateway = await startGateway({
      supergraph,
      config: this.existingFile(),
      logger: log.logger("gateway", config.log.level),
      adjustConfig: async () => config,
      buildFaults: this.buildFaults,
    });
    const { adminUrl } = gateway;
    if (adminUrl && !written.admin) this.consolePort = Number(new URL(adminUrl).port);
    const consoleUrl = config.console ? `${adminUrl}/console/` : undefined;
    this.running = { gateway, written, consoleUrl, supergraph };
  }

  private async read(): Promise<GatewayConfig> {
    return (await readConfig(this.existingFile())).value;
  }

  private existingFile(): string | undefined {
    return existsSync(this.configFile) ? this.configFile : undefined;
  }
}
