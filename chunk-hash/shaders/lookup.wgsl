// The twin of the reads in src/table.rs.

@group(0) @binding(CHUNK_HEADER_BINDING) var<uniform> chunk_header: ChunkHeader;
@group(0) @binding(CHUNK_DIRECTORY_BINDING) var<storage, read> chunk_directory: array<ChunkEntry>;
@group(0) @binding(CHUNK_WORDS_BINDING) var<storage, read> chunk_words: array<u32>;

// Every word is a valid voxel, so only `found` can say that there is none. The rest is then zero.
struct ChunkSample {
    found: bool,
    word: u32,
    // The detail level of the chunk that answered.
    lod: u32,
}

fn chunk_entry(pos: vec3<i32>, lod: u32) -> ChunkEntry {
    return ChunkEntry(pos, lod + 1u);
}

fn chunk_of(at: vec3<i32>) -> vec3<i32> {
    return at >> vec3(chunk_header.shift);
}

fn chunk_slot_of(pos: vec3<i32>) -> u32 {
    // Some drivers get a signed remainder wrong, so a multiple of each side lifts it above zero.
    let sides = chunk_header.sides;
    let slot = (bitcast<vec3<u32>>(pos) + chunk_header.bias) % sides;
    return (slot.x * sides.y + slot.y) * sides.z + slot.z;
}

// Where a slot's words start, and the bits of its parts that have any density. The twin of
// `ChunkEntry::note`. Without notes, slots lie a stride apart and nothing is known to be empty.
fn chunk_note(slot: u32) -> vec3<u32> {
    if chunk_header.stride != 0u {
        return vec3(slot * chunk_header.stride, ~0u, ~0u);
    }
    let sides = chunk_header.sides;
    return bitcast<vec3<u32>>(chunk_directory[sides.x * sides.y * sides.z + slot].pos);
}

// Whether a ray can skip a chunk: it is absent, or has no density in any sample.
fn chunk_is_empty(pos: vec3<i32>) -> bool {
    let slot = chunk_slot_of(pos);
    let entry = chunk_directory[slot];
    return entry.state == 0u || any(entry.pos != pos) || all(chunk_note(slot).yz == vec2(0u));
}

// The side of an empty cube around a grid position, or 0 if there may be density nearby. It is a power
// of two, and the cube starts at a multiple of it: the whole chunk, or one of its parts.
fn chunk_empty_span(at: vec3<i32>) -> u32 {
    let size = 1u << chunk_header.shift;
    if chunk_is_empty(chunk_of(at)) {
        return size;
    }
    let slot = chunk_slot_of(chunk_of(at));
    let shift = max(max(chunk_header.shift, 2u) - 2u, chunk_directory[slot].state - 1u);
    let part = (bitcast<vec3<u32>>(at) & vec3(size - 1u)) >> vec3(shift);
    let note = chunk_note(slot);
    let bits = select(note.y, note.z, part.x >= 2u);
    let is_filled = ((bits >> ((part.x & 1u) * 16u + part.y * 4u + part.z)) & 1u) != 0u;
    return select(1u << shift, 0u, is_filled);
}

// The sample at or below a grid position.
fn chunk_get(at: vec3<i32>) -> ChunkSample {
    let pos = chunk_of(at);
    let slot = chunk_slot_of(pos);
    let entry = chunk_directory[slot];
    if entry.state == 0u || any(entry.pos != pos) || any(at > vec3(CHUNK_WORLD_LIMIT)) {
        return ChunkSample(false, 0u, 0u);
    }
    let lod = entry.state - 1u;
    let size = 1u << chunk_header.shift;
    // A chunk that starts at the world's last layer holds only that layer.
    let shape = select(vec3(size >> lod), vec3(1u), at == vec3(CHUNK_WORLD_LIMIT));
    let offset = (bitcast<vec3<u32>>(at) & vec3(size - 1u)) >> vec3(lod);
    let index = (offset.x * shape.y + offset.y) * shape.z + offset.z;
    return ChunkSample(true, chunk_words[chunk_note(slot).x + index], lod);
}

// The sample exactly at a grid position.
fn chunk_get_exact(at: vec3<i32>) -> ChunkSample {
    let below = chunk_get(at);
    if (bitcast<u32>(at.x | at.y | at.z) & ((1u << below.lod) - 1u)) != 0u {
        return ChunkSample(false, 0u, 0u);
    }
    return below;
}

// The sample `offset` steps of level `lod` from a chunk's corner. It may lie in a neighbour of any
// level, since the read goes through the grid position.
fn chunk_get_padded(pos: vec3<i32>, lod: u32, offset: vec3<i32>) -> ChunkSample {
    return chunk_get(pos * i32(1u << chunk_header.shift) + offset * i32(1u << lod));
}
