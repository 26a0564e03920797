// Cuts a placement into units of `UNIT` keys: those of its stamp, then its foundation, then its clearance.
// A workgroup takes a few of them, so a castle is many workgroups and a shrub is one.
//
// A part can be walked in two ways, and takes the one with fewer units. *By voxels*, an invocation takes a
// voxel and works out where it lands. *By samples*, it takes a sample of the map and looks up what lands
// there, so that a coarse map costs no more than it shows.

// The samples of a box at a detail level.
struct PlaceWindow {
    min: vec3<i32>,
    end: vec3<i32>,
    level: u32,
}

// The samples of a window that lie in a box. Its `min` is the first of them.
fn place_clip(view: PlaceWindow, box_min: vec3<i32>, box_end: vec3<i32>) -> PlaceWindow {
    let spare = (1 << view.level) - 1;
    let first = (clamp(box_min, view.min, view.end) + spare) & vec3(~spare);
    return PlaceWindow(first, max(first, clamp(box_end, view.min, view.end)), view.level);
}

// How many units lie along each side of a clipped window. A unit is a cube of samples.
fn place_sides(window: PlaceWindow) -> vec3<u32> {
    let side = BRICK << window.level;
    return (vec3<u32>(window.end - window.min) + side - 1u) / side;
}

fn place_units(window: PlaceWindow) -> u32 {
    let sides = place_sides(window);
    return sides.x * sides.y * sides.z;
}

// An invocation's place in a cube.
fn place_lane(lane: u32) -> vec3<u32> {
    return (vec3(lane) >> vec3(4u, 2u, 0u)) & vec3(BRICK - 1u);
}

// An invocation's sample, which may lie past the window's end.
fn place_sample(window: PlaceWindow, unit: u32, lane: u32) -> vec3<i32> {
    let sides = max(place_sides(window), vec3(1u));
    let cube = vec3(unit / sides.z / sides.y, unit / sides.z % sides.y, unit % sides.z);
    return window.min + vec3<i32>((cube * BRICK + place_lane(lane)) << vec3(window.level));
}

fn place_stamp_window(brush: PlaceBrush, view: PlaceWindow) -> PlaceWindow {
    let both = PlaceWindow(view.min, view.end, max(view.level, brush.prefab.level));
    return place_clip(both, brush.placement.min, brush.placement.min + brush.size);
}

fn place_foundation_window(brush: PlaceBrush, view: PlaceWindow) -> PlaceWindow {
    let low = brush.placement.min;
    let high = low + brush.size;
    let top = place_foot(brush, feet(brush).z, 0u).y;
    return place_clip(view, vec3(low.x, top - i32(brush.placement.foundation), low.z), vec3(high.x, top, high.z));
}

fn place_clearance_window(brush: PlaceBrush, view: PlaceWindow) -> PlaceWindow {
    let low = brush.placement.min;
    let high = low + brush.size;
    return place_clip(view, vec3(low.x, high.y, low.z), high + vec3(0, i32(brush.prefab.clearance), 0));
}

fn units_of(keys: u32) -> u32 {
    return (keys + UNIT - 1u) / UNIT;
}

// A look-up is a search, so a unit of samples counts as two of voxels.
fn place_prefers_samples(window: PlaceWindow, by_voxels: u32) -> bool {
    return 2u * place_units(window) < by_voxels;
}

fn place_foundation_by_voxels(brush: PlaceBrush) -> u32 {
    return units_of(feet(brush).y) * brush.placement.foundation;
}

// The first and the count of the bricks in the slabs that meet a clipped window.
fn place_bricks(brush: PlaceBrush, window: PlaceWindow) -> vec2<u32> {
    if any(window.min >= window.end) {
        return vec2(0u);
    }
    let ends = vec2<u32>(vec2(place_unturn(brush, window.min).x, place_unturn(brush, window.end - 1).x)) / BRICK;
    let first = place_words[brush.prefab.slabs + min(ends.x, ends.y)];
    return vec2(first, place_words[brush.prefab.slabs + max(ends.x, ends.y) + 1u] - first);
}

// Fills in what all units of a placement share. `view` holds every sample of the maps.
fn prepare(given: PlacementRow, view: PlaceWindow) -> PlacementRow {
    let brush = place_brush(given);
    let window = place_stamp_window(brush, view);
    var stamp = vec2(PLACE_ABSENT, place_units(window));
    if brush.prefab.brick_words != 0u {
        let bricks = place_bricks(brush, window);
        stamp = select(bricks, stamp, place_prefers_samples(window, bricks.y));
    }
    let under = place_foundation_window(brush, view);
    let by_voxels = place_foundation_by_voxels(brush);
    let foundation = select(by_voxels, place_units(under), place_prefers_samples(under, by_voxels));
    let clearance = place_units(place_clearance_window(brush, view));
    var placement = given;
    placement.first_brick = stamp.x;
    placement.units = stamp.y + vec3(0u, foundation, foundation + clearance);
    placement.dropped = dropped_slices(brush.prefab, given.hash);
    return placement;
}

// A unit of a stamp that is walked by voxels.
fn paint_brick(brush: PlaceBrush, unit: u32, lane: u32) -> Offer {
    let brick = brush.prefab.bricks + (brush.placement.first_brick + unit) * brush.prefab.brick_words;
    let corner = (vec3(place_words[brick]) >> vec3(20u, 10u, 0u)) & vec3(1023u);
    let at = corner * BRICK + place_lane(lane);
    let y = resting_height(brush.prefab, brush.placement.dropped, i32(at.y));
    let turned = turn_voxel(brush.rows, vec3(i32(at.x), y, i32(at.z)), brush.prefab.size);
    return Offer(brush.placement.min + turned, select(place_brick_key(brush, brick, at), 0u, y < 0));
}

// A unit of a stamp that is walked by samples.
fn place_paint_samples(brush: PlaceBrush, window: PlaceWindow, unit: u32, lane: u32) -> Offer {
    let at = place_sample(window, unit, lane);
    if any(at >= window.end) {
        return Offer();
    }
    return Offer(at, place_stamp_key(brush, at));
}

fn paint_foundation(brush: PlaceBrush, view: PlaceWindow, unit: u32, lane: u32) -> Offer {
    let window = place_foundation_window(brush, view);
    if place_prefers_samples(window, place_foundation_by_voxels(brush)) {
        let at = place_sample(window, unit, lane);
        return Offer(at, select(0u, brush.prefab.foundation_key, all(at < window.end) && place_has_foot(brush, at)));
    }
    let footing = feet(brush);
    let depth = max(brush.placement.foundation, 1u);
    let index = unit / depth * UNIT + lane;
    if index >= footing.y {
        return Offer();
    }
    let foot = place_foot(brush, footing.z, place_words[footing.x + index]);
    return Offer(foot - vec3(0, i32(unit % depth) + 1, 0), brush.prefab.foundation_key);
}

fn paint_clearance(brush: PlaceBrush, view: PlaceWindow, unit: u32, lane: u32) -> Offer {
    let window = place_clearance_window(brush, view);
    let at = place_sample(window, unit, lane);
    return Offer(at, select(0u, KEY_FORCED, all(at < window.end)));
}
