// Plan and prune. One invocation makes one origin and judges it, so origins never go through memory.

fn span_of(group: u32) -> u32 {
    var low = 0u;
    var high = batch.spans;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let reached = spans[middle].first_group <= group;
        low = select(low, middle, reached);
        high = select(middle, high, reached);
    }
    return low;
}

fn plan_slot(index: u32, group: u32, lane: u32) -> Planned {
    let slot = (group - spans[index].first_group) * GROUP + lane;
    var planned: Planned;
    if slot < spans[index].slots {
        planned = plan(spans[index].span, slot);
    }
    return planned;
}

// The plan stage alone. A slot without an origin gets the tier `NONE`.
@compute @workgroup_size(GROUP)
fn plan_origins(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let slot = group_index(id) * GROUP + lane;
    if slot < arrayLength(&origins) {
        var planned = plan_slot(0u, group_index(id), lane);
        planned.origin.tier = select(NONE, planned.origin.tier, planned.kept);
        origins[slot] = planned.origin;
    }
}

var<workgroup> group_sites: atomic<u32>;
var<workgroup> group_start: u32;

@compute @workgroup_size(GROUP)
fn find_sites(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = span_of(group_index(id));
    let planned = plan_slot(index, group_index(id), lane);
    var pruned: Pruned;
    if planned.kept {
        pruned = prune(tasks[spans[index].layer], planned.origin);
    }
    // A workgroup takes its room in one step, so the shared counter is not fought over.
    var place = 0u;
    if pruned.kept {
        place = atomicAdd(&group_sites, 1u);
    }
    workgroupBarrier();
    if lane == 0u && atomicLoad(&group_sites) > 0u {
        group_start = atomicAdd(&state.sites, atomicLoad(&group_sites));
    }
    workgroupBarrier();
    if pruned.kept && group_start + place < batch.capacity {
        sites[group_start + place] = pruned.site;
    }
}

@compute @workgroup_size(BLOCK)
fn count_feet(@builtin(global_invocation_id) id: vec3<u32>) {
    var units = 0u;
    if id.x < site_count() {
        units = units_of(footing(sites[id.x]).y);
    }
    scan_block(id.x, units);
}

@compute @workgroup_size(UNIT)
fn measure_gaps(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if group_index(id) >= state.units {
        return;
    }
    let owner = owner_of(group_index(id));
    let site = sites[owner.x];
    let list = footing(site);
    let foot = owner.y * UNIT + lane;
    if foot < list.y {
        let gap = gap_under(site, list.x + 2u * foot, batch.rules.iso);
        if gap > atomicLoad(&marks[owner.x].gap) {
            atomicMax(&marks[owner.x].gap, gap);
        }
    }
}

@compute @workgroup_size(GROUP)
fn settle_foundations(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < site_count() {
        let gap = atomicLoad(&marks[id.x].gap);
        if gap > sites[id.x].foundation {
            sites[id.x].layer = NONE;
        }
        sites[id.x].foundation = gap;
    }
}
