// The twin of src/judge/choose.rs. It never asks the terrain: `prune` has done that for the origin.

struct Spot {
    origin: Origin,
    // Whether its anchor will stand on the column's top, so that its own height means nothing.
    on_top: bool,
    tops: vec3<i32>,
    biome: u32,
}

// A product of two words, the low word first. 64-bit integers are an optional feature.
fn wide_product(a: u32, b: u32) -> vec2<u32> {
    return vec2(a * b, below(a, b));
}

fn wide_less(a: vec2<u32>, b: vec2<u32>) -> bool {
    return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

fn within_distance(entry: u32, at: vec3<i32>) -> bool {
    let x = abs_diff(at.x, entries[entry].around.x);
    let z = abs_diff(at.z, entries[entry].around.y);
    let sum = wide_product(x, x) + wide_product(z, z);
    let apart = vec2(sum.x, sum.y + u32(sum.x < x * x));
    let band = entries[entry].distance;
    return !wide_less(apart, wide_product(band.x, band.x)) && !wide_less(wide_product(band.y, band.y), apart);
}

fn within_depth(entry: u32, top: i32, y: i32, slack: i32) -> bool {
    return y >= top - entries[entry].depth.y - slack && y <= top - entries[entry].depth.x + slack;
}

fn in_biomes(entry: u32, biome: u32) -> bool {
    return entries[entry].biomes == NONE || in_set(entries[entry].biomes, biome);
}

fn allows(spot: Spot, entry: u32) -> bool {
    let at = spot.origin.position;
    return (entries[entry].has_distance == 0u || within_distance(entry, at)) && in_biomes(entry, spot.biome)
        && (entries[entry].has_depth == 0u || spot.on_top || within_depth(entry, spot.tops.x, at.y, entries[entry].search));
}

fn preference(spot: Spot, entry: u32) -> u32 {
    let standing = top_of(spot.tops, entries[entry].snap) + 1 - entries[entry].sink;
    let datum = select(0, spot.tops.x + 1, entries[entry].from_surface != 0u);
    let height = select(spot.origin.position.y, standing, spot.on_top) - datum;
    let range = entries[entry].height;
    if height < range.x || height > range.z {
        return 0u;
    }
    let side = select(entries[entry].sides.y, entries[entry].sides.x, height < range.y);
    return prune_words[side + 1u + (abs_diff(height, range.y) >> prune_words[side])];
}

// The first entry that an origin is offered to, and one past the last.
fn offered(layer: LayerRow, origin: Origin) -> vec2<u32> {
    let run = layer.offered + 2u * origin.tier;
    return vec2(prune_words[run], prune_words[run + 1u]);
}

fn next_frequent(layer: LayerRow, hash: vec2<u32>, start: u32) -> u32 {
    let draw = hash_draw(hash, DRAW_FREQUENCY + start * DRAW_STRIDE);
    var index = start;
    var all_miss = 0xFFFFFFFFu;
    for (var level = layer.levels; level > 0u && index < layer.entries; level--) {
        let further = below(all_miss, prune_words[layer.odds + (level - 1u) * layer.entries + index]);
        if draw < further {
            index += 1u << (level - 1u);
            all_miss = further;
        }
    }
    return index;
}

// The first entry that passes by frequency, or `NONE`. It needs no terrain, and most origins end here.
fn first_frequent(layer: LayerRow, origin: Origin) -> u32 {
    let run = offered(layer, origin);
    var first = run.x;
    if layer.fair != 0u {
        first = first_bidder(layer, origin.hash, run);
    } else {
        first = next_frequent(layer, origin.hash, first);
    }
    return select(NONE, first, first < run.y);
}

fn longest_first(spot: Spot, layer: LayerRow, first: u32) -> u32 {
    var index = first;
    while index < layer.entries {
        let entry = layer.first_entry + index;
        var preferred = allows(spot, entry);
        if preferred && entries[entry].sides.x != NONE {
            let draw = hash_draw(spot.origin.hash, DRAW_HEIGHT + index * DRAW_STRIDE);
            preferred = chance_passes(preference(spot, entry), draw);
        }
        if preferred {
            return entry;
        }
        index = next_frequent(layer, spot.origin.hash, index + 1u);
    }
    return NONE;
}

// Goes on from `first_frequent`. Gives the entry's row, or `NONE` if no entry takes the origin.
fn choose(spot: Spot, layer: LayerRow, first: u32) -> u32 {
    if layer.fair != 0u {
        return fair(spot, layer, first);
    }
    return longest_first(spot, layer, first);
}
