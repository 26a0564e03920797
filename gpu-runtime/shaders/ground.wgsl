// Shapes the base terrain in place. struct-ground gives the rules, and src/bins.rs the pads of each workgroup.

// The base terrain around a column's top.
struct GroundProbe {
    column: Column,
    is_waterside: bool,
    surface: GroundSurface,
    // The word above the top.
    over: u32,
    // What fills a buried hollow.
    rock: u32,
    // The material at each depth below the top.
    layers: array<u32, GROUND_LAYERS>,
}

fn ground_probe(at: vec2<i32>) -> GroundProbe {
    let profile = terrain_profile(at);
    let iso = batch.rules.iso;
    var found: GroundProbe;
    found.column = terrain_column(at);
    found.is_waterside = terrain_is_waterside(profile);
    let top = ground_cut(found.column.soil);
    var material = 0u;
    // One loop takes every word, since each call would be another copy of the terrain.
    for (var depth = -1; depth <= GROUND_LAYERS; depth++) {
        let y = select(top - depth, ground_cut(found.column.rock), depth == GROUND_LAYERS);
        let word = terrain_word_in(profile, vec3(at.x, y, at.y));
        if depth < 0 {
            found.over = word;
        } else if depth == GROUND_LAYERS {
            found.rock = word_dry(255u, word_material(word));
        } else {
            if depth == 0 {
                found.surface = ground_surface(top, word, found.over, iso);
            }
            // A hollow layer takes after the one above it.
            material = select(material, word_material(word), depth == 0 || word_solid(word) >= iso);
            found.layers[depth] = material;
        }
    }
    return found;
}

// How many of a chunk's layers of samples lie below a height.
fn layers_below(chunk: CellRow, y: i32) -> u32 {
    let rise = clamp(y, chunk.first.y, chunk.first.y + i32(chunk.shape.y << chunk.lod)) - chunk.first.y;
    return (u32(rise) + (1u << chunk.lod) - 1u) >> chunk.lod;
}

fn word_index(pillar: Pillar, chunk: CellRow, layer: u32) -> u32 {
    return chunk.words + (pillar.x * chunk.shape.y + layer) * pillar.row + pillar.z;
}

fn level_pillar(pillar: Pillar, found: ptr<function, GroundProbe>, pull: Pull) {
    let change = change_of((*found).column, (*found).surface, (*found).over, pull);
    let band = change_band(change);
    for (var i = 0u; i < pillar.count && change.changes; i++) {
        let chunk = cells[pillar.bottom + i * batch.cells.z];
        let end = layers_below(chunk, band.y + 1);
        for (var layer = layers_below(chunk, band.x); layer < end; layer++) {
            let y = chunk.first.y + i32(layer << chunk.lod);
            let material = (*found).layers[clamp(change_depth(change, y), 0, GROUND_LAYERS - 1)];
            let index = word_index(pillar, chunk, layer);
            words[index] = change_word(change, material, y, words[index], batch.rules.iso);
        }
    }
}

// A bit for each of the 32 layers from `first` that lies below the layer `end`.
fn bits_below(first: u32, end: u32) -> u32 {
    let count = clamp(end, first, first + 32u) - first;
    return select((1u << (count & 31u)) - 1u, 0xFFFFFFFFu, count == 32u);
}

// Fills the hollows within the pads that a range of `bin_pads` names, up to the height `ceiling`.
// Layers are gathered as bits, so the work does not grow with the pads times their height.
fn bury_pillar(pillar: Pillar, at: vec2<i32>, range: vec2<u32>, rock: u32, ceiling: i32) {
    for (var i = 0u; i < pillar.count && range.x < range.y; i++) {
        let chunk = cells[pillar.bottom + i * batch.cells.z];
        let end = layers_below(chunk, ceiling + 1);
        for (var first = 0u; first < end; first += 32u) {
            var buried = 0u;
            for (var nth = range.x; nth < range.y; nth++) {
                let pad = pads[bin_pads[nth]];
                let low = bits_below(first, layers_below(chunk, pad.min.y));
                let high = bits_below(first, min(layers_below(chunk, pad.end.y), end));
                buried |= select(0u, high & ~low, all(at >= pad.min.xz) && all(at < pad.end.xz));
            }
            for (; buried != 0u; buried &= buried - 1u) {
                let index = word_index(pillar, chunk, first + firstTrailingBit(buried));
                if word_solid(words[index]) < batch.rules.iso {
                    words[index] = rock;
                }
            }
        }
    }
}

// A round takes the next `ROUND_PADS` pads of each bin. The surface moves in the round that takes the last
// level pad, and those that bury come after it.
@compute @workgroup_size(GROUP)
fn shape_ground(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let bin = bins[group_index(id)];
    let pillar = pillar_of(bin.group, lane);
    if pillar.count == 0u {
        return;
    }
    let at = pillar_foot(pillar).xz;
    let first = bin.first + dispatch.round * ROUND_PADS;
    let end = min(first + ROUND_PADS, bin.end);
    let carried = group_index(id) * GROUP + lane;
    var found = ground_probe(at);
    var pull = pull_none();
    if dispatch.round > 0u {
        pull = pulls[carried];
    }
    for (var nth = first; nth < min(end, bin.buries); nth++) {
        pull = pull_add(pull, pads[bin_pads[nth]], at, found.surface);
    }
    if end < bin.end {
        pulls[carried] = pull;
    }
    if first < bin.buries && bin.buries <= end && !found.is_waterside {
        level_pillar(pillar, &found, pull);
    }
    // Rock never rises from level ground, where it would stand in a building.
    let ceiling = select(pull.top, GROUND_TOP_LIMIT, pull.nearest == GROUND_FAR);
    bury_pillar(pillar, at, vec2(max(first, bin.buries), end), found.rock, ceiling);
}
