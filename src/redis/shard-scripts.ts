// The scripts on one shard. KEYS are its head, keys and markers, or as many of them as the script needs. ARGV starts
// with the name's seed and the caller's epoch. An error rolls nothing back, so every check comes before a key changes.

import { PIECE_BYTES, PIECE_KEYS, TOTAL_BASE } from "./layout.js";
import { HELPERS, INFO, PRUNED_AT_ONCE, REFUSE_EVICTION } from "./lua.js";
import { Script } from "./send.js";

const READ_HEAD = `
local head = redis.call('HMGET', KEYS[1], 'seed', 'epoch', 'longest', 'high', 'low')
local isLost = head[1] ~= ARGV[1]
local isBehind = not isLost and tonumber(head[2]) < tonumber(ARGV[2])
`;

/** Up to this many bytes, the length of keys makes no difference to the size of a scan's pages. */
const SHORT_KEY = Math.floor(PIECE_BYTES / PIECE_KEYS) - 1;

// Redis drops an empty set, so missing keys alone prove nothing. A `longest` that ends in .5 promises a key longer than
// that. A field of its own would not do: the first release deletes keys without knowing of the promise, but it
// overwrites `longest` when it is given a longer key, and so takes the promise back.
const CHECK_HEAD = `${READ_HEAD}
if isLost then return {'lost'} end
local longest = tonumber(head[3])
if not isBehind and longest > 0 and redis.call('PTTL', KEYS[2]) == -2 then
  if longest % 1 > 0 or head[4] ~= '0' or head[5] ~= '0' then return {'emptied'} end
  ${REFUSE_EVICTION}
end
`;

/** After adding keys, of which the longest has `given` bytes. Among short keys, any one keeps the promise. */
const PROMISE_KEY = `
local promise = longest
if math.max(longest, given) <= ${SHORT_KEY} then promise = 0.5 elseif given >= longest then promise = given - 0.5 end
if promise ~= longest then redis.call('HSET', KEYS[1], 'longest', promise) end`;

const WRITE_HEAD = `
redis.call('HSET', KEYS[1], 'seed', ARGV[1], 'epoch', ARGV[2], 'longest', '0', 'high', '0', 'low', '0')`;

/** Checks the shard and its server. It creates the head if the name is not ready, which is the third argument. */
export const PREPARE: Script = new Script(`${REFUSE_EVICTION}
if ARGV[3] ~= '1' and redis.call('HLEN', KEYS[1]) == 0 and redis.call('PTTL', KEYS[2]) == -2 then ${WRITE_HEAD} end
${CHECK_HEAD}
return {'ok'}
`);

export const WIPE: Script = new Script(`${READ_HEAD}
if isLost or isBehind then
  -- A server that is out of memory allows UNLINK, and after it any other write.
  redis.call('UNLINK', KEYS[2], KEYS[3])
  ${WRITE_HEAD}
end
return {'ok'}
`);

/**
 * Around `apply`, which reads `batch` and sets `reply`. The arguments are a marker's start, a length and a piece.
 * `afterwards` follows the marker, so the piece counts as applied even if that fails.
 */
function writing(apply: string, afterwards: string = ""): Script {
  return new Script(`${HELPERS}${CHECK_HEAD}
if isBehind then return {'behind'} end
if head[2] ~= ARGV[2] then return {'cleared'} end
local marker, given = ARGV[3], tonumber(ARGV[4])
local now, deadline = clock(), struct.unpack('>d', marker)
if now >= deadline then return {'late'} end
local found = redis.call('ZRANGEBYLEX', KEYS[3], '[' .. marker, '+', 'LIMIT', 0, 1)[1]
if found and string.sub(found, 1, #marker) == marker then return {'ok', string.sub(found, #marker + 1)} end

-- Keys without their marker would be applied again, so an ACL must refuse its commands now. XX adds nothing.
redis.call('ZADD', KEYS[3], 'XX', 0, marker)
local hasMarkers = keepUntil(KEYS[3], deadline, now)
-- They may have been evicted, this piece's among them.
if not hasMarkers then ${REFUSE_EVICTION} end

local batch, reply = cmsgpack.unpack(ARGV[5]), ''
${apply}
redis.call('ZADD', KEYS[3], 0, marker .. reply)
if not hasMarkers then keepUntil(KEYS[3], deadline, now) end
${afterwards}
-- Big-endian doubles sort as their bytes do, so the expired markers come first.
local expired = redis.call('ZLEXCOUNT', KEYS[3], '-', '(' .. struct.pack('>d', now))
if expired > 0 then redis.call('ZREMRANGEBYRANK', KEYS[3], 0, math.min(expired, ${PRUNED_AT_ONCE}) - 1) end
return {'ok', reply}
`);
}

/** Sets `chosen` to the keys of `batch` whose membership is `wanted`, and `reply` to a bit for each key. */
function choosing(wanted: 0 | 1): string {
  return `
local members = redis.call('SMISMEMBER', KEYS[2], unpack(batch))
local chosen, count, bytes = {}, 0, {}
for first = 1, #batch, 8 do
  local byte, weight = 0, 1
  for i = first, first + 7 do
    if members[i] == ${wanted} then
      count = count + 1
      chosen[count] = batch[i]
      byte = byte + weight
    end
    weight = weight + weight
  end
  bytes[#bytes + 1] = byte
end
reply = string.char(unpack(bytes))`;
}

export const INSERT: Script = writing(
  `${choosing(0)}
if count > 0 then redis.call('SADD', KEYS[2], unpack(chosen)) end`,
  PROMISE_KEY,
);

export const DELETE: Script = writing(`${choosing(1)}
if count > 0 then
  -- The promise of a key is taken back before that key may go.
  if count == redis.call('SCARD', KEYS[2]) then
    redis.call('HSET', KEYS[1], 'longest', '0')
  elseif longest > ${SHORT_KEY} and given > longest then
    redis.call('HSET', KEYS[1], 'longest', math.ceil(longest))
  end
  redis.call('SREM', KEYS[2], unpack(chosen))
end`);

/** With a sixth argument it only checks. */
export const ADD: Script = writing(
  `
local keys = {}
for i = 1, #batch / 2 do keys[i] = batch[2 * i - 1] end
local counts = redis.call('HMGET', KEYS[2], unpack(keys))
local high, low = 0, tonumber(head[5])
for i = 1, #keys do
  local amount = batch[2 * i]
  -- A sum that was rounded is 2^53 or more, so none slips through.
  local sum = (counts[i] or 0) + amount
  if math.abs(sum) >= 2^53 then return {'overflow', keys[i]} end
  batch[2 * i] = digits(sum)
  high, low = high + math.floor(amount / ${TOTAL_BASE}), low + amount % ${TOTAL_BASE}
end
high = high + math.floor(low / ${TOTAL_BASE}) + head[4]
if math.abs(high) >= 2^53 then return {'heavy'} end
if ARGV[6] then return {'ok', ''} end
redis.call('HSET', KEYS[2], unpack(batch))
redis.call('HSET', KEYS[1], 'high', digits(high), 'low', digits(low % ${TOTAL_BASE}))`,
  PROMISE_KEY,
);

/** A shard that a `clear()` has yet to reach gives no results, which stands for empty. */
function reading(read: string): Script {
  return new Script(`${CHECK_HEAD}
if isBehind then return {'ok'} end
${read}
`);
}

export const HAS: Script = reading(`
local batch, reply = cmsgpack.unpack(ARGV[3])
${choosing(1)}
return {'ok', reply}`);

export const GET: Script = reading(`
local counts = redis.call('HMGET', KEYS[2], unpack((cmsgpack.unpack(ARGV[3]))))
for i = 1, #counts do counts[i] = counts[i] or '0' end
return {'ok', table.concat(counts, ',')}`);

/** The third argument is the command that measures. */
export const SIZE: Script = reading("return {'ok', tostring(redis.call(ARGV[3], KEYS[2]))}");

export const TOTAL: Script = reading("return {'ok', head[4], head[5]}");

/**
 * One page, from a command, a cursor and, for a counter, perhaps a count to exceed. Returns the server process's id,
 * the next cursor, and the keys, each with its count if it has one.
 */
export const SCAN: Script = reading(`${INFO}
local count = math.min(${PIECE_KEYS}, math.ceil(${PIECE_BYTES} / (longest + 1)))
local cursor, page = unpack(redis.call(ARGV[3], KEYS[2], ARGV[4], 'COUNT', count))
local reply, floor = {'ok', info('server', 'run_id'), cursor}, tonumber(ARGV[5])
for i = 1, #page do
  if not floor or tonumber(page[i + i % 2]) > floor then reply[#reply + 1] = page[i] end
end
return reply`);
