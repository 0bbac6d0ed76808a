-- A Wireshark dissector for fairnet's packets, which it knows on any UDP port by their magic number.
--
--   wireshark -X lua_script:deploy/wireshark/fairnet.lua CAPTURE
--
-- docs/wire.md has the layout.

local MAGIC, NEWEST_VERSION, FIXED_SIZE = 0xfa124e, 2, 72
local CHECKED_FROM = 8
local TYPES = { "Forward", "Feedback", "Call", "Greeting", "Notice", [8] = "Waiting" }
local GREETING = 4
local HAS_TRANSFER, TRANSFER_SIZE = 0x8000, 16
local HAS_WEIGHT, WEIGHT_SIZE = 0x4000, 8
local HAS_TREE, SHAPE_SIZE = 0x2000, 2
local STANDINGS = { [0] = "Member", "Granted", "Returning", "Left out" }
local FLAGS = {
  { "ask", "Asks for an answer" },
  { "control", "Control packet" },
  { "last", "Last of its flow" },
  { "limited", "Limited (u-bit)" },
  { "congested", "Congestion bit" },
  { "payload", "Carries an IP packet" },
  { "wide", "Route has two bytes a hop" },
  { "outside", "Outside the ports' scheme" },
}
-- In a packet from outside the scheme, a flag may mean something else: always, or along with another flag.
local STAND_INS = {
  limited = { "markable", "May be marked (ECN)" },
  last = { "ip", "IP between hosts", with = "payload" },
}

local bits = bit or bit32
local fairnet = Proto("fairnet", "fairnet")
local fields = {
  magic = ProtoField.uint24("fairnet.magic", "Magic number", base.HEX),
  version = ProtoField.uint8("fairnet.version", "Version"),
  checksum = ProtoField.uint32("fairnet.checksum", "Header checksum (CRC-32C)", base.HEX),
  checksum_ok = ProtoField.bool("fairnet.checksum_ok", "Checksum matches"),
  flow = ProtoField.uint32("fairnet.flow", "Flow"),
  sequence = ProtoField.uint32("fairnet.sequence", "Sequence number"),
  incarnation = ProtoField.uint16("fairnet.incarnation", "Incarnation"),
  type = ProtoField.uint8("fairnet.type", "Type", base.DEC, TYPES),
  flags = ProtoField.uint8("fairnet.flags", "Flags", base.HEX),
  hop = ProtoField.uint8("fairnet.hop", "Hop"),
  hops = ProtoField.uint8("fairnet.hops", "Hops in the route"),
  extra_size = ProtoField.uint16("fairnet.extra_size", "Size of the scheme's own fields (bytes)", base.DEC, nil, HAS_TREE - 1),
  lateness = ProtoField.uint32("fairnet.lateness", "Lateness (ns)"),
  unforgiven = ProtoField.uint32("fairnet.unforgiven", "Unforgiven lateness (us)"),
  sent = ProtoField.uint32("fairnet.sent", "Source's clock (us)"),
  stamp = ProtoField.double("fairnet.stamp", "Stamped rate (bit/s)"),
  current = ProtoField.double("fairnet.current", "Current rate, CR (bit/s)"),
  minimum = ProtoField.double("fairnet.minimum", "Minimum rate, MR (bit/s)"),
  explicit = ProtoField.double("fairnet.explicit", "Explicit rate, ER (bit/s)"),
  due = ProtoField.uint32("fairnet.due", "Due to leave (ns, low bits)"),
  route = ProtoField.bytes("fairnet.route", "Route"),
  label = ProtoField.uint16("fairnet.route.label", "Link label"),
  parent = ProtoField.uint8("fairnet.route.parent", "Follows link (from 1, or 0 for the source)"),
  sink = ProtoField.bool("fairnet.route.sink", "Ends at a sink", 8, nil, 0x04),
  standing = ProtoField.uint8("fairnet.route.standing", "Standing", base.DEC, STANDINGS, 0x03),
  via = ProtoField.uint8("fairnet.route.via", "Answer came by link (from 0)"),
  extra = ProtoField.bytes("fairnet.extra", "Scheme's own fields"),
  weight = ProtoField.double("fairnet.weight", "Flow's weight"),
  transfer_bytes = ProtoField.uint64("fairnet.transfer.bytes", "Transfer's size, or in an answer the bytes received"),
  transfer_offset = ProtoField.uint64("fairnet.transfer.offset", "Transfer's bytes sent so far"),
  settings = ProtoField.string("fairnet.settings", "Sender's settings"),
  padding = ProtoField.bytes("fairnet.padding", "Padding"),
}
for position, flag in ipairs(FLAGS) do
  fields[flag[1]] = ProtoField.bool("fairnet.flags." .. flag[1], flag[2], 8, nil, bits.lshift(1, position - 1))
  local stand_in = STAND_INS[flag[1]]
  if stand_in then
    fields[stand_in[1]] = ProtoField.bool("fairnet.flags." .. stand_in[1], stand_in[2], 8, nil, bits.lshift(1, position - 1))
  end
end
fairnet.fields = fields

local damaged = ProtoExpert.new("fairnet.damaged", "Damaged header", expert.group.MALFORMED, expert.severity.WARN)
fairnet.experts = { damaged }

-- The fixed fields in order, with their sizes.
local LAYOUT = {
  { "magic", 3 }, { "version", 1 }, { "checksum", 4 }, { "flow", 4 }, { "sequence", 4 }, { "incarnation", 2 },
  { "type", 1 }, { "flags", 1 }, { "hop", 1 }, { "hops", 1 }, { "extra_size", 2 }, { "lateness", 4 },
  { "unforgiven", 4 }, { "sent", 4 }, { "stamp", 8 }, { "current", 8 }, { "minimum", 8 }, { "explicit", 8 },
  { "due", 4 },
}

---@type integer[]
local crc_table = {}
for byte = 0, 255 do
  local crc = byte
  for _ = 1, 8 do
    crc = bits.bxor(bits.rshift(crc, 1), bits.band(crc, 1) == 1 and 0x82f63b78 or 0)
  end
  crc_table[byte] = crc
end

---@param text string
---@return integer
local function crc32c(text)
  local crc = bits.bnot(0)
  for i = 1, #text do
    crc = bits.bxor(bits.rshift(crc, 8), crc_table[bits.band(bits.bxor(crc, text:byte(i)), 0xff)])
  end
  return bits.bnot(crc) % 0x100000000
end

---@param name string
---@param flags table<string, boolean>
---@return string
local function meaning(name, flags)
  local stand_in = flags.outside and STAND_INS[name]
  return stand_in and flags[stand_in.with or "outside"] and stand_in[1] or name
end

---@param packet Tvb
---@param tree TreeItem
---@return table<string, TvbRange> ranges
---@return table<string, boolean> flags
local function add_fixed(packet, tree)
  local ranges, flags, offset = {}, {}, 0
  for _, entry in ipairs(LAYOUT) do
    local name, size = entry[1], entry[2]
    ranges[name], offset = packet(offset, size), offset + size
    local item = tree:add(fields[name], ranges[name])
    if name == "flags" then
      for position, flag in ipairs(FLAGS) do
        flags[flag[1]] = ranges.flags:bitfield(8 - position) == 1
      end
      for _, flag in ipairs(FLAGS) do
        item:add(fields[meaning(flag[1], flags)], ranges.flags)
      end
    end
  end
  return ranges, flags
end

---@param ranges table<string, TvbRange>
---@param flags table<string, boolean>
---@return string
local function summary(ranges, flags)
  local text = string.format("%s flow=%d seq=%d hop=%d/%d", TYPES[ranges.type:uint()] or "Unknown",
    ranges.flow:uint(), ranges.sequence:uint(), ranges.hop:uint() + 1, ranges.hops:uint())
  for _, name in ipairs({ "stamp", "explicit" }) do
    if ranges[name]:float() ~= 0 then
      text = text .. string.format(" %s=%.4gMbit/s", name, ranges[name]:float() / 1e6)
    end
  end
  for _, flag in ipairs(FLAGS) do
    if flags[flag[1]] then
      text = text .. " [" .. meaning(flag[1], flags) .. "]"
    end
  end
  return text
end

---@param packet Tvb
---@return boolean
local function is_ours(packet)
  return packet:len() >= FIXED_SIZE and packet(0, 3):uint() == MAGIC
    and packet(3, 1):uint() >= 1 and packet(3, 1):uint() <= NEWEST_VERSION
end

---@param packet Tvb
---@param info Pinfo
---@param root TreeItem
---@return boolean recognised
local function dissect(packet, info, root)
  if not is_ours(packet) then
    return false
  end
  local tree = root:add(fairnet, packet())
  local ranges, flags = add_fixed(packet, tree)
  info.cols.protocol = "fairnet"
  info.cols.info = summary(ranges, flags)

  local label_size = flags.wide and 2 or 1
  local hops = ranges.hops:uint()
  local labels_end = FIXED_SIZE + hops * label_size
  local parts = ranges.version:uint() > 1 and bits.band(ranges.extra_size:uint(), HAS_TRANSFER + HAS_WEIGHT + HAS_TREE) or 0
  local route_end = labels_end + (bits.band(parts, HAS_TREE) > 0 and hops * SHAPE_SIZE + 1 or 0)
  local extra_end = route_end + ranges.extra_size:uint() - parts
  local weight_end = extra_end + (bits.band(parts, HAS_WEIGHT) > 0 and WEIGHT_SIZE or 0)
  local header_end = weight_end + (bits.band(parts, HAS_TRANSFER) > 0 and TRANSFER_SIZE or 0)
  local intact = header_end <= packet:len()
    and crc32c(packet:raw(CHECKED_FROM, header_end - CHECKED_FROM)) == ranges.checksum:uint()
  tree:add(fields.checksum_ok, ranges.checksum, intact):set_generated()
  if not intact then
    tree:add_proto_expert_info(damaged)
    info.cols.info:append(" [damaged]")
    return true
  end

  if ranges.type:uint() == GREETING then
    tree:add(fields.settings, packet(route_end, header_end - route_end))
    info.cols.info = "Greeting" .. (flags.ask and " [ask]" or "")
    return true
  end

  local route = tree:add(fields.route, packet(FIXED_SIZE, route_end - FIXED_SIZE))
  for hop = 0, hops - 1 do
    local link = route:add(fields.label, packet(FIXED_SIZE + hop * label_size, label_size))
    if route_end > labels_end then
      local shape = labels_end + hop * SHAPE_SIZE
      link:add(fields.parent, packet(shape, 1))
      link:add(fields.sink, packet(shape + 1, 1))
      link:add(fields.standing, packet(shape + 1, 1))
    end
  end
  if route_end > labels_end then
    route:add(fields.via, packet(route_end - 1, 1))
  end
  if extra_end > route_end then
    tree:add(fields.extra, packet(route_end, extra_end - route_end))
  end
  if weight_end > extra_end then
    tree:add(fields.weight, packet(extra_end, WEIGHT_SIZE))
  end
  if header_end > weight_end then
    tree:add(fields.transfer_bytes, packet(weight_end, 8))
    tree:add(fields.transfer_offset, packet(weight_end + 8, 8))
  end
  if packet:len() > header_end and flags.payload then
    Dissector.get("ip"):call(packet(header_end):tvb(), info, root)
  elseif packet:len() > header_end then
    tree:add(fields.padding, packet(header_end))
  end
  return true
end

---@param packet Tvb
---@param info Pinfo
---@param root TreeItem
---@return integer
function fairnet.dissector(packet, info, root)
  return dissect(packet, info, root) and packet:len() or 0
end

fairnet:register_heuristic("udp", dissect)

-- Wireshark asks the protocol that owns a port number before any heuristic, and the kernel may give
-- a lab such a number. Taking those ports over would leave a mark on their owners' packets. So a
-- packet of ours that went to an owner is dissected afterwards, and the rest of its conversation at once.
local latecomer = Proto("fairnet_port", "fairnet on another protocol's port")
local udp_payload, magic = Field.new("udp.payload"), Field.new("fairnet.magic")

---@param info Pinfo
---@param root TreeItem
function latecomer.dissector(_, info, root)
  local payload = udp_payload()
  if payload and payload.len >= FIXED_SIZE and not magic() and is_ours(payload.range:tvb()) then
    info.conversation = fairnet
    dissect(payload.range:tvb(), info, root)
  end
end

register_postdissector(latecomer)
