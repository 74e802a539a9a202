// The scripts on a name's own slot. KEYS are its settings, ids and expiries, or the first alone. ARGV starts with the
// five settings that never change.

import { HELPERS, PRUNED_AT_ONCE, REFUSE_EVICTION } from "./lua.js";
import { Script } from "./send.js";

const FIXED = "'format', 'kind', 'by', 'shards', 'seed'";

/** Every call starts with this, and the policy may have changed since the last. */
const CHECK_SETTINGS = `${REFUSE_EVICTION}
local settings = redis.call('HMGET', KEYS[1], ${FIXED}, 'epoch', 'ready', 'reach')
for i = 1, 5 do
  if settings[i] ~= ARGV[i] then return {'gone'} end
end
local epoch, ready, reach = settings[6], settings[7], settings[8]
`;

/** Creates the settings unless they exist, and returns the five. */
export const OPEN: Script = new Script(`${REFUSE_EVICTION}
if redis.call('HLEN', KEYS[1]) == 0 then
  redis.call('HSET', KEYS[1], 'format', ARGV[1], 'kind', ARGV[2], 'by', ARGV[3], 'shards', ARGV[4], 'seed', ARGV[5],
    'epoch', '0', 'ready', '0', 'reach', '0')
end
local settings = redis.call('HMGET', KEYS[1], ${FIXED})
for i = 1, 5 do settings[i] = settings[i] or '' end
return {'ok', unpack(settings)}
`);

export const CHECK: Script = new Script(`${CHECK_SETTINGS}
return {'ok', epoch, ready}
`);

export const MARK_READY: Script = new Script(`${CHECK_SETTINGS}
redis.call('HSET', KEYS[1], 'ready', '1')
return {'ok'}
`);

/** Returns the epoch, the reach, and the claim's expiry and token. */
export const CLAIM: Script = new Script(`${HELPERS}${CHECK_SETTINGS}
local id, digest, token, lifetime, largest = unpack(ARGV, 6)
local now = clock()
local claim = redis.call('HGET', KEYS[2], id)
if claim and struct.unpack('>d', claim, #digest + 1) > now then
  if string.sub(claim, 1, #digest) ~= digest then return {'taken'} end
  return {'ok', epoch, reach, string.sub(claim, #digest + 1)}
end

local expired = redis.call('ZRANGEBYSCORE', KEYS[3], '-inf', digits(now), 'LIMIT', 0, ${PRUNED_AT_ONCE})
local expiry = now + lifetime
local stamp = struct.pack('>d', expiry) .. token
reach = digits(math.min(reach + largest, 2^53))
redis.call('HSET', KEYS[1], 'reach', reach)
redis.call('ZADD', KEYS[3], digits(expiry), id)
-- Before the claim, so that none is stored where an ACL forbids keeping it.
keepUntil(KEYS[3], expiry, now)
redis.call('HSET', KEYS[2], id, digest .. stamp)
keepUntil(KEYS[2], expiry, now)
for _, old in ipairs(expired) do
  if old ~= id then
    redis.call('HDEL', KEYS[2], old)
    redis.call('ZREM', KEYS[3], old)
  end
end
return {'ok', epoch, reach, stamp}
`);

/** Ends the given epoch, and returns the present one. A resent command finds that epoch over, and does nothing. */
export const END_EPOCH: Script = new Script(`${HELPERS}${CHECK_SETTINGS}
if epoch == ARGV[6] then
  epoch = digits(epoch + 1)
  -- A server that is out of memory allows UNLINK, and after it any other write.
  redis.call('UNLINK', KEYS[3])
  redis.call('HSET', KEYS[1], 'epoch', epoch, 'reach', '0')
  -- Last, so that the ids are never forgotten while what their calls wrote stays.
  redis.call('UNLINK', KEYS[2])
end
return {'ok', epoch}
`);
