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

// An invocation's column, with what all chunks of its stack share.
struct Pillar {
    bottom: u32,
    count: u32,
    x: u32,
    z: u32,
    row: u32,
}

fn pillar_of(id: vec3<u32>) -> Pillar {
    let stack = stacks[id.y];
    let shape = cells[stack.cell].shape;
    let x = id.x / shape.z;
    let count = select(0u, stack.count, x < shape.x && state.failed == 0u);
    return Pillar(stack.cell, count, x, id.x - x * shape.z, shape.z);
}

@compute @workgroup_size(GROUP)
fn fill_terrain(@builtin(global_invocation_id) id: vec3<u32>) {
    let pillar = pillar_of(id);
    let lod = cells[pillar.bottom].lod;
    var at = cells[pillar.bottom].first + vec3<i32>(vec3(pillar.x, 0u, pillar.z) << vec3(lod));
    let profile = terrain_profile(at.xz);
    for (var i = 0u; i < pillar.count; i++) {
        let chunk = cells[pillar.bottom + i * batch.cells.z];
        let first = chunk.words + pillar.x * chunk.shape.y * pillar.row + pillar.z;
        at.y = chunk.first.y;
        for (var index = first; index < first + chunk.shape.y * pillar.row; index += pillar.row) {
            words[index] = terrain_word_in(profile, at);
            at.y += 1 << lod;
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
    let pillar = pillar_of(id);
    for (var i = 0u; i < pillar.count; i++) {
        let cell = pillar.bottom + i * batch.cells.z;
        let chunk = cells[cell];
        let first = pillar.x * chunk.shape.y * pillar.row + pillar.z;
        let touched = atomicLoad(&state.touched[cell]);
        for (var y = next_layer(touched, 0u); y < chunk.shape.y; y = next_layer(touched, y + 1u)) {
            let index = first + y * pillar.row;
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
