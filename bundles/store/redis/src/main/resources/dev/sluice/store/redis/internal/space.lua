-- One space of a store. Each call is one operation, named by its first argument, and is atomic.
local values, order, expiry, usage = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local function read(key)
  local expires = redis.call('ZSCORE', expiry, key)
  return (not expires or tonumber(expires) > now) and redis.call('HGET', values, key)
end

local function size(key)
  return redis.call('HEXISTS', values, key) == 1 and #key + redis.call('HSTRLEN', values, key) or 0
end

-- Over maxmemory, Redis judges a script by its first write: it refuses INCRBY and allows HDEL.
local function remove(key)
  local freed = size(key)
  redis.call('HDEL', values, key)
  redis.call('INCRBY', usage, string.format('%d', -freed))
  redis.call('ZREM', order, key)
  redis.call('ZREM', expiry, key)
end

-- Keys are printable ASCII, so none of them holds byte 127.
local function under(prefix, from, limit)
  return redis.call('ZRANGEBYLEX', order, '[' .. from, '(' .. prefix .. '\127', 'LIMIT', 0, limit)
end

local operations = {}

function operations.get()
  return read(ARGV[2])
end

-- Gives the key to go on from or '', then keys and values in turn.
function operations.list()
  local most, room, page = tonumber(ARGV[4]), tonumber(ARGV[5]), {''}
  for i, key in ipairs(under(ARGV[2], ARGV[3], most + 1)) do
    local value = i <= most and read(key)
    if i > most or (value and #page > 1 and #value > room) then
      page[1] = key
      break
    elseif value then
      room = room - #value
      page[#page + 1] = key
      page[#page + 1] = value
    end
  end
  return page
end

-- Takes the quota, then four arguments for each expectation or change: kind, key, value, expiry.
function operations.commit()
  local quota, sizes = tonumber(ARGV[2]), {}
  for i = 3, #ARGV, 4 do
    local kind, key = ARGV[i], ARGV[i + 1]
    if (kind == 'is' and read(key) ~= ARGV[i + 2]) or (kind == 'absent' and read(key)) then
      return 'CONFLICT'
    elseif kind == 'put' or kind == 'delete' then
      sizes[key] = kind == 'put' and #key + #ARGV[i + 2] or 0
    elseif kind == 'clear' then
      for _, stored in ipairs(under(key, key, -1)) do sizes[stored] = 0 end
      for touched in pairs(sizes) do
        if touched:sub(1, #key) == key then sizes[touched] = 0 end
      end
    end
  end
  -- Redis cannot undo, so the quota is judged before anything is written.
  local growth = 0
  for key, bytes in pairs(sizes) do growth = growth + bytes - size(key) end
  if tonumber(redis.call('GET', usage) or 0) + growth > quota then return 'FULL' end
  -- A first write that changes nothing lets a full Redis refuse the batch.
  if growth > 0 then redis.call('INCRBY', usage, 0) end

  for key in pairs(sizes) do remove(key) end
  for i = #ARGV - 3, 3, -4 do
    local key = ARGV[i + 1]
    if ARGV[i] == 'put' and sizes[key] > 0 then
      redis.call('HSET', values, key, ARGV[i + 2])
      redis.call('ZADD', order, 0, key)
      if ARGV[i + 3] ~= '' then redis.call('ZADD', expiry, ARGV[i + 3], key) end
      redis.call('INCRBY', usage, sizes[key])
      sizes[key] = 0
    end
  end
  return 'COMMITTED'
end

function operations.sweep()
  local expired = redis.call('ZRANGEBYSCORE', expiry, '-inf', now, 'LIMIT', 0, ARGV[2])
  for _, key in ipairs(expired) do remove(key) end
  return #expired
end

return operations[ARGV[1]]()
