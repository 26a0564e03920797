// Numbers the units of work of all sites, so that a workgroup can find its own.
//
// `starts` holds the first unit of each block of sites, then that of each site within its block.

var<workgroup> sums: array<u32, BLOCK>;

fn add_units(a: u32, b: u32) -> u32 {
    return min(a + b, MAX_UNITS);
}

// The sum of the values of this lane and all before it.
fn scan_lanes(lane: u32, value: u32) -> u32 {
    var sum = value;
    for (var step = 1u; step < BLOCK; step *= 2u) {
        sums[lane] = sum;
        workgroupBarrier();
        if lane >= step {
            sum = add_units(sum, sums[lane - step]);
        }
        workgroupBarrier();
    }
    return sum;
}

fn block_count() -> u32 {
    return batch.capacity / BLOCK;
}

fn scan_block(site: u32, units: u32) {
    let lane = site % BLOCK;
    let sum = scan_lanes(lane, units);
    starts[block_count() + site] = sum - units;
    if lane == BLOCK - 1u {
        starts[site / BLOCK] = sum;
    }
}

// Turns each block's sum into its start. The last lane gets the total.
fn scan_blocks(lane: u32) -> u32 {
    let each = (block_count() + BLOCK - 1u) / BLOCK;
    let end = min((lane + 1u) * each, block_count());
    var own = 0u;
    for (var block = lane * each; block < end; block++) {
        own = add_units(own, starts[block]);
    }
    let total = scan_lanes(lane, own);
    var start = total - own;
    for (var block = lane * each; block < end; block++) {
        let units = starts[block];
        starts[block] = start;
        start += units;
    }
    return total;
}

// Also sizes the slices of the next step. They are empty if the batch has to run again.
@compute @workgroup_size(BLOCK)
fn scan_units(@builtin(local_invocation_index) lane: u32) {
    let total = scan_blocks(lane);
    if lane != BLOCK - 1u {
        return;
    }
    state.failed |= u32(atomicLoad(&state.sites) > batch.capacity);
    if state.failed == 0u {
        // A total that stopped at its limit must not seem to fit.
        let least = select(0u, MAX_SLICES + 1u, total == MAX_UNITS);
        state.slices = max((total + dispatch.slice - 1u) / dispatch.slice, least);
        state.failed = u32(state.slices > dispatch.slices);
    }
    state.units = select(total, 0u, state.failed != 0u);
    var left = state.units;
    for (var nth = 0u; nth < dispatch.slices; nth++) {
        let groups = min(left, dispatch.slice);
        indirect[3u * nth] = groups;
        indirect[3u * nth + 1u] = 1u;
        indirect[3u * nth + 2u] = 1u;
        left -= groups;
    }
}

// The sum of the values before one, after the scan.
fn start_of(index: u32) -> u32 {
    return starts[index / BLOCK] + starts[block_count() + index];
}

// The last of `count` starts from `first` that is not above `unit`.
fn search_starts(first: u32, count: u32, unit: u32) -> u32 {
    var low = 0u;
    var high = count;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let reached = starts[first + middle] <= unit;
        low = select(low, middle, reached);
        high = select(middle, high, reached);
    }
    return low;
}

// The site that a unit belongs to, and which of the site's units it is.
fn owner_of(unit: u32) -> vec2<u32> {
    let block = search_starts(0u, block_count(), unit);
    let within = unit - starts[block];
    let site = block * BLOCK + search_starts(block_count() + block * BLOCK, BLOCK, within);
    return vec2(site, within - starts[block_count() + site]);
}
