// Finds the sites that meet a box.
//
// Workgroups append sites in any order. So sites are first sorted into buckets by position, and each run of
// `TREE_SITES` sorted sites becomes the leaves of a tree of boxes with eight children to a node. One invocation
// searches one tree, which bounds its loop at `TREE_NODES` passes:
//
//     var search = search_tree(tree, area, layers);
//     while search.leaf < search.end {
//         let found = search_step(&search);
//         if found != NONE { /* `sites[found]` meets `area` */ }
//     }

// A set of layers, modulo 32. It may hold too many, so a verdict still tests the layer.
fn layer_bit(layer: u32) -> u32 {
    return select(1u << (layer & 31u), 0u, layer == NONE);
}

// The node above a leaf. Level 0 is the leaf itself, and a tree is stored from its root down.
fn node_index(level: u32, leaf: u32) -> u32 {
    let above = ((TREE_SITES >> (3u * level)) - 1u) / 7u;
    return leaf / TREE_SITES * TREE_NODES + above + ((leaf % TREE_SITES) >> (3u * level));
}

struct Search {
    area: Reach,
    layers: u32,
    // The next node is the one at `level` above `leaf`.
    leaf: u32,
    level: u32,
    end: u32,
}

fn search_tree(tree: u32, area: Reach, layers: u32) -> Search {
    return Search(area, layers, tree * TREE_SITES, TREE_LEVELS, min((tree + 1u) * TREE_SITES, site_count()));
}

// Looks at one node. Gives the index of a site whose reach meets the area, or `NONE`.
fn search_step(search: ptr<function, Search>) -> u32 {
    let level = (*search).level;
    let node = nodes[node_index(level, (*search).leaf)];
    let meets = (node.layers & (*search).layers) != 0u && reaches_meet((*search).area, Reach(node.min, node.end));
    if meets && level > 0u {
        (*search).level = level - 1u;
        return NONE;
    }
    // Past this node, the search goes on with the largest node that starts there.
    (*search).leaf += 1u << (3u * level);
    (*search).level = firstTrailingBit((*search).leaf | TREE_SITES) / 3u;
    return select(NONE, node.site, meets);
}

// A site's corner, moved so that unsigned order is the order of positions.
fn unsigned_corner(site: u32) -> vec3<u32> {
    return bitcast<vec3<u32>>(sites[site].min) ^ vec3(0x80000000u);
}

fn raise_corner(index: u32, value: u32) {
    // Reading first spares nearly all invocations the contended write.
    if value > atomicLoad(&state.corners[index]) {
        atomicMax(&state.corners[index], value);
    }
}

@compute @workgroup_size(GROUP)
fn bound_sites(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < site_count() {
        let corner = unsigned_corner(id.x);
        raise_corner(0u, ~corner.x);
        raise_corner(1u, ~corner.y);
        raise_corner(2u, ~corner.z);
        raise_corner(3u, corner.x);
        raise_corner(4u, corner.y);
        raise_corner(5u, corner.z);
    }
}

fn corner_at(first: u32) -> vec3<u32> {
    return vec3(
        atomicLoad(&state.corners[first]), atomicLoad(&state.corners[first + 1u]), atomicLoad(&state.corners[first + 2u]),
    );
}

// Halves the box around all sites along its longest side, again and again. So buckets with near numbers lie near
// each other, whether sites fill a slab, a tower or a cube.
fn bucket_of(site: u32) -> u32 {
    let low = ~corner_at(0u);
    var extent = corner_at(3u) - low + 1u;
    var offset = unsigned_corner(site) - low;
    var bucket = 0u;
    for (var buckets = 2u; buckets <= batch.capacity; buckets *= 2u) {
        let along_x = extent.x >= max(extent.y, extent.z);
        let along_z = !along_x && extent.z >= extent.y;
        extent = select(extent, extent - extent / 2u, vec3(along_x, !along_x && !along_z, along_z));
        let upper = offset >= extent;
        offset -= select(vec3(0u), extent, upper);
        bucket = 2u * bucket + u32(any(upper));
    }
    return bucket;
}

@compute @workgroup_size(GROUP)
fn count_buckets(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < site_count() {
        atomicAdd(&marks[bucket_of(id.x)].bucket_size, 1u);
    }
}

@compute @workgroup_size(BLOCK)
fn sum_buckets(@builtin(global_invocation_id) id: vec3<u32>) {
    scan_block(id.x, atomicLoad(&marks[id.x].bucket_size));
}

@compute @workgroup_size(BLOCK)
fn scan_buckets(@builtin(local_invocation_index) lane: u32) {
    _ = scan_blocks(lane);
}

@compute @workgroup_size(GROUP)
fn file_sites(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < site_count() {
        let bucket = bucket_of(id.x);
        let leaf = start_of(bucket) + atomicSub(&marks[bucket].bucket_size, 1u) - 1u;
        let reach = site_reach(sites[id.x]);
        nodes[node_index(0u, leaf)] = Node(reach.min, layer_bit(sites[id.x].layer), reach.end, id.x);
    }
}

// Makes the level `dispatch.round` from the one below it.
@compute @workgroup_size(GROUP)
fn bound_nodes(@builtin(global_invocation_id) id: vec3<u32>) {
    let level = dispatch.round;
    let stride = 1u << (3u * (level - 1u));
    let first = id.x * 8u * stride;
    let end = min(first + 8u * stride, site_count());
    if first >= end {
        return;
    }
    var node = nodes[node_index(level - 1u, first)];
    for (var leaf = first + stride; leaf < end; leaf += stride) {
        let child = nodes[node_index(level - 1u, leaf)];
        node = Node(min(node.min, child.min), node.layers | child.layers, max(node.end, child.end), NONE);
    }
    nodes[node_index(level, first)] = node;
}
