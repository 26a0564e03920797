// The twin of src/paint.rs: the key that a placement offers at a position. units.wgsl says which
// positions an invocation asks for. It reads the bindings `prefabs` and `place_words`.

struct Offer {
    at: vec3<i32>,
    key: u32,
}

// What all keys of a placement share.
struct PlaceBrush {
    placement: PlacementRow,
    prefab: PrefabRow,
    // Its orientation, unpacked.
    rows: vec3<u32>,
    // The turned size.
    size: vec3<i32>,
    // The lists of its palette.
    ids: vec2<u32>,
    swaps: vec2<u32>,
}

fn place_brush(placement: PlacementRow) -> PlaceBrush {
    let prefab = prefabs[placement.prefab];
    let rows = orientation_rows(placement.orientation);
    let palette = place_words[prefab.palettes + placement.orientation];
    let size = turn_size(rows, prefab.size);
    return PlaceBrush(placement, prefab, rows, size, place_list(palette), place_list(palette + 2u));
}

fn place_list(offset: u32) -> vec2<u32> {
    return vec2(place_words[offset], place_words[offset + 1u]);
}

// The offset of the row that starts with `value`, in a sorted list of rows of `stride` words.
fn place_search(list: vec2<u32>, stride: u32, value: u32) -> u32 {
    var low = 0u;
    var high = list.y;
    while low < high {
        let middle = (low + high) / 2u;
        let first = place_words[list.x + middle * stride];
        if first == value {
            return list.x + middle * stride;
        }
        low = select(low, middle + 1u, first < value);
        high = select(middle, high, first < value);
    }
    return PLACE_ABSENT;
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

fn place_is_dropped(dropped: vec2<u32>, slice: u32) -> bool {
    return ((select(dropped.x, dropped.y, slice >= 32u) >> (slice & 31u)) & 1u) != 0u;
}

// Negative for a slice that is left out.
fn resting_height(prefab: PrefabRow, dropped: vec2<u32>, y: i32) -> i32 {
    var resting = y;
    for (var i = 0u; i < prefab.slice_count; i++) {
        let gap = i32(place_words[prefab.slices + 2u * i]);
        if place_is_dropped(dropped, i) && gap <= y {
            resting = select(resting - 1, -1, gap == y);
        }
    }
    return resting;
}

// The slice that comes to rest at `resting`. It may lie above the stamp.
fn place_slice_resting_at(prefab: PrefabRow, dropped: vec2<u32>, resting: i32) -> i32 {
    var y = resting;
    for (var i = 0u; i < prefab.slice_count; i++) {
        y += i32(place_is_dropped(dropped, i) && i32(place_words[prefab.slices + 2u * i]) <= y);
    }
    return y;
}

fn ticket(at: vec3<u32>, odds: u32) -> u32 {
    return (mix32(mix32(at.x | (at.y << 16u)) + at.z) & ~0xFFu) | odds;
}

fn appears(seed: u32, ticket: u32) -> bool {
    return (mix32(seed ^ ticket) >> 24u) <= (ticket & 0xFFu);
}

// The key of the stamp's voxel `at`, which lies in the brick at this offset.
fn place_brick_key(brush: PlaceBrush, brick: u32, at: vec3<u32>) -> u32 {
    let lane = dot(at % BRICK, vec3(BRICK * BRICK, BRICK, 1u));
    var key = place_words[brick + 1u + lane];
    if (key & KEY_MATERIAL) < brush.ids.y && (key & KEY_DENSITY) != 0u {
        key = (key & ~KEY_MATERIAL) | place_words[brush.ids.x + (key & KEY_MATERIAL)];
    }
    if brush.prefab.brick_words > UNIT + 1u {
        let odds = (place_words[brick + 1u + UNIT + lane / 4u] >> (8u * (lane & 3u))) & 0xFFu;
        key = select(0u, key, appears(hash_draw(brush.placement.hash, DRAW_VOXELS), ticket(at, odds)));
    }
    return key;
}

// Takes a position in the world back to the stamp, before any slice is left out of it.
fn place_unturn(brush: PlaceBrush, at: vec3<i32>) -> vec3<i32> {
    let turned = at - brush.placement.min;
    let along = select(turned, brush.size - 1 - turned, brush.rows >= vec3(4u));
    let axis = brush.rows & vec3(3u);
    return vec3(
        dot(along, vec3<i32>(axis == vec3(0u))),
        dot(along, vec3<i32>(axis == vec3(1u))),
        dot(along, vec3<i32>(axis == vec3(2u))),
    );
}

// The key of the stamp at a position within its box.
fn place_stamp_key(brush: PlaceBrush, position: vec3<i32>) -> u32 {
    let prefab = brush.prefab;
    let resting = place_unturn(brush, position);
    let at = vec3<u32>(vec3(resting.x, place_slice_resting_at(prefab, brush.placement.dropped, resting.y), resting.z));
    if prefab.brick_words == 0u {
        let shape = (vec3<u32>(prefab.size - 1) >> vec3(prefab.level)) + 1u;
        let own = at >> vec3(prefab.level);
        return place_words[prefab.bricks + (own.x * shape.y + own.y) * shape.z + own.z];
    }
    let slab = place_list(prefab.slabs + at.x / BRICK);
    let bricks = vec2(prefab.bricks + slab.x * prefab.brick_words, slab.y - slab.x);
    let brick = place_search(bricks, prefab.brick_words, dot(at / BRICK, vec3(1u << 20u, 1u << 10u, 1u)));
    if brick == PLACE_ABSENT || at.y >= u32(prefab.size.y) {
        return 0u;
    }
    return place_brick_key(brush, brick, at);
}

// The list of the voxels that the foundation carries, and the layer of the stamp in which they lie.
fn feet(brush: PlaceBrush) -> vec3<u32> {
    let footing = brush.prefab.footings + 3u * turned_down(brush.rows);
    return vec3(place_list(footing), place_words[footing + 2u]);
}

// Where a voxel of that list lies in the world.
fn place_foot(brush: PlaceBrush, layer: u32, foot: u32) -> vec3<i32> {
    let at = vec3<i32>(vec3(layer, foot >> 16u, foot & 0xFFFFu));
    let axis = brush.rows.y & 3u;
    let own = select(select(at, at.yxz, axis == 1u), at.yzx, axis == 2u);
    return brush.placement.min + turn_voxel(brush.rows, own, brush.prefab.size);
}

// Whether the foundation carries a voxel of the column of a position.
fn place_has_foot(brush: PlaceBrush, position: vec3<i32>) -> bool {
    let at = place_unturn(brush, position);
    let axis = brush.rows.y & 3u;
    let others = vec2<u32>(select(select(at.yz, at.xz, axis == 1u), at.xy, axis == 2u));
    return place_search(feet(brush).xy, 1u, (others.x << 16u) | others.y) != PLACE_ABSENT;
}

fn pick_material(brush: PlaceBrush, key: u32) -> u32 {
    let swap = place_search(brush.swaps, 4u, key & KEY_MATERIAL);
    if swap == PLACE_ABSENT || (key & KEY_DENSITY) == 0u {
        return key;
    }
    let choices = place_list(swap + 2u);
    let pick = below(hash_draw(brush.placement.hash, DRAW_SET + place_words[swap + 1u]), choices.y);
    return (key & ~KEY_MATERIAL) | place_words[choices.x + pick];
}

// The key after the placement's material sets and its flood.
fn finished(rules: RulesRow, brush: PlaceBrush, offer: Offer) -> u32 {
    let floods = offer.key == KEY_FORCED && offer.at.y <= brush.placement.flood;
    return select(pick_material(brush, offer.key), rules.water_key, floods);
}
