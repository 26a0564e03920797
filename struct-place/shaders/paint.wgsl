// The twin of src/paint.rs. It reads the bindings `prefabs` and `place_words`.
//
// A placement is cut into units of `UNIT` keys: its bricks, then its foundation, then its clearance.
// A workgroup takes a few of them, so a castle is many workgroups and a shrub is one.

struct Offer {
    at: vec3<i32>,
    key: u32,
}

fn dropped_slices(prefab: PrefabRow, hash: vec2<u32>) -> vec2<u32> {
    var dropped = vec2(0u);
    for (var i = 0u; i < prefab.slice_count; i++) {
        let stays = chance_passes(place_words[prefab.slices + 2u * i + 1u], hash_draw(hash, DRAW_SLICE + i));
        let bit = u32(!stays) << (i & 31u);
        dropped |= select(vec2(bit, 0u), vec2(0u, bit), i >= 32u);
    }
    return dropped;
}

// Negative for a slice that is left out.
fn settle(prefab: PrefabRow, dropped: vec2<u32>, y: i32) -> i32 {
    var settled = y;
    for (var i = 0u; i < prefab.slice_count; i++) {
        let gone = ((select(dropped.x, dropped.y, i >= 32u) >> (i & 31u)) & 1u) != 0u;
        let gap = i32(place_words[prefab.slices + 2u * i]);
        if gone && gap <= y {
            settled = select(settled - 1, -1, gap == y);
        }
    }
    return settled;
}

fn ticket(at: vec3<u32>, odds: u32) -> u32 {
    return (mix32(mix32(at.x | (at.y << 16u)) + at.z) & ~0xFFu) | odds;
}

fn appears(seed: u32, ticket: u32) -> bool {
    return (mix32(seed ^ ticket) >> 24u) <= (ticket & 0xFFu);
}

fn pick_material(prefab: PrefabRow, hash: vec2<u32>, key: u32) -> u32 {
    var picked = key;
    for (var i = 0u; i < prefab.set_count; i++) {
        let row = prefab.sets + 3u * i;
        if place_words[row] == (key & KEY_MATERIAL) && (key & KEY_DENSITY) != 0u {
            let pick = below(hash_draw(hash, DRAW_SET + i), place_words[row + 2u]);
            picked = (key & ~KEY_MATERIAL) | place_words[place_words[row + 1u] + pick];
        }
    }
    return picked;
}

fn units_of(keys: u32) -> u32 {
    return (keys + UNIT - 1u) / UNIT;
}

// The offset and the count of the voxels that the foundation carries.
fn feet(prefab: PrefabRow, rows: vec3<u32>) -> vec2<u32> {
    let list = prefab.footings + 2u * turned_down(rows);
    return vec2(place_words[list], place_words[list + 1u]);
}

// Fills in what all units of a placement share, keeping only the slabs of bricks that can meet a box.
fn prepare(given: PlacementRow, box_min: vec3<i32>, box_end: vec3<i32>) -> PlacementRow {
    var placement = given;
    let prefab = prefabs[placement.prefab];
    let rows = orientation_rows(placement.orientation);
    let size = turn_size(rows, prefab.size);
    let low = clamp(box_min, placement.min, placement.min + size) - placement.min;
    let high = clamp(box_end, placement.min, placement.min + size) - placement.min;
    // Picks out the turned axis that is the stamp's X.
    let along_x = vec3<i32>((rows & vec3(3u)) == vec3(0u));
    let start = u32(dot(along_x, select(low, size - high, rows >= vec3(4u))));
    let end = u32(dot(along_x, select(high, size - low, rows >= vec3(4u))));
    placement.first_brick = place_words[prefab.slabs + start / BRICK];
    let last = place_words[prefab.slabs + (end + BRICK - 1u) / BRICK];
    let bricks = select(0u, last - placement.first_brick, all(low < high));
    let foundation = units_of(feet(prefab, rows).y) * placement.foundation;
    let clearance = units_of(u32(size.x * size.z)) * prefab.clearance;
    placement.units = vec3(bricks, bricks + foundation, bricks + foundation + clearance);
    placement.dropped = dropped_slices(prefab, placement.hash);
    return placement;
}

fn paint_brick(prefab: PrefabRow, placement: PlacementRow, rows: vec3<u32>, unit: u32, lane: u32) -> Offer {
    let brick = prefab.bricks + (placement.first_brick + unit) * prefab.brick_words;
    var key = place_words[brick + 1u + lane];
    let corner = (vec3(place_words[brick]) >> vec3(20u, 10u, 0u)) & vec3(1023u);
    let at = corner * BRICK + ((vec3(lane) >> vec3(4u, 2u, 0u)) & vec3(BRICK - 1u));
    if prefab.brick_words > UNIT + 1u {
        let odds = (place_words[brick + 1u + UNIT + lane / 4u] >> (8u * (lane & 3u))) & 0xFFu;
        key = select(0u, key, appears(hash_draw(placement.hash, DRAW_VOXELS), ticket(at, odds)));
    }
    let y = settle(prefab, placement.dropped, i32(at.y));
    let turned = turn_voxel(rows, vec3(i32(at.x), y, i32(at.z)), prefab.size);
    return Offer(placement.min + turned, select(key, 0u, y < 0));
}

fn paint_foundation(prefab: PrefabRow, placement: PlacementRow, rows: vec3<u32>, unit: u32, lane: u32) -> Offer {
    let list = feet(prefab, rows);
    let group = unit / max(placement.foundation, 1u);
    let index = group * UNIT + lane;
    if index >= list.y {
        return Offer();
    }
    let xy = place_words[list.x + 2u * index];
    let foot = vec3<i32>(vec3(xy & 0xFFFFu, xy >> 16u, place_words[list.x + 2u * index + 1u]));
    let depth = i32(unit - group * placement.foundation) + 1;
    return Offer(placement.min + turn_voxel(rows, foot, prefab.size) - vec3(0, depth, 0), prefab.foundation_key);
}

fn paint_clearance(prefab: PrefabRow, placement: PlacementRow, rows: vec3<u32>, unit: u32, lane: u32) -> Offer {
    let size = vec3<u32>(turn_size(rows, prefab.size));
    let group = unit / max(prefab.clearance, 1u);
    let index = group * UNIT + lane;
    let x = index / max(size.z, 1u);
    let at = vec3(x, size.y + unit - group * prefab.clearance, index - x * size.z);
    return Offer(placement.min + vec3<i32>(at), select(0u, KEY_FORCED, x < size.x));
}

// The key after the placement's material sets and its flood.
fn finished(rules: RulesRow, prefab: PrefabRow, placement: PlacementRow, offer: Offer) -> Offer {
    let floods = offer.key == KEY_FORCED && offer.at.y <= placement.flood;
    return Offer(offer.at, select(pick_material(prefab, placement.hash, offer.key), rules.water_key, floods));
}
