// The twin of src/prune.rs. One call judges one origin; foundations are measured apart, by `gap_under`.

struct Pruned {
    kept: bool,
    site: Site,
}

fn in_set(offset: u32, member: u32) -> bool {
    return ((prune_words[offset + member / 32u] >> (member & 31u)) & 1u) != 0u;
}

// A column's soil, rock and water tops, indexed by snap, with the limits that Rust's `Column` imposes.
fn tops_at(column: vec2<i32>) -> vec3<i32> {
    let given = terrain_column(column);
    let tops = vec3(given.soil, min(given.rock, given.soil), max(given.water, given.soil));
    return clamp(tops, vec3(-TOP_LIMIT), vec3(TOP_LIMIT));
}

fn top_of(tops: vec3<i32>, snap: u32) -> i32 {
    return select(select(tops.x, tops.y, snap == SNAP_ROCK), tops.z, snap == SNAP_WATER);
}

fn abs_diff(a: i32, b: i32) -> u32 {
    return bitcast<u32>(max(a, b)) - bitcast<u32>(min(a, b));
}

fn next_frequent(layer: LayerRow, hash: vec2<u32>, start: u32) -> u32 {
    let draw = hash_draw(hash, DRAW_FREQUENCY + start * DRAW_STRIDE);
    var index = start;
    var all_miss = 0xFFFFFFFFu;
    for (var level = layer.levels; level > 0u && index < layer.entries; level--) {
        let further = below(all_miss, prune_words[layer.misses + (level - 1u) * layer.entries + index]);
        if draw < further {
            index += 1u << (level - 1u);
            all_miss = further;
        }
    }
    return index;
}

fn preference(entry: u32, height: i32) -> u32 {
    let range = entries[entry].height;
    if height < range.x || height > range.z {
        return 0u;
    }
    let side = select(entries[entry].sides.y, entries[entry].sides.x, height < range.y);
    return prune_words[side + 1u + (abs_diff(height, range.y) >> prune_words[side])];
}

// Goes on from `first`, which passed by frequency. Gives the layer's count of entries if none takes the origin.
fn choose(layer: LayerRow, origin: Origin, first: u32, tops: vec3<i32>) -> u32 {
    let at = origin.position;
    let grid = layer.grid != 0u;
    var biome = NONE;
    var index = first;
    while index < layer.entries {
        let entry = layer.first_entry + index;
        var preferred = true;
        if entries[entry].biomes != NONE {
            if biome == NONE {
                biome = terrain_biome(vec3(at.x, select(at.y, tops.x + 1, grid), at.z)) & 255u;
            }
            preferred = in_set(entries[entry].biomes, biome);
        }
        if preferred && entries[entry].sides.x != NONE {
            let y = select(at.y, top_of(tops, entries[entry].snap) + 1 - entries[entry].sink, grid);
            let datum = select(0, tops.x + 1, entries[entry].from_surface != 0u);
            let draw = hash_draw(origin.hash, DRAW_HEIGHT + index * DRAW_STRIDE);
            preferred = chance_passes(preference(entry, y - datum), draw);
        }
        if preferred {
            break;
        }
        index = next_frequent(layer, origin.hash, index + 1u);
    }
    return index;
}

fn confine(layer: LayerRow, hash: vec2<u32>, anchor: vec3<i32>, size: vec3<i32>, to_anchor: vec3<i32>) -> vec3<i32> {
    let cell = i32(layer.confine);
    let most = cell - size.xz + to_anchor.xz;
    let low = clamp(vec2(layer.inset), to_anchor.xz, most);
    let high = clamp(vec2(cell - 1 - layer.inset), to_anchor.xz, most);
    let x = floor_div(anchor.x, layer.confine) * cell + jitter(hash, 0u, low.x, high.x);
    let z = floor_div(anchor.z, layer.confine) * cell + jitter(hash, 2u, low.y, high.y);
    return vec3(x, 0, z);
}

fn snaps(layer: LayerRow, entry: EntryRow, anchor: vec3<i32>, tops: vec3<i32>) -> bool {
    if layer.confine != NONE && entry.biomes != NONE {
        if !in_set(entry.biomes, terrain_biome(vec3(anchor.x, tops.x + 1, anchor.z)) & 255u) {
            return false;
        }
    }
    let depth = abs_diff(tops.z, tops.x);
    let elevation = top_of(tops, entry.snap) + 1;
    return depth >= entry.water_depth.x && depth <= entry.water_depth.y
        && elevation >= entry.elevation.x && elevation <= entry.elevation.y;
}

fn slope(entry: EntryRow, site: Site, top: i32) -> bool {
    var level = true;
    let corners = select(4u, 0u, entry.max_slope == NONE);
    for (var corner = 0u; corner < corners && level; corner++) {
        let at = select(site.min.xz - 1, site.min.xz + site.size.xz, (vec2(corner) & vec2(1u, 2u)) != vec2(0u));
        let run = max(abs_diff(at.x, site.anchor.x), abs_diff(at.y, site.anchor.z));
        level = abs_diff(top_of(tops_at(at), entry.snap), top) <= ((entry.max_slope * run) >> 8u);
    }
    return level;
}

fn check(entry: EntryRow, index: u32, site: Site) -> bool {
    let row = entry.first_check + index * CHECK_WORDS;
    let offset = bitcast<vec3<i32>>(vec3(prune_words[row], prune_words[row + 1u], prune_words[row + 2u]));
    let word = terrain_word(site.anchor + turn_offset(orientation_rows(site.orientation), offset));
    let low = (vec3(prune_words[row + 3u]) >> vec3(0u, 8u, 16u)) & vec3(255u);
    let high = (vec3(prune_words[row + 4u]) >> vec3(0u, 8u, 16u)) & vec3(255u);
    let material = prune_words[row + 5u];
    let amounts = vec3(word_solid(word), word_liquid(word), word_density(word));
    return all(low <= amounts) && all(amounts <= high) && (material == NONE || material == word_material(word));
}

// `origin_tops` are those of the origin's column, if the layer needs them.
fn settle_site(task: Task, origin: Origin, entry_index: u32, origin_tops: vec3<i32>) -> Pruned {
    let layer = task.rules;
    let entry = entries[entry_index];
    let variant = below(hash_draw(origin.hash, DRAW_VARIANT), entry.shapes);
    let orientation = prune_words[entry.first_turn + below(hash_draw(origin.hash, DRAW_TURN), entry.turns)];
    let rows = orientation_rows(orientation);
    let shape = shapes[entry.first_shape + variant];
    let size = turn_size(rows, shape.size);
    let to_anchor = turn_voxel(rows, shape.anchor, shape.size);

    let grid = layer.grid != 0u;
    var anchor = origin.position + select(to_anchor, vec3(0), grid);
    if layer.confine != NONE {
        anchor = confine(layer, origin.hash, anchor, size, to_anchor);
    }
    let corner = (anchor - to_anchor).xz;
    var kept = entry.longest >= task.min_size && all(corner + size.xz > task.min.xz) && all(corner < task.end.xz);
    var tops = origin_tops;
    if kept && (layer.confine != NONE || (!grid && entry.carves != 0u)) {
        tops = tops_at(anchor.xz);
    }
    if kept && grid {
        kept = snaps(layer, entry, anchor, tops);
        anchor.y = top_of(tops, entry.snap) + 1 - entry.sink;
    }
    let flood = select(NO_FLOOD, tops.z, entry.carves != 0u && tops.z > tops.x);
    let site = Site(
        anchor - to_anchor, task.layer, size, entry.structure, anchor, variant, origin.hash,
        orientation, flood, entry_index, entry.longest, entry.depth, entry.clearance,
    );
    kept = kept && reaches_meet(site_reach(site), Reach(task.min, task.end));
    if kept {
        kept = slope(entry, site, top_of(tops, entry.snap));
    }
    for (var i = 0u; i < entry.checks && kept; i++) {
        kept = check(entry, i, site);
    }
    return Pruned(kept, site);
}

// The first entry that passes by frequency, or `NONE`. It needs no terrain, and most origins end here.
fn first_frequent(layer: LayerRow, origin: Origin) -> u32 {
    let first = next_frequent(layer, origin.hash, prune_words[layer.tier_starts + origin.tier]);
    return select(NONE, first, first < layer.entries);
}

// Goes on from `first_frequent`. The site's foundation is still the most allowed.
fn prune(task: Task, origin: Origin, first: u32) -> Pruned {
    let layer = task.rules;
    // Sampled once and before the loop, so that neighbouring invocations do it together.
    var tops = vec3(0);
    if layer.needs_tops != 0u {
        tops = tops_at(origin.position.xz);
    }
    let index = choose(layer, origin, first, tops);
    var pruned: Pruned;
    if index < layer.entries {
        pruned = settle_site(task, origin, layer.first_entry + index, tops);
    }
    return pruned;
}

// The offset and the count of a site's footing voxels.
fn footing(site: Site) -> vec2<u32> {
    let footings = shapes[entries[site.entry].first_shape + site.variant].footings;
    if footings == NONE {
        return vec2(0u);
    }
    let list = footings + 2u * turned_down(orientation_rows(site.orientation));
    return vec2(prune_words[list], prune_words[list + 1u]);
}

// The gap under one footing voxel, or one more than the site allows.
fn gap_under(site: Site, foot: u32, iso: u32) -> i32 {
    let xy = prune_words[foot];
    let own = vec3<i32>(vec3(xy & 0xFFFFu, xy >> 16u, prune_words[foot + 1u]));
    let size = shapes[entries[site.entry].first_shape + site.variant].size;
    let at = site.min + turn_voxel(orientation_rows(site.orientation), own, size);
    let profile = terrain_profile(at.xz);
    var gap = 0;
    for (; gap <= site.foundation; gap++) {
        if word_solid(terrain_word_in(profile, at - vec3(0, gap + 1, 0))) >= iso {
            break;
        }
    }
    return gap;
}
