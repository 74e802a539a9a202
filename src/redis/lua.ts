// Lua that the scripts share. Each script returns a list of strings: "ok" and its results, or the word for a refusal.

/** The most expired claims or markers that one write removes. It adds just one, so this catches up. */
export const PRUNED_AT_ONCE = 100;

export const HELPERS = `
-- Lua's own conversion keeps only 14 digits.
local function digits(number)
  return string.format('%.0f', number)
end

local function clock()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- Tells whether the key exists.
local function keepUntil(key, time, now)
  local left = redis.call('PTTL', key)
  if left < time - now then redis.call('PEXPIREAT', key, digits(time)) end
  return left ~= -2
end
`;

/** Hosted servers often forbid CONFIG, and seldom INFO. Where both are forbidden, each field reads as empty. */
export const INFO = `
local function info(section, field)
  local text = redis.pcall('INFO', section)
  return type(text) == 'string' and string.match(text, '\\n' .. field .. ':(%S+)') or ''
end
`;

export const REFUSE_EVICTION = `${INFO}
local policy = info('memory', 'maxmemory_policy')
if policy ~= '' and policy ~= 'noeviction' and info('memory', 'maxmemory') ~= '0' then return {'evicts', policy} end
`;
