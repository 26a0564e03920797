// Every buffer of every kernel. A kernel binds only those that it uses, at most 8 of storage.
// The numbers are those of `Slot` in src/layout.rs; binding 0 is the terrain's.

// Up to `touched`, the twin of `State` in src/layout.rs.
struct State {
    // Keeps counting past the capacity, so that the host knows how far to grow.
    sites: atomic<u32>,
    units: u32,
    failed: u32,
    // Tells which passes have run to their end. See src/passes.rs.
    seal: u32,
    // The dispatches that the last scan's step needs.
    slices: u32,
    // The kernels leave it zero. Tests patch them to count here.
    tally: atomic<u32>,
    // The lowest corner of any site with its bits inverted, and then the highest.
    corners: array<atomic<u32>, 6>,
    // For each cell, a bit for each Y, modulo 32, at which a key was painted. After all of those, two words
    // for each cell, with a bit for each of its parts that has any density.
    touched: array<atomic<u32>>,
}

struct Mark {
    gap: atomic<i32>,
    dropped: atomic<u32>,
    // This one belongs to the bucket with the mark's index, and not to the site.
    bucket_size: atomic<u32>,
}

@group(0) @binding(SLOT_BATCH) var<uniform> batch: BatchRow;
@group(0) @binding(SLOT_DISPATCH) var<uniform> dispatch: DispatchRow;
@group(0) @binding(SLOT_SPANS) var<storage, read> spans: array<SpanRow>;
@group(0) @binding(SLOT_TASKS) var<storage, read> tasks: array<Task>;
@group(0) @binding(SLOT_CELLS) var<storage, read> cells: array<CellRow>;
@group(0) @binding(SLOT_STACKS) var<storage, read> stacks: array<StackRow>;
@group(0) @binding(SLOT_ENTRIES) var<storage, read> entries: array<EntryRow>;
@group(0) @binding(SLOT_SHAPES) var<storage, read> shapes: array<ShapeRow>;
@group(0) @binding(SLOT_PRUNE_WORDS) var<storage, read> prune_words: array<u32>;
@group(0) @binding(SLOT_PREFABS) var<storage, read> prefabs: array<PrefabRow>;
@group(0) @binding(SLOT_PLACE_WORDS) var<storage, read> place_words: array<u32>;
@group(0) @binding(SLOT_STATE) var<storage, read_write> state: State;
@group(0) @binding(SLOT_ORIGINS) var<storage, read_write> origins: array<Origin>;
@group(0) @binding(SLOT_SITES) var<storage, read_write> sites: array<Site>;
@group(0) @binding(SLOT_MARKS) var<storage, read_write> marks: array<Mark>;
@group(0) @binding(SLOT_NODES) var<storage, read_write> nodes: array<Node>;
@group(0) @binding(SLOT_STARTS) var<storage, read_write> starts: array<u32>;
@group(0) @binding(SLOT_INDIRECT) var<storage, read_write> indirect: array<u32>;
@group(0) @binding(SLOT_PLACEMENTS) var<storage, read_write> placements: array<PlacementRow>;
@group(0) @binding(SLOT_KEYS) var<storage, read_write> keys: array<atomic<u32>>;
// The same buffer, for the kernel in which each key has one reader.
@group(0) @binding(SLOT_KEYS) var<storage, read_write> own_keys: array<u32>;
@group(0) @binding(SLOT_WORDS) var<storage, read_write> words: array<u32>;
@group(0) @binding(SLOT_DIRECTORY) var<storage, read_write> directory: array<vec4<i32>>;
@group(0) @binding(SLOT_BINS) var<storage, read> bins: array<BinRow>;
@group(0) @binding(SLOT_BIN_PADS) var<storage, read> bin_pads: array<u32>;
@group(0) @binding(SLOT_PADS) var<storage, read> pads: array<Pad>;
// What each column of a crowded bin carries from one round to the next.
@group(0) @binding(SLOT_PULLS) var<storage, read_write> pulls: array<Pull>;

// A terrain's data lies in textures, since some kernels have no storage buffer to spare.
@group(0) @binding(SLOT_LASTING_DATA) var terrain_lasting_sheet: texture_2d<u32>;
@group(0) @binding(SLOT_BATCH_DATA) var terrain_batch_sheet: texture_2d<u32>;

fn terrain_data(index: u32) -> u32 {
    return textureLoad(terrain_lasting_sheet, vec2(index % TERRAIN_SHEET_WIDTH, index / TERRAIN_SHEET_WIDTH), 0).x;
}

fn terrain_batch_data(index: u32) -> u32 {
    return textureLoad(terrain_batch_sheet, vec2(index % TERRAIN_SHEET_WIDTH, index / TERRAIN_SHEET_WIDTH), 0).x;
}

fn site_count() -> u32 {
    return min(atomicLoad(&state.sites) + batch.given, batch.capacity);
}

// A workgroup's number within its step, which may be cut into many dispatches.
fn group_index(group: vec3<u32>) -> u32 {
    return dispatch.first_group + group.x;
}

// Whether every pass before this one ran to its end.
fn is_sealed() -> bool {
    return state.seal == dispatch.seal;
}

@compute @workgroup_size(1)
fn seal() {
    state.seal = select(0u, dispatch.seal + 1u, is_sealed());
}
