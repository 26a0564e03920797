// Plan and prune. A workgroup makes origins and judges them, so they never go through a buffer.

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

// The plan stage alone. A slot without an origin gets the tier `NONE`.
@compute @workgroup_size(GROUP)
fn plan_origins(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let slot = group_index(id) * GROUP + lane;
    if slot < spans[0].slots {
        var planned = plan(spans[0].span, slot);
        planned.origin.tier = select(NONE, planned.origin.tier, planned.kept);
        origins[slot] = planned.origin;
    }
}

// The origins that passed by frequency: each is its slot within the workgroup, under its first entry.
var<workgroup> hopefuls: array<u32, GROUP * MAX_TURNS>;
var<workgroup> hopeful_count: atomic<u32>;
var<workgroup> group_sites: atomic<u32>;
var<workgroup> group_shared: u32;

// A workgroup takes its room in one step, so the shared counter is not fought over.
fn append_site(lane: u32, pruned: Pruned) {
    var place = 0u;
    if pruned.kept {
        place = atomicAdd(&group_sites, 1u);
    }
    workgroupBarrier();
    if lane == 0u && atomicLoad(&group_sites) > 0u {
        group_shared = atomicAdd(&state.sites, atomicExchange(&group_sites, 0u));
    }
    workgroupBarrier();
    if pruned.kept && group_shared + place < batch.capacity {
        sites[group_shared + place] = pruned.site;
    }
}

// Most scatter origins fail by frequency. So a workgroup first gathers the others from several turns
// of slots, and then samples the terrain with every lane at work.
@compute @workgroup_size(GROUP)
fn find_sites(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let row = spans[span_of(group_index(id))];
    let task = tasks[row.layer];
    let start = (group_index(id) - row.first_group) * GROUP * row.turns;
    for (var own = lane; own < GROUP * row.turns && start + own < row.slots; own += GROUP) {
        let planned = plan(row.span, start + own);
        let first = first_frequent(task.rules, planned.origin);
        if planned.kept && first != NONE {
            hopefuls[atomicAdd(&hopeful_count, 1u)] = (first << 16u) | own;
        }
    }
    workgroupBarrier();
    if lane == 0u {
        group_shared = atomicLoad(&hopeful_count);
    }
    let count = workgroupUniformLoad(&group_shared);
    for (var done = 0u; done < count; done += GROUP) {
        var pruned: Pruned;
        if done + lane < count {
            let hopeful = hopefuls[done + lane];
            pruned = prune(task, plan(row.span, start + (hopeful & 0xFFFFu)).origin, hopeful >> 16u);
        }
        append_site(lane, pruned);
    }
}

@compute @workgroup_size(BLOCK)
fn count_feet(@builtin(global_invocation_id) id: vec3<u32>) {
    var units = 0u;
    if id.x < site_count() {
        units = units_of(probe_count(sites[id.x]));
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
    let index = owner.y * UNIT + lane;
    if index < probe_count(site) {
        let gap = probe(site, index, batch.rules.iso);
        if gap > atomicLoad(&marks[owner.x].gap) {
            atomicMax(&marks[owner.x].gap, gap);
        }
    }
}

@compute @workgroup_size(GROUP)
fn finish_foundations(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < site_count() {
        let gap = atomicLoad(&marks[id.x].gap);
        if gap > sites[id.x].foundation {
            sites[id.x].layer = NONE;
        }
        sites[id.x].foundation = gap;
    }
}
