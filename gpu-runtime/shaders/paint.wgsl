// Paints keys. One workgroup takes one unit of one placement.

@compute @workgroup_size(BLOCK)
fn count_units(@builtin(global_invocation_id) id: vec3<u32>) {
    var units = 0u;
    if id.x < site_count() && placements[id.x].prefab != NONE {
        let placement = prepare(placements[id.x], batch.min, batch.end);
        placements[id.x] = placement;
        units = placement.units.z;
    }
    scan_block(id.x, units);
}

@compute @workgroup_size(UNIT)
fn paint_keys(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if group_index(id) >= state.units {
        return;
    }
    let owner = owner_of(group_index(id));
    let offer = paint(batch.rules, placements[owner.x], owner.y, lane);
    if offer.key == 0u || any(offer.at < batch.min) || any(offer.at >= batch.end) {
        return;
    }
    let place = vec3<u32>(offer.at - batch.corner) / batch.span;
    let cell = (place.x * batch.cells.y + place.y) * batch.cells.z + place.z;
    let chunk = cells[cell];
    let offset = bitcast<vec3<u32>>(offer.at - chunk.first);
    let at = offset >> vec3(chunk.lod);
    if any(at >= chunk.shape) || any((at << vec3(chunk.lod)) != offset) {
        return;
    }
    let index = chunk.keys + (at.x * chunk.shape.y + at.y) * chunk.shape.z + at.z;
    if batch.rules.channels == 1u {
        atomicMax(&keys[index], offer.key);
    } else {
        atomicMax(&keys[index], offer.key & CHANNELS[0]);
        atomicMax(&keys[index + batch.voxels], offer.key & CHANNELS[1]);
        atomicMax(&keys[index + 2u * batch.voxels], offer.key & CHANNELS[2]);
    }
    if atomicLoad(&state.touched[cell]) == 0u {
        atomicStore(&state.touched[cell], 1u);
    }
}
