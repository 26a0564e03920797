// The twin of src/judge/prune.rs. One call judges one origin, but for the rules of probe.wgsl.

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

fn confine(layer: LayerRow, hash: vec2<u32>, anchor: vec3<i32>, size: vec3<i32>, to_anchor: vec3<i32>) -> vec3<i32> {
    let cell = i32(layer.confine);
    let most = cell - size.xz + to_anchor.xz;
    let low = clamp(vec2(layer.inset), to_anchor.xz, most);
    let high = clamp(vec2(cell - 1 - layer.inset), to_anchor.xz, most);
    let x = floor_div(anchor.x, layer.confine) * cell + jitter(hash, 0u, low.x, high.x);
    let z = floor_div(anchor.z, layer.confine) * cell + jitter(hash, 2u, low.y, high.y);
    return vec3(x, 0, z);
}

// The site with its variant and its turn, before it snaps. Its foundation is still the most allowed.
fn orient(task: Task, origin: Origin, entry_index: u32) -> Site {
    let layer = task.rules;
    let entry = entries[entry_index];
    var hash = origin.hash;
    var variant = below(hash_draw(hash, DRAW_VARIANT), entry.shapes);
    if layer.fair != 0u {
        hash = hash_with(hash_with(hash, entry.name.x), entry.name.y);
        variant = stable_variant(hash_draw(hash, DRAW_VARIANT), entry.shapes);
    }
    var orientation = prune_words[entry.first_turn + below(hash_draw(hash, DRAW_TURN), entry.turns)];
    if origin.turn != 0u {
        orientation = select(0u, FIRST_MIRRORED, orientation >= FIRST_MIRRORED) + origin.turn - 1u;
    }
    let rows = orientation_rows(orientation);
    let shape = shapes[entry.first_shape + variant];
    let size = turn_size(rows, shape.size);
    let to_anchor = turn_voxel(rows, shape.anchor, shape.size);

    var anchor = origin.position + select(to_anchor, vec3(0), layer.grid != 0u);
    if layer.confine != NONE {
        anchor = confine(layer, origin.hash, anchor, size, to_anchor);
    }
    return Site(
        anchor - to_anchor, task.layer, size, entry.structure, anchor, variant, hash, orientation, NO_FLOOD,
        entry_index, entry.longest, entry.foundation, entry.clearance, entry.rank, layer.near_marks, 0,
    );
}

fn moved(site: Site, offset: vec3<i32>) -> Site {
    var there = site;
    there.min += offset;
    there.anchor += offset;
    return there;
}

fn water_suits(entry: u32, tops: vec3<i32>) -> bool {
    let depth = abs_diff(tops.z, tops.x);
    return depth >= entries[entry].water_depth.x && depth <= entries[entry].water_depth.y;
}

// Chooses and orients, and searches a cave. It drops a site that cannot reach the task's box.
fn take_origin(task: Task, spot: Spot, first: u32) -> Pruned {
    var pruned: Pruned;
    let entry = choose(spot, task.rules, first);
    if entry == NONE || entries[entry].longest < task.min_size {
        return pruned;
    }
    let site = orient(task, spot.origin, entry);
    let searches = entries[entry].snap >= SNAP_FLOOR;
    let slack = select(0, entries[entry].search + abs(entries[entry].sink), searches);
    pruned = Pruned(all(site.min.xz + site.size.xz + slack > task.min.xz) && all(site.min.xz - slack < task.end.xz), site);
    if pruned.kept && searches {
        pruned = cave_search(task.iso, site);
    }
    return pruned;
}

// Snaps a grid's anchor, and applies the rules of the anchor's column, whose tops and biome are given.
fn stand(task: Task, spot: Spot, given: Site, tops: vec3<i32>, biome: u32) -> Pruned {
    let entry = entries[given.entry];
    var site = given;
    var kept = true;
    if task.rules.grid != 0u {
        let elevation = select(site.anchor.y, top_of(tops, entry.snap) + 1, spot.on_top);
        kept = (task.rules.confine == NONE || in_biomes(site.entry, biome))
            && (!(spot.on_top || entry.has_water != 0u) || water_suits(site.entry, tops))
            && elevation >= entry.elevation.x && elevation <= entry.elevation.y;
        let depth = 1 + jitter(site.hash, DRAW_DEPTH, entry.depth.x, entry.depth.y);
        let lowered = entry.sink + select(0, depth, spot.on_top && entry.has_depth != 0u);
        site = moved(site, vec3(0, elevation - lowered - site.anchor.y, 0));
    }
    site.flood = select(NO_FLOOD, tops.z, entry.carves != 0u && tops.z > tops.x);
    kept = kept && reaches_meet(site_reach(site), Reach(task.min, task.end))
        && (entry.has_distance == 0u || within_distance(site.entry, site.anchor))
        && (entry.has_depth == 0u || spot.on_top || within_depth(site.entry, tops.x, site.anchor.y, 0));
    return Pruned(kept, site);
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

// Goes on from `first_frequent`.
//
// Shader compilers copy the terrain into each place that calls it. So one loop asks it about every column:
// step 0 is the origin's, step 1 the anchor's, and the rest are the corners of the slope.
fn prune(task: Task, origin: Origin, first: u32) -> Pruned {
    let layer = task.rules;
    var spot = Spot(origin, layer.grid != 0u && origin.tier == 0u, vec3(0), 0u);
    var pruned = Pruned(true, Site());
    var at = origin.position;
    var needs_tops = layer.needs_tops != 0u;
    var needs_biome = layer.needs_biome != 0u;
    var tops = vec3(0);
    var biome = 0u;
    var top = 0;
    var steps = 2u;
    for (var step = 0u; step < steps && pruned.kept; step++) {
        if needs_tops {
            tops = tops_at(at.xz);
        }
        if needs_biome {
            biome = terrain_biome(vec3(at.x, select(at.y, tops.x + 1, spot.on_top), at.z)) & 255u;
        }
        if step == 0u {
            spot.tops = tops;
            spot.biome = biome;
            pruned = take_origin(task, spot, first);
            let entry = pruned.site.entry;
            at = pruned.site.anchor;
            needs_tops = layer.confine != NONE || (layer.grid == 0u && entries[entry].carves + entries[entry].has_depth != 0u);
            needs_biome = needs_biome && layer.confine != NONE;
            continue;
        }
        let entry = pruned.site.entry;
        if step == 1u {
            pruned = stand(task, spot, pruned.site, tops, biome);
            top = top_of(tops, entries[entry].snap);
            steps = select(6u, 2u, entries[entry].max_slope == NONE);
            needs_tops = true;
            needs_biome = false;
        } else {
            let run = max(abs_diff(at.x, pruned.site.anchor.x), abs_diff(at.z, pruned.site.anchor.z));
            pruned.kept = abs_diff(top_of(tops, entries[entry].snap), top) <= ((entries[entry].max_slope * run) >> 8u);
        }
        let is_high = (vec3(step) & vec3(1u, 0u, 2u)) != vec3(0u);
        at = select(pruned.site.min - 1, pruned.site.min + pruned.site.size, is_high);
    }
    let entry = entries[pruned.site.entry];
    for (var i = 0u; i < entry.checks && pruned.kept; i++) {
        pruned.kept = check(entry, i, pruned.site);
    }
    return pruned;
}
