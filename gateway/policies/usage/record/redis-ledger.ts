import type { Logger } from "../../../../common/logger.js";
import type { RedisConfig } from "../../../../server/redis/redis-config.js";
import { RedisKeyspace } from "../../../../server/redis/redis-keyspace.js";
import {
  type Batch,
  type Contents,
  DAY_MS,
  dayOf,
  ID_MARK,
  type Ledger,
  type LedgerLimits,
  OTHER_CLIENT,
  rowOf,
} from "./ledger.js";

const SCRIPTS = {
  // KEYS: the operations by id, with their total "bytes"; the last day on which each was used; and
  // the day's counts by row, with its "from" and "to". ARGV: the batch with the limits, as JSON.
  addUsage: `
    local operations, used, counts, batch = KEYS[1], KEYS[2], KEYS[3], cjson.decode(ARGV[1])
    local expired = redis.call("ZRANGEBYSCORE", used, 0, batch.firstDay - 1, "LIMIT", 0, 500)
    for _, id in ipairs(expired) do
      redis.call("HINCRBY", operations, "bytes", 0 - redis.call("HSTRLEN", operations, id))
      redis.call("HDEL", operations, id)
      redis.call("ZREM", used, id)
    end
    for id, json in pairs(batch.operations) do
      local bytes = redis.call("HINCRBY", operations, "bytes", 0)
      if bytes + #json <= batch.operationBytes and redis.call("HSETNX", operations, id, json) == 1 then
        redis.call("HINCRBY", operations, "bytes", #json)
        redis.call("ZADD", used, batch.day, id)
      end
    end

    local from, to = unpack(redis.call("HMGET", counts, "from", "to"))
    if not from or tonumber(batch.from) < tonumber(from) then redis.call("HSET", counts, "from", batch.from) end
    if not to or tonumber(batch.to) > tonumber(to) then redis.call("HSET", counts, "to", batch.to) end
    local uncounted = {}
    for index, row in ipairs(batch.rows) do
      local key, isOperation = row[1] .. " " .. row[2], string.sub(row[1], 1, 1) == "${ID_MARK}"
      local fits = row[2] == batch.otherClient or redis.call("HEXISTS", counts, key) == 1
        or redis.call("HLEN", counts) - 2 < batch.rowsPerDay
      if fits and (not isOperation or redis.call("HEXISTS", operations, row[1]) == 1) then
        redis.call("HINCRBY", counts, key, row[3])
        if isOperation then redis.call("ZADD", used, batch.day, row[1]) end
      else
        uncounted[#uncounted + 1] = index - 1
      end
    end
    for _, key in ipairs(KEYS) do redis.call("PEXPIRE", key, batch.lifetime) end
    return uncounted`,
};

interface Scripts {
  addUsage(args: readonly (string | number)[]): Promise<number[]>;
}

/** The ledger of all replicas. Its keys have one hash tag, so that a cluster keeps them together. */
export class RedisLedger implements Ledger {
  private readonly redis: RedisKeyspace<Scripts>;
  private readonly prefix: string;

  constructor(
    config: RedisConfig,
    private readonly limits: LedgerLimits,
    logger: Logger,
  ) {
    this.redis = new RedisKeyspace<Scripts>(config, logger, SCRIPTS);
    this.prefix = `${config.key_prefix}{usage}:`;
  }

  connect(): Promise<void> {
    return this.redis.connect();
  }

  add(batch: Batch): Promise<number[]> {
    const day = dayOf(batch.to);
    const { days } = this.limits;
    const keys = ["operations", "used", day].map((name) => this.prefix + name);
    // As text, since Lua would write a number this long with an exponent.
    const times = { from: `${batch.from}`, to: `${batch.to}`, lifetime: `${(days + 1) * DAY_MS}` };
    const input = {
      ...batch,
      ...this.limits,
      ...times,
      day,
      firstDay: day - days,
      otherClient: OTHER_CLIENT,
    };
    return this.redis.attempt(
      (client) => client.addUsage([keys.length, ...keys, JSON.stringify(input)]),
      unavailable,
    );
  }

  async read(): Promise<Contents> {
    const today = dayOf(Date.now());
    const days: Contents["days"] = [];
    for (let day = today - this.limits.days; day <= today; day++) {
      const { from, to, ...counts } = await this.readHash(day);
      const rows = Object.entries(counts).map(([key, count]) => rowOf(key, Number(count)));
      if (from && to) days.push({ day, from: Number(from), to: Number(to), rows });
    }
    // Last, so that it has the operation of every row.
    const { bytes: _bytes, ...operations } = await this.readHash("operations");
    return { operations, days };
  }

  async close(): Promise<void> {
    this.redis.close();
  }

  /** In pieces, so that Redis goes on serving requests. */
  private async readHash(name: string | number): Promise<Record<string, string>> {
    const hash: Record<string, string> = {};
    let cursor = "0";
    do {
      const [next, flat] = await this.redis.attempt(
        (client) => client.hscan(this.prefix + name, cursor, "COUNT", 500),
        unavailable,
      );
      for (let at = 0; at < flat.length; at += 2) hash[flat[at] ?? ""] = flat[at + 1] ?? "";
      cursor = next;
    } while (cursor !== "0");
    return hash;
  }
}

function unavailable(): never {
  throw new Error("Redis is not available.");
}
