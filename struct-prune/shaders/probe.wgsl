// The twin of src/judge/probe.rs. A site has a probe for each voxel of its footing, and then, if its entry is
// tested whole, one for each column.

// The offset and the count of a site's footing voxels.
fn footing(site: Site) -> vec2<u32> {
    let footings = shapes[entries[site.entry].first_shape + site.variant].footings;
    if footings == NONE {
        return vec2(0u);
    }
    let list = footings + 2u * turned_down(orientation_rows(site.orientation));
    return vec2(prune_words[list], prune_words[list + 1u]);
}

fn probe_count(site: Site) -> u32 {
    return footing(site).y + select(0u, u32(site.size.x * site.size.z), entries[site.entry].whole != 0u);
}

// The gap that a probe finds under the site. A probe that drops the site finds more than the site allows.
fn probe(site: Site, index: u32, iso: u32) -> i32 {
    let feet = footing(site);
    if index < feet.y {
        return gap_under(site, feet.x + 2u * index, iso);
    }
    let x = (index - feet.y) / u32(site.size.z);
    let at = site.min + vec3<i32>(vec3(x, 0u, index - feet.y - x * u32(site.size.z)));
    let tops = tops_at(at.xz);
    let on_top = entries[site.entry].whole == WHOLE_ON_TOP;
    let biome = terrain_biome(vec3(at.x, select(at.y, tops.x + 1, on_top), at.z)) & 255u;
    return select(site.foundation + 1, 0, in_biomes(site.entry, biome) && (!on_top || water_suits(site.entry, tops)));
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
