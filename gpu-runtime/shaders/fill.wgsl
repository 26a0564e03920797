// Writes words. One invocation takes one column of a stack of chunks, so a column's terrain is worked
// out once, and neighbouring invocations write neighbouring words.

// A sample's maxima as one key.
fn take_key(index: u32) -> u32 {
    var key = own_keys[index];
    if batch.rules.maxima > 1u {
        key |= own_keys[index + batch.voxels] | own_keys[index + 2u * batch.voxels];
    }
    return place_decode(batch.rules, key);
}

// The greatest replacement that was offered to a sample. It lies after the maxima.
fn place_take_replacement(index: u32) -> u32 {
    if batch.rules.channels == batch.rules.maxima {
        return 0u;
    }
    return own_keys[index + batch.rules.maxima * batch.voxels];
}

// An invocation's column, with what all chunks of its stack share.
struct Pillar {
    bottom: u32,
    count: u32,
    x: u32,
    z: u32,
    row: u32,
}

fn pillar_of(group: u32, lane: u32) -> Pillar {
    let stack = stacks[group / batch.stack_groups];
    let column = group % batch.stack_groups * GROUP + lane;
    let shape = cells[stack.cell].shape;
    let x = column / shape.z;
    let count = select(0u, stack.count, x < shape.x && state.failed == 0u && is_sealed());
    return Pillar(stack.cell, count, x, column - x * shape.z, shape.z);
}

// Its lowest sample.
fn pillar_foot(pillar: Pillar) -> vec3<i32> {
    let chunk = cells[pillar.bottom];
    return chunk.first + vec3<i32>(vec3(pillar.x, 0u, pillar.z) << vec3(chunk.lod));
}

@compute @workgroup_size(GROUP)
fn fill_terrain(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let pillar = pillar_of(group_index(id), lane);
    let lod = cells[pillar.bottom].lod;
    var at = pillar_foot(pillar);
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
fn resolve_keys(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let pillar = pillar_of(group_index(id), lane);
    for (var i = 0u; i < pillar.count; i++) {
        let cell = pillar.bottom + i * batch.cells.z;
        let chunk = cells[cell];
        let first = pillar.x * chunk.shape.y * pillar.row + pillar.z;
        let touched = atomicLoad(&state.touched[cell]);
        for (var y = next_layer(touched, 0u); y < chunk.shape.y; y = next_layer(touched, y + 1u)) {
            let index = first + y * pillar.row;
            let key = take_key(chunk.keys + index);
            let replacement = place_take_replacement(chunk.keys + index);
            if (key | replacement) != 0u {
                let terrain = place_replaced(batch.rules, words[chunk.words + index], replacement);
                words[chunk.words + index] = resolve(batch.rules, terrain, key);
            }
        }
    }
}

fn cell_count() -> u32 {
    return batch.cells.x * batch.cells.y * batch.cells.z;
}

// Marks the parts of each chunk that have any density, as `ChunkEntry::note` in chunk-hash does.
@compute @workgroup_size(GROUP)
fn note_parts(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let pillar = pillar_of(group_index(id), lane);
    let lod = cells[pillar.bottom].lod;
    let shift = max(firstTrailingBit(batch.span), lod + 2u) - lod - 2u;
    let x = pillar.x >> shift;
    let lowest_bit = 1u << ((x & 1u) * 16u + (pillar.z >> shift));
    for (var i = 0u; i < pillar.count; i++) {
        let cell = pillar.bottom + i * batch.cells.z;
        let chunk = cells[cell];
        let first = chunk.words + pillar.x * chunk.shape.y * pillar.row + pillar.z;
        var bits = 0u;
        for (var y = 0u; y < chunk.shape.y; y++) {
            if word_density(words[first + y * pillar.row]) != 0u {
                bits |= lowest_bit << (4u * (y >> shift));
                // The rest of this part can add nothing.
                y |= (1u << shift) - 1u;
            }
        }
        let word = cell_count() + 2u * cell + (x >> 1u);
        if (bits & ~atomicLoad(&state.touched[word])) != 0u {
            atomicOr(&state.touched[word], bits);
        }
    }
}

// Enters finished chunks into a resident map's directory: entries in its first half, and notes in its second.
@compute @workgroup_size(GROUP)
fn publish(@builtin(global_invocation_id) id: vec3<u32>) {
    let finished = state.failed == 0u && is_sealed();
    if finished && id.x < cell_count() && cells[id.x].shape.x != 0u {
        let chunk = cells[id.x];
        let parts = cell_count() + 2u * id.x;
        let note = vec4(chunk.words, atomicLoad(&state.touched[parts]), atomicLoad(&state.touched[parts + 1u]), 0u);
        directory[arrayLength(&directory) / 2u + chunk.slot] = bitcast<vec4<i32>>(note);
        directory[chunk.slot] = vec4(chunk.pos, i32(chunk.lod) + 1);
    }
}
