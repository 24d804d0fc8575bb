import { z } from "zod";
import { positiveDuration } from "../../common/config/units.js";

export const redisSchema = z
  .strictObject({
    url: z
      .string()
      .refine((url) => url === "" || isRedisUrl(url), {
        error: "expected a redis:// or rediss:// URL, with any password percent-encoded",
      })
      .describe(
        "Such as `redis://user:password@host:6379/0`, or `rediss://` for TLS. Empty is off.",
      ),
    key_prefix: z
      .string()
      .default("sennit:")
      .describe(
        "Starts every key and channel. Processes share state when their prefixes are equal.",
      ),
    timeout: positiveDuration
      .prefault("500ms")
      .describe("How long a request waits for Redis before it goes on without."),
  })
  .describe("Shares rate limits, persisted queries and the entity cache between replicas.");

export type RedisConfig = z.infer<typeof redisSchema>;

function isRedisUrl(text: string): boolean {
  try {
    // The client decodes the credentials, and throws on a stray "%".
    const { username, password } = new URL(text);
    decodeURIComponent(`${username}:${password}`);
    return /^rediss?:\/\//.test(text);
  } catch {
    return false;
  }
}
