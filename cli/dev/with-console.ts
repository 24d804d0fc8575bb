import { isLoopback } from "../../common/is-loopback.js";
import { consoleSchema } from "../../gateway/config/console-config.js";
import type { GatewayConfig } from "../../gateway/config/gateway-config.js";
import { tryPort } from "./try-port.js";

const HOST = "127.0.0.1";
/** The same each time if it can be, because a browser keeps Explore's tabs by origin. */
const USUAL_PORT = 4400;

/** The config with the console on, unless it says otherwise or its admin port could not have it. */
export async function withConsole(config: GatewayConfig, port?: number): Promise<GatewayConfig> {
  const { admin, console = consoleSchema.parse(true) } = config;
  if (!console) return config;
  if (!admin)
    return { ...config, console, admin: { host: HOST, port: port ?? (await portFor(config)) } };
  return admin.token !== undefined || isLoopback(admin.host) ? { ...config, console } : config;
}

async function portFor(config: GatewayConfig): Promise<number> {
  // Whoever asks for any free port runs several at once, and they would race for the usual one.
  if (config.port === 0) return 0;
  return tryPort({ host: HOST, port: USUAL_PORT }).then(
    () => USUAL_PORT,
    () => 0,
  );
}
