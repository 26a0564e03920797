// Writes words. One invocation takes one column of a stack of chunks, so a column's terrain is worked
// out once, and neighbouring invocations write neighbouring words.

// Leaves the key zero, ready for the next batch.
fn take_key(index: u32) -> u32 {
    var key = own_keys[index];
    if batch.rules.channels > 1u {
        key |= own_keys[index + batch.voxels] | own_keys[index + 2u * batch.voxels];
        own_keys[index + batch.voxels] = 0u;
        own_keys[index + 2u * batch.voxels] = 0u;
    }
    if key != 0u {
        own_keys[index] = 0u;
    }
    return key;
}

// The map X and Z of an invocation's column, and how many chunks it goes through.
fn column_of(id: vec3<u32>) -> vec3<u32> {
    let shape = cells[stacks[id.y].cell].shape;
    let x = id.x / shape.z;
    return vec3(x, id.x - x * shape.z, select(0u, stacks[id.y].count, x < shape.x && state.failed == 0u));
}

@compute @workgroup_size(GROUP)
fn fill_terrain(@builtin(global_invocation_id) id: vec3<u32>) {
    let column = column_of(id);
    let bottom = stacks[id.y].cell;
    let at = cells[bottom].first.xz + vec2<i32>(column.xy << vec2(cells[bottom].lod));
    let profile = terrain_profile(at);
    for (var i = 0u; i < column.z; i++) {
        let chunk = cells[bottom + i * batch.cells.z];
        let first = chunk.words + column.x * chunk.shape.y * chunk.shape.z + column.y;
        for (var y = 0u; y < chunk.shape.y; y++) {
            let height = chunk.first.y + i32(y << chunk.lod);
            words[first + y * chunk.shape.z] = terrain_word_in(profile, vec3(at.x, height, at.y));
        }
    }
}

// The first touched layer from `y` up, or `NONE`.
fn next_layer(touched: u32, y: u32) -> u32 {
    let rotated = (touched >> (y & 31u)) | (touched << ((32u - y) & 31u));
    return select(y + firstTrailingBit(rotated), NONE, touched == 0u);
}

// Layers that no key reached are left alone.
@compute @workgroup_size(GROUP)
fn resolve_keys(@builtin(global_invocation_id) id: vec3<u32>) {
    let column = column_of(id);
    for (var i = 0u; i < column.z; i++) {
        let cell = stacks[id.y].cell + i * batch.cells.z;
        let chunk = cells[cell];
        let first = column.x * chunk.shape.y * chunk.shape.z + column.y;
        let touched = atomicLoad(&state.touched[cell]);
        for (var y = next_layer(touched, 0u); y < chunk.shape.y; y = next_layer(touched, y + 1u)) {
            let index = first + y * chunk.shape.z;
            let key = take_key(chunk.keys + index);
            if key != 0u {
                words[chunk.words + index] = resolve(batch.rules, words[chunk.words + index], key);
            }
        }
    }
}

// Enters finished chunks into a resident map's directory.
@compute @workgroup_size(GROUP)
fn publish(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < batch.cells.x * batch.cells.y * batch.cells.z && cells[id.x].shape.x != 0u && state.failed == 0u {
        directory[cells[id.x].slot] = vec4(cells[id.x].pos, i32(cells[id.x].lod) + 1);
    }
}
