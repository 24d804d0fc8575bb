import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createLogger } from "../common/logger.js";

/** Where the container image and the Kubernetes manifests have the config. */
const CONTAINER_FOLDERS = ["/etc/sennit", "/etc/sennit/config"];

/** `sennit dev` finds a gateway.yaml by itself, so it is easy to assume that the gateway does. */
export function warnOfUnusedConfig(supergraph: string): void {
  const path = supergraph.startsWith("file:///") ? fileURLToPath(supergraph) : supergraph;
  const files = [".", dirname(path), ...CONTAINER_FOLDERS].flatMap((folder) =>
    ["gateway.yaml", "gateway.yml"].map((name) => resolve(folder, name)),
  );
  for (const file of new Set(files.filter(existsSync))) {
    createLogger().warn(
      { file },
      `${file} is NOT IN USE, so none of its auth, limits and other settings apply. ` +
        `To use it, add --config ${file}`,
    );
  }
}
