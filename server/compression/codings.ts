import type { Transform } from "node:stream";
import * as zlib from "node:zlib";
import { parseMediaType } from "../http/media-type.js";

/** One value of `Content-Encoding`. */
export interface Coding {
  readonly name: string;
  /** About what an encoder takes. */
  readonly bytes: number;
  createEncoder(): Transform;
}

const KB = 1024;

// Node has zstd from 22.15 on.
const { createZstdCompress, constants } = zlib as typeof zlib & {
  createZstdCompress?(options: object): Transform;
  constants: { ZSTD_c_windowLog: number; ZSTD_e_flush: number };
};

function zstd(bytes: number, windowLog: number, options?: object): Coding[] {
  if (!createZstdCompress) return [];
  const params = { [constants.ZSTD_c_windowLog]: windowLog };
  return [{ name: "zstd", bytes, createEncoder: () => createZstdCompress({ params, ...options }) }];
}

function brotli(bytes: number, quality: number, windowLog: number, options?: object): Coding {
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: quality,
    [constants.BROTLI_PARAM_LGWIN]: windowLog,
  };
  const createEncoder = (): Transform => zlib.createBrotliCompress({ params, ...options });
  return { name: "br", bytes, createEncoder };
}

function gzip(bytes: number, options?: zlib.ZlibOptions): Coding {
  return { name: "gzip", bytes, createEncoder: () => zlib.createGzip(options) };
}

/** The best first. Brotli's default quality is meant for files that are compressed once. */
export const FOR_ANSWERS = [...zstd(1536 * KB, 18), brotli(1792 * KB, 4, 18), gzip(300 * KB)];

/** An encoder lasts as long as its stream, so the smallest is first. Each write is flushed. */
export const FOR_STREAMS = [
  gzip(72 * KB, { windowBits: 13, memLevel: 5, chunkSize: 4 * KB, flush: constants.Z_SYNC_FLUSH }),
  brotli(384 * KB, 2, 14, { flush: constants.BROTLI_OPERATION_FLUSH }),
  ...zstd(900 * KB, 14, { flush: constants.ZSTD_e_flush }),
];

/** The coding that `Accept-Encoding` rates highest, or the first of equals. */
export function chooseCoding(header: string, codings: readonly Coding[]): Coding | undefined {
  const ratings = new Map<string, number>();
  for (const { name, parameters } of header.split(",").map(parseMediaType)) {
    ratings.set(name === "x-gzip" ? "gzip" : name, Number(parameters.get("q") ?? 1) || 0);
  }
  const rate = ({ name }: Coding): number => ratings.get(name) ?? ratings.get("*") ?? 0;
  const best = Math.max(...codings.map(rate));
  if (best <= 0 || best < (ratings.get("identity") ?? 0)) return undefined;
  return codings.find((coding) => rate(coding) === best);
}
