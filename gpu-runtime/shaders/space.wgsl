// Spacing, `avoid` and `near`. struct-prune gives the box that a site tests and the verdict on each site in it, and
// neighbours.wgsl finds those sites.

// The layers that can mark a site, as `layer_bit` gives them.
fn rival_layers(site: Site, test: Test) -> u32 {
    if test.layers == NONE {
        return layer_bit(site.layer);
    }
    var layers = 0u;
    for (var word = 0u; word < SET_WORDS; word++) {
        layers |= prune_words[test.layers + word];
    }
    return layers;
}

// One invocation weighs one site against one tree. Sites are taken in their sorted order, so that neighbouring
// invocations walk the same nodes.
@compute @workgroup_size(GROUP)
fn space_sites(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let tiles = batch.capacity / GROUP;
    let leaf = group_index(id) % tiles * GROUP + lane;
    if leaf >= site_count() {
        return;
    }
    let own = nodes[node_index(0u, leaf)].site;
    let site = sites[own];
    if site.layer == NONE || (atomicLoad(&marks[own].dropped) & MARK_DROPPED) != 0u {
        return;
    }
    let layer = tasks[site.layer].rules;
    let turn = dispatch.round;
    if !in_round(layer, turn) {
        return;
    }
    let test = test_of(layer, site, turn);
    var search = search_tree(group_index(id) / tiles, test.area, rival_layers(site, test));
    while search.leaf < search.end {
        let found = search_step(&search);
        if found != NONE && counts(test, site, sites[found], atomicLoad(&marks[found].dropped)) {
            atomicOr(&marks[own].dropped, test.mark);
            return;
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
    let kept = stays(site, atomicLoad(&marks[id.x].dropped)) && site.longest >= batch.min_size
        && reaches_meet(site_reach(site), Reach(batch.min, batch.end));
    sites[id.x].layer = select(NONE, site.layer, kept);
    let prefab = select(NONE, entries[site.entry].first_shape + site.variant, kept);
    placements[id.x] = PlacementRow(
        site.min, prefab, site.hash, site.orientation, site.flood, u32(site.foundation), 0u, vec2(0u), vec3(0u),
    );
}
