import { z } from "zod";
import { positiveDuration } from "../../common/config/units.js";

const nodeAddress = z
  .string()
  .refine((text) => /^[^/@?#]+:\d+$/.test(text) && URL.canParse(`redis://${text}`), {
    error: "expected a host and a port, such as redis-2:6379",
  });

const sentinelSchema = z.strictObject({
  primary: z.string().min(1).describe("The name under which the Sentinels monitor the primary."),
  username: z.string().optional().describe("The Sentinels' own user, if they have one."),
  password: z.string().optional().describe("The Sentinels' own password, if they have one."),
});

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
    other_nodes: z
      .array(nodeAddress)
      .default([])
      .describe("More nodes of the cluster, or more Sentinels, each as `host:port`."),
    sentinel: sentinelSchema
      .optional()
      .describe("Set this if `url` and `other_nodes` are the addresses of Sentinels."),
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
