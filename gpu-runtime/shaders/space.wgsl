// Spacing and avoidance. Sites arrive roughly in the order of their cells, so a tile of them is compact,
// and a site looks only into the tiles that it meets.

@compute @workgroup_size(GROUP)
fn bound_tiles(@builtin(global_invocation_id) id: vec3<u32>) {
    let end = min((id.x + 1u) * GROUP, site_count());
    if id.x * GROUP >= end {
        return;
    }
    var bounds = site_reach(sites[id.x * GROUP]);
    for (var i = id.x * GROUP + 1u; i < end; i++) {
        let reach = site_reach(sites[i]);
        bounds = Reach(min(bounds.min, reach.min), max(bounds.end, reach.end));
    }
    tiles[id.x] = bounds;
}

// One invocation weighs one site against `GROUP` tiles, which bounds its loops.
@compute @workgroup_size(GROUP)
fn space_sites(@builtin(global_invocation_id) id: vec3<u32>) {
    let count = site_count();
    if id.x >= count || sites[id.x].layer == NONE {
        return;
    }
    let site = sites[id.x];
    let layer = tasks[site.layer].rules;
    let turn = this_turn.x;
    let area = guarded(layer, site, turn);
    let last = select(0u, min((id.y + 1u) * GROUP, (count + GROUP - 1u) / GROUP), in_round(layer, turn));
    for (var tile = id.y * GROUP; tile < last; tile++) {
        let end = select(0u, min((tile + 1u) * GROUP, count), reaches_meet(area, tiles[tile]));
        for (var i = tile * GROUP; i < end; i++) {
            let other = sites[i];
            // Spacing counts its own losers. Avoidance reads only layers that earlier rounds settled.
            if other.layer != NONE && reaches_meet(area, site_reach(other)) && excludes(layer, site, other, turn)
                && (turn == 0u || atomicLoad(&marks[i].dropped) == 0u) {
                atomicStore(&marks[id.x].dropped, 1u);
                return;
            }
        }
    }
}

// Strikes out the sites that were dropped or only served as rivals, and makes placements of the rest.
@compute @workgroup_size(GROUP)
fn keep_sites(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= site_count() {
        return;
    }
    let site = sites[id.x];
    let kept = site.layer != NONE && atomicLoad(&marks[id.x].dropped) == 0u && site.longest >= batch.min_size
        && reaches_meet(site_reach(site), Reach(batch.min, batch.end));
    sites[id.x].layer = select(NONE, site.layer, kept);
    let prefab = select(NONE, entries[site.entry].first_shape + site.variant, kept);
    placements[id.x] = PlacementRow(
        site.min, prefab, site.hash, site.orientation, site.flood, u32(site.foundation), 0u, vec2(0u), vec3(0u),
    );
}
