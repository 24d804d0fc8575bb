const READ_CLOCK = `
    local time = redis.call("TIME")
    local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

/** Lua, so that each of these is one round trip and no other replica can come between its steps. */
export const SCRIPTS = {
  // KEYS: the counters. ARGV: limit, window and amount for each. Returns nil or {index, wait}.
  takeQuotas: `
    local shortfall
    for i, key in ipairs(KEYS) do
      local taken = tonumber(redis.call("GET", key) or 0)
      if taken + tonumber(ARGV[3 * i]) > tonumber(ARGV[3 * i - 2]) then
        local wait = redis.call("PTTL", key)
        if wait < 0 then wait = tonumber(ARGV[3 * i - 1]) end
        if not shortfall or wait > shortfall[2] then shortfall = { i - 1, wait } end
      end
    end
    if shortfall then return shortfall end
    for i, key in ipairs(KEYS) do
      redis.call("INCRBY", key, ARGV[3 * i])
      if redis.call("PTTL", key) < 0 then redis.call("PEXPIRE", key, ARGV[3 * i - 1]) end
    end`,

  // KEYS: any key, which picks the node of a cluster whose clock is read.
  now: `${READ_CLOCK}
    return now`,

  // KEYS: a tag's marker, which holds the time of its last invalidation; its index; and the index of
  // its stale entries, to which this moves the former, so that new entries cannot hold up their
  // removal. ARGV: how long the marker is kept, and the time. That comes from `now`, since the clocks
  // of a cluster's nodes differ. Returns how many are stale.
  mark: `
    if tonumber(redis.call("GET", KEYS[1]) or -1) <= tonumber(ARGV[2]) then
      redis.call("SET", KEYS[1], ARGV[2], "PX", ARGV[1])
    end
    if redis.call("EXISTS", KEYS[2]) == 1 and redis.call("RENAMENX", KEYS[2], KEYS[3]) == 0 then
      local ttl = math.max(redis.call("PTTL", KEYS[2]), redis.call("PTTL", KEYS[3]))
      redis.call("ZUNIONSTORE", KEYS[3], 2, KEYS[2], KEYS[3])
      redis.call("PEXPIRE", KEYS[3], ttl)
      redis.call("UNLINK", KEYS[2])
    end
    return redis.call("ZCARD", KEYS[3])`,

  // KEYS: each entry's key, then the index and the marker of each of its tags. ARGV: when the values
  // were read, if known, and how long markers are kept; then each entry's value, TTL and tag count.
  // An index is scored by expiry, so that it can shed the entries that have expired.
  setEntries: `${READ_CLOCK}
    local readAt = tonumber(ARGV[1]) or math.huge
    if now - readAt >= tonumber(ARGV[2]) then return end
    local k = 1
    for a = 3, #ARGV, 3 do
      local ttl, last = tonumber(ARGV[a + 1]), k + 2 * tonumber(ARGV[a + 2])
      local stale = false
      for t = k + 2, last, 2 do
        stale = stale or tonumber(redis.call("GET", KEYS[t]) or -1) >= readAt
      end
      if not stale then
        for t = k + 1, last, 2 do
          redis.call("ZREMRANGEBYSCORE", KEYS[t], 0, now - 1000)
          redis.call("ZADD", KEYS[t], now + ttl, KEYS[k])
          if redis.call("PTTL", KEYS[t]) < ttl then redis.call("PEXPIRE", KEYS[t], ARGV[a + 1]) end
        end
        redis.call("SET", KEYS[k], ARGV[a], "PX", ARGV[a + 1])
      end
      k = last + 1
    end`,

  // KEYS: an index. ARGV: how many to remove. Returns {removed, left in the index}.
  removeTagged: `
    local popped = redis.call("ZPOPMIN", KEYS[1], ARGV[1])
    local removed = 0
    for i = 1, #popped, 2 do removed = removed + redis.call("UNLINK", popped[i]) end
    return { removed, redis.call("ZCARD", KEYS[1]) }`,
} as const;

/** The number of keys, the keys, and then the other arguments. */
type ScriptArguments = readonly (string | number)[];

/** The methods that ioredis makes of the scripts. */
export interface Scripts {
  takeQuotas(args: ScriptArguments): Promise<[index: number, wait: number] | null>;
  now(args: ScriptArguments): Promise<number>;
  mark(args: ScriptArguments): Promise<number>;
  setEntries(args: ScriptArguments): Promise<null>;
  removeTagged(args: ScriptArguments): Promise<[removed: number, left: number]>;
}
