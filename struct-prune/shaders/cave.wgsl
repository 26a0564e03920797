// The twin of src/judge/cave.rs.

fn cave_search(iso: u32, site: Site) -> Pruned {
    let snap = entries[site.entry].snap;
    let search = entries[site.entry].search;
    var away = vec3(0, select(-1, 1, snap == SNAP_FLOOR), 0);
    if snap == SNAP_WALL {
        away = turn_offset(orientation_rows(site.orientation), vec3(0, 0, 1));
    }
    var profile: TerrainProfile;
    var is_backed = false;
    var nearest = search + 1;
    // It starts one voxel beyond the search, and ends where no nearer voxel is left.
    for (var steps = -search - 1; steps < abs(nearest); steps++) {
        let at = site.anchor + away * steps;
        if away.y == 0 || steps < -search {
            profile = terrain_profile(at.xz);
        }
        let word = terrain_word_in(profile, at);
        nearest = select(nearest, steps, is_backed && word_density(word) < iso);
        is_backed = word_solid(word) >= iso;
    }
    return Pruned(nearest <= search, moved(site, away * (nearest - entries[site.entry].sink)));
}
