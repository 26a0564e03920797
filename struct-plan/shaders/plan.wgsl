// The twin of src/plan.rs. One call makes one origin.

struct Planned {
    kept: bool,
    origin: Origin,
}

fn jitter(hash: vec2<u32>, axis: u32, low: i32, high: i32) -> i32 {
    return low + i32(below(hash_draw(hash, axis), u32(max(high - low + 1, 1))));
}

fn cluster_noise(span: Span, column: vec2<i32>) -> i32 {
    return 4 * octave_noise(span.coarse, column) + 2 * octave_noise(span.medium, column)
        + octave_noise(span.fine, column);
}

// `slot` is below the span's `slots()`. Slots run in the order of `Span::origins`.
fn plan(span: Span, slot: u32) -> Planned {
    let per_cell = max(span.whole + u32(span.extra > 0u), 1u);
    let place = slot / per_cell;
    let index = slot - place * per_cell;
    let row = place / span.cells.z;
    let x = row / span.cells.y;
    let cell = span.first_cell + vec3<i32>(vec3(x, row - x * span.cells.y, place - row * span.cells.z));
    let cell_hash = hash_with(hash_with_vec(span.hash, cell), span.tier);
    let extra = chance_passes(span.extra, hash_draw(cell_hash, DRAW_COUNT));
    let hash = hash_with(cell_hash, index);

    let low = i32(span.inset);
    let high = i32(span.cell - 1u - span.inset);
    let y = select(jitter(hash, 1u, low, high), 0, span.grid != 0u);
    let position = cell * i32(span.cell) + vec3(jitter(hash, 0u, low, high), y, jitter(hash, 2u, low, high));
    var kept = index < span.whole + u32(extra) && all(position >= span.min) && all(position < span.end);
    if kept && span.cut != NO_CLUSTER {
        kept = cluster_noise(span, position.xz) >= span.cut;
    }
    return Planned(kept, Origin(position, span.tier, hash, span.turn));
}
