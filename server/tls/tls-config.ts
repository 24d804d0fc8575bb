import { z } from "zod";

export interface TlsFileNames {
  readonly ca_file?: string | undefined;
  readonly cert_file?: string | undefined;
  readonly key_file?: string | undefined;
}

const KEY = "The certificate's private key in PEM, without a passphrase.";
const UNPAIRED = { error: 'expected both "cert_file" and "key_file", or neither' };

function isPaired({ cert_file, key_file }: TlsFileNames): boolean {
  return Boolean(cert_file) === Boolean(key_file);
}

/** Towards clients. */
export const serverTlsSchema = z
  .strictObject({
    cert_file: z
      .string()
      .describe("The server's certificate in PEM, followed by any intermediates. Empty is off."),
    key_file: z.string().describe(KEY),
  })
  .refine(isPaired, UNPAIRED)
  .describe(
    "Serves HTTPS, with HTTP/2. The files are read again when they change. Off unless set.",
  );

/** Towards a subgraph. */
export const clientTlsSchema = z
  .strictObject({
    ca_file: z
      .string()
      .optional()
      .describe("The authorities to trust, in PEM, in place of Node's own. Empty is Node's own."),
    cert_file: z
      .string()
      .optional()
      .describe("A client certificate in PEM, followed by any intermediates. Empty is none."),
    key_file: z.string().optional().describe(KEY),
  })
  .refine(isPaired, UNPAIRED)
  .describe("For a subgraph with an https URL. The files are read again when they change.");
