import { readFile } from "node:fs/promises";
import { createSecureContext, type SecureContext } from "node:tls";
import { isDeepStrictEqual } from "node:util";
import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import { InputError, type Place } from "../../common/problem.js";
import { readCertificates, readPrivateKey } from "./check-pem.js";
import type { TlsFileNames } from "./tls-config.js";

/** Watching would miss the swapped links of a Kubernetes secret, so the files are read. */
const POLL_MS = 500;
const SETTINGS = ["ca_file", "cert_file", "key_file"] as const;
const UNREADABLE: Record<string, string> = {
  ENOENT: "does not exist",
  EACCES: "may not be read by this user",
  EISDIR: "is a folder",
};

type Setting = (typeof SETTINGS)[number];
type Reading = { [Key in Setting]?: { readonly text: string; readonly fault?: string } };

/** The config that names the files, and the process that uses them. */
export interface TlsHost {
  readonly logger: Logger;
  resolvePath(path: string): string;
  placeOf(setting: Setting): Place | undefined;
  onClose(close: () => void): void;
}

export interface Credentials {
  readonly pem: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  readonly context: SecureContext;
}

/** Certificates and a key that follow their files. A change that is not usable is only logged. */
export class TlsFiles {
  onChange: (() => void) | undefined;
  current: Credentials;
  /** The reading that was last taken or refused. */
  private judged: Reading;

  private constructor(
    private readonly names: TlsFileNames,
    private readonly host: TlsHost,
    private latest: Reading,
  ) {
    this.current = this.credentialsOf(latest);
    this.judged = latest;
    const timer = setInterval(() => this.poll(), POLL_MS).unref();
    host.onClose(() => clearInterval(timer));
  }

  /** Rejects with an `InputError`. */
  static async open(names: TlsFileNames, host: TlsHost): Promise<TlsFiles> {
    return new TlsFiles(names, host, await read(names, host));
  }

  private async poll(): Promise<void> {
    const reading = await read(this.names, this.host);
    // A file that is being written may look whole, as a chain does between two certificates.
    const hasSettled = isDeepStrictEqual(reading, this.latest);
    this.latest = reading;
    if (!hasSettled || isDeepStrictEqual(reading, this.judged)) return;
    this.judged = reading;
    const { logger } = this.host;
    try {
      this.current = this.credentialsOf(reading);
      this.onChange?.();
      logger.info(this.names, "Reloaded the TLS files.");
    } catch (error) {
      const reason = error instanceof InputError ? error.problems[0]?.message : messageOf(error);
      logger.error({ reason }, "The changed TLS files cannot be used, so the earlier ones stay.");
    }
  }

  private credentialsOf(reading: Reading): Credentials {
    const { names } = this;
    const faultIn = (setting: Setting, fault: string): InputError => {
      const message = `"${names[setting]}" (tls.${setting}) ${fault}.`;
      return new InputError({ message, place: this.host.placeOf(setting) });
    };
    const parse = <Value>(setting: Setting, from: (pem: string) => Value): Value | undefined => {
      const file = reading[setting];
      if (file?.fault) throw faultIn(setting, file.fault);
      try {
        return file && from(file.text);
      } catch (error) {
        throw faultIn(setting, messageOf(error));
      }
    };
    parse("ca_file", readCertificates);
    const [own] = parse("cert_file", readCertificates) ?? [];
    const key = parse("key_file", readPrivateKey);
    if (key && !own?.checkPrivateKey(key)) {
      throw faultIn("key_file", `is not the key of the first certificate in "${names.cert_file}"`);
    }
    if (own && Date.parse(own.validTo) < Date.now()) {
      this.host.logger.warn(`The certificate in "${names.cert_file}" expired on ${own.validTo}.`);
    }
    const { ca_file, cert_file, key_file } = reading;
    const pem = { ca: ca_file?.text, cert: cert_file?.text, key: key_file?.text };
    try {
      return { pem, context: createSecureContext(pem) };
    } catch (error) {
      throw faultIn(own ? "cert_file" : "ca_file", `is refused by OpenSSL: ${messageOf(error)}`);
    }
  }
}

async function read(names: TlsFileNames, { resolvePath }: TlsHost): Promise<Reading> {
  const reading: Reading = {};
  for (const setting of SETTINGS) {
    const name = names[setting];
    if (!name) continue;
    reading[setting] = await readFile(resolvePath(name), "utf8").then(
      (text) => ({ text }),
      ({ code }) => ({ text: "", fault: UNREADABLE[code] ?? `cannot be read (${code})` }),
    );
  }
  return reading;
}
