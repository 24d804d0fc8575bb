import type { SecurePort } from "../http/listener.js";
import type { Limits } from "../limits.js";
import type { TlsFileNames } from "./tls-config.js";
import type { TlsHost } from "./tls-files.js";

/** Nothing, and none of it loaded, unless the config names a certificate. Rejects with an `InputError`. */
export async function loadTls(
  { tls, limits }: { readonly tls?: TlsFileNames | undefined; readonly limits: Limits },
  host: TlsHost,
): Promise<SecurePort | undefined> {
  if (!tls?.cert_file) return undefined;
  return (await import("./tls-port.js")).openTlsPort(tls, limits, host);
}
