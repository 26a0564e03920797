-- Plants about 15 apple trees to each 32×32 of a lawn, and times only the engine's call.
local SIDE = 8 -- map chunks of 80 nodes
local spent, planted = 0, 0

local function plant(low, high)
  local manip, from, to = minetest.get_mapgen_object("voxelmanip")
  local area = VoxelArea:new({ MinEdge = from, MaxEdge = to })
  local lawn = minetest.get_content_id("default:dirt_with_grass")
  local before = {}
  for index = 1, area:getVolume() do
    local y = from.y + math.floor((index - 1) % area.zstride / area.ystride)
    before[index] = y <= 0 and lawn or minetest.CONTENT_AIR
  end
  manip:set_data(before)
  spent = spent - minetest.get_us_time()
  minetest.generate_decorations(manip, low, high)
  spent = spent + minetest.get_us_time()
  for index, node in ipairs(manip:get_data()) do
    planted = planted + (node == before[index] and 0 or 1)
  end
end

local function finish(_, _, remaining)
  if remaining == 0 then
    print("seconds " .. spent / planted / 1e6)
    minetest.request_shutdown()
  end
end

-- Other mods register decorations while they load, so the list is replaced after them.
minetest.register_on_mods_loaded(function()
  minetest.clear_registered_decorations()
  minetest.register_decoration({
    deco_type = "schematic",
    schematic = minetest.get_modpath("default") .. "/schematics/apple_tree.mts",
    rotation = "random",
    flags = "place_center_x,place_center_z",
    place_on = "default:dirt_with_grass",
    fill_ratio = 0.02,
    sidelen = 80,
  })
end)
minetest.register_on_generated(plant)
minetest.after(0, minetest.emerge_area, vector.new(0, 0, 0), vector.new(80 * SIDE - 40, 0, 80 * SIDE - 40), finish)
