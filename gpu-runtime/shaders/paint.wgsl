// Paints keys. One workgroup takes up to `PAINT_UNITS` units of one placement, and one invocation the
// same lane of each.

// A box and a detail level that hold every sample of the batch.
fn place_view() -> PlaceWindow {
    return PlaceWindow(batch.min, batch.end, batch.lod);
}

@compute @workgroup_size(BLOCK)
fn count_units(@builtin(global_invocation_id) id: vec3<u32>) {
    var units = 0u;
    if id.x < site_count() && placements[id.x].prefab != NONE {
        let placement = prepare(placements[id.x], place_view());
        placements[id.x] = placement;
        units = (placement.units.z + PAINT_UNITS - 1u) / PAINT_UNITS;
    }
    scan_block(id.x, units);
}

// The cell of the last key, which the next one most often shares.
struct Cursor {
    corner: vec3<i32>,
    span: u32,
    first: vec3<i32>,
    lod: u32,
    shape: vec3<u32>,
    keys: u32,
    words: u32,
    cell: u32,
    // The bits that it owes to `state.touched`.
    layers: u32,
}

fn leave_cell(cursor: Cursor) {
    if (cursor.layers & ~atomicLoad(&state.touched[cursor.cell])) != 0u {
        atomicOr(&state.touched[cursor.cell], cursor.layers);
    }
}

fn enter_cell(at: vec3<i32>) -> Cursor {
    let place = vec3<u32>(at - batch.corner) / batch.span;
    let cell = (place.x * batch.cells.y + place.y) * batch.cells.z + place.z;
    let corner = batch.corner + vec3<i32>(place * batch.span);
    let chunk = cells[cell];
    return Cursor(corner, batch.span, chunk.first, chunk.lod, chunk.shape, chunk.keys, chunk.words, cell, 0u);
}

fn offer_key(cursor: ptr<function, Cursor>, brush: PlaceBrush, offer: Offer) {
    if offer.key == 0u || any(offer.at < batch.min) || any(offer.at >= batch.end) {
        return;
    }
    if any(bitcast<vec3<u32>>(offer.at - (*cursor).corner) >= vec3((*cursor).span)) {
        leave_cell(*cursor);
        *cursor = enter_cell(offer.at);
    }
    let chunk = *cursor;
    let offset = bitcast<vec3<u32>>(offer.at - chunk.first);
    let at = offset >> vec3(chunk.lod);
    if any(at >= chunk.shape) || any((at << vec3(chunk.lod)) != offset) {
        return;
    }
    (*cursor).layers |= 1u << (at.y & 31u);
    let within = (at.x * chunk.shape.y + at.y) * chunk.shape.z + at.z;
    let index = chunk.keys + within;
    let key = finished(batch.rules, brush, offer);
    if brush.prefab.kinds.y != 0u {
        let replacement = place_replacement(batch.rules, brush.prefab.kinds, words[chunk.words + within], key);
        atomicMax(&keys[index + batch.rules.maxima * batch.voxels], replacement);
        return;
    }
    let coded = place_encode(batch.rules, key);
    if batch.rules.maxima == 1u {
        atomicMax(&keys[index], coded);
    } else {
        atomicMax(&keys[index], coded & CHANNELS[0]);
        atomicMax(&keys[index + batch.voxels], coded & CHANNELS[1]);
        atomicMax(&keys[index + 2u * batch.voxels], coded & CHANNELS[2]);
    }
}

@compute @workgroup_size(UNIT)
fn paint_keys(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if group_index(id) >= state.units {
        return;
    }
    let owner = owner_of(group_index(id));
    let brush = place_brush(placements[owner.x]);
    let units = brush.placement.units;
    var unit = owner.y * PAINT_UNITS;
    let ends = min(units, vec3(unit + PAINT_UNITS));
    var cursor: Cursor;
    // A loop for each kind of unit, since software drivers run both sides of a branch.
    for (; unit < ends.x && brush.placement.first_brick != PLACE_ABSENT; unit++) {
        offer_key(&cursor, brush, paint_brick(brush, unit, lane));
    }
    let window = place_stamp_window(brush, place_view());
    for (; unit < ends.x; unit++) {
        offer_key(&cursor, brush, place_paint_samples(brush, window, unit, lane));
    }
    for (; unit < ends.z; unit++) {
        var offer: Offer;
        if unit < ends.y {
            offer = paint_foundation(brush, place_view(), unit - units.x, lane);
        } else {
            offer = paint_clearance(brush, place_view(), unit - units.y, lane);
        }
        offer_key(&cursor, brush, offer);
    }
    leave_cell(cursor);
}
