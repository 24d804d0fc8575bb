-- Sends the bodies of a file in turn for some seconds, then waits for every answer. Were it to hang
-- up instead, a slow gateway would be charged for work that no counted answer shows.
local ffi = require("ffi")
ffi.cdef([[
  typedef struct { long seconds; long nanoseconds; } bench_time;
  int clock_gettime(int clock, bench_time *time);
]])
local MONOTONIC, FOREVER = 1, 3600000
local time = ffi.new("bench_time")

local function now()
  ffi.C.clock_gettime(MONOTONIC, time)
  return tonumber(time.seconds) + tonumber(time.nanoseconds) / 1e9
end

local bodies, prepared, tokens = {}, {}, {}
local built, sent, answered, failed = 0, 0, 0, 0
local deadline, marker, prefix, firstToken

function init(args)
  deadline, marker, prefix = now() + tonumber(args[2]), args[3], args[4]
  firstToken = tonumber(args[6])
  for token in io.lines(args[5]) do table.insert(tokens, "Bearer " .. token) end
  for body in io.lines(args[1]) do
    table.insert(bodies, body)
    if not body:find(marker, 1, true) then prepared[#bodies] = wrk.format("POST", nil, nil, body) end
  end
end

function request()
  local index = built % #bodies + 1
  built = built + 1
  if #tokens > 0 then
    wrk.headers["authorization"] = tokens[(firstToken + built) % #tokens + 1]
    return wrk.format("POST", nil, nil, bodies[index])
  end
  return prepared[index] or wrk.format("POST", nil, nil, (bodies[index]:gsub(marker, prefix .. built)))
end

-- wrk calls this before each request.
function delay()
  if now() < deadline then
    sent = sent + 1
    return 0
  end
  if answered == sent then
    io.write(string.format("drained %d %d\n", answered, failed))
    io.flush()
  end
  return FOREVER
end

function response(status, _, body)
  answered = answered + 1
  if status ~= 200 or body:find('"errors"', 1, true) then failed = failed + 1 end
end

function done(_, latency)
  io.write(string.format("latency %d %d\n", latency:percentile(50), latency:percentile(99)))
end
