// The twin of src/noise. A call names the first of its parameters and counts its octaves, which are
// always gone through in a loop. An octave over the plane has two parameters, and one in space four.

struct LandCorner {
    offset: vec2<i32>,
    nearness: u32,
    hash: u32,
}

fn land_locate(row: u32, at: vec2<i32>, by: vec2<i32>) -> vec2<u32> {
    let steps = bitcast<vec4<i32>>(terrain_params[row]);
    let moved = vec2(land_mul(by.x, steps.x) + land_mul(by.y, steps.y), land_mul(by.x, steps.z) + land_mul(by.y, steps.w));
    return terrain_params[row + 1u].x * LAND_PRIMES + bitcast<vec2<u32>>(at.x * steps.xz + at.y * steps.yw + moved);
}

fn land_within(row: u32, place: vec2<u32>) -> vec2<i32> {
    return vec2<i32>((place >> vec2(terrain_params[row + 1u].y - 15u)) & vec2(0x7FFFu));
}

fn land_hash(row: u32, place: vec2<u32>, cells: vec2<i32>) -> u32 {
    let bits = vec2(terrain_params[row + 1u].y);
    let cell = (place + (bitcast<vec2<u32>>(cells) << bits)) >> bits;
    let mixed = (((cell.x << 16u) | cell.y) ^ terrain_params[row + 1u].x) * LAND_PRIMES.x;
    return (mixed ^ (mixed >> 15u)) * LAND_PRIMES.y;
}

// One of the three corners around a place.
fn land_corner(row: u32, place: vec2<u32>, which: u32) -> LandCorner {
    let within = land_within(row, place);
    let third = select(vec2(0, 1), vec2(1, 0), within.x > within.y);
    let cells = select(vec2(i32(which)), third, which == 2u);
    let corner = vec2(cells.x * LAND_EDGE - cells.y * (LAND_EDGE / 2), cells.y * 16384);
    let offset = vec2(((2 * within.x - within.y) * LAND_EDGE) >> 16u, within.y >> 1u) - corner;
    let nearness = u32(max(0xFFFFFFF - offset.x * offset.x - offset.y * offset.y, 0)) >> 12u;
    return LandCorner(offset, nearness, land_hash(row, place, cells));
}

fn land_slope_of(corner: LandCorner) -> vec2<i32> {
    return bitcast<vec2<i32>>(vec2(corner.hash, corner.hash << 16u)) >> vec2(16u);
}

fn land_plane(corner: LandCorner) -> i32 {
    let rises = corner.offset * land_slope_of(corner);
    return (rises.x + rises.y + (bitcast<i32>(corner.hash << 8u) >> 4u)) >> 15u;
}

// The second and the third power of a nearness.
fn land_weights(nearness: u32) -> vec2<i32> {
    let square = (nearness * nearness) >> 16u;
    return vec2<i32>(vec2(square, (square * nearness) >> 16u));
}

fn land_share_of(corner: LandCorner) -> i32 {
    return land_plane(corner) * land_weights(corner.nearness).y;
}

fn land_octave(row: u32, at: vec2<i32>, by: vec2<i32>) -> i32 {
    let place = land_locate(row, at, by);
    let ends = land_share_of(land_corner(row, place, 0u)) + land_share_of(land_corner(row, place, 1u));
    return (ends + land_share_of(land_corner(row, place, 2u))) >> 12u;
}

fn land_spread(sum: i32, gain: i32) -> i32 {
    let value = clamp((sum * gain) >> 6u, -LAND_ONE, LAND_ONE);
    let square = ((value >> 1u) * (value >> 1u)) >> 16u;
    return clamp(value + ((value * (16384 - square)) >> 15u), -LAND_ONE, LAND_ONE);
}

fn land_plain(first: u32, count: u32, at: vec2<i32>, by: vec2<i32>) -> i32 {
    var sum = 0;
    for (var index = 0u; index < count; index++) {
        sum += land_octave(first + 2u * index, at, by) >> index;
    }
    return land_spread(sum, 27);
}

// This and `land_cells` give the sum, which the caller multiplies by `Kind::share`.
fn land_ridged(first: u32, count: u32, at: vec2<i32>, by: vec2<i32>) -> i32 {
    var sum = 0;
    var crest = LAND_ONE;
    for (var index = 0u; index < count; index++) {
        let height = max(LAND_ONE - ((abs(land_octave(first + 2u * index, at, by)) * 5) >> 3u), 0) >> 1u;
        crest = (((height * height) >> 15u) * min(crest, LAND_ONE / 2)) >> 14u;
        sum += crest >> index;
    }
    return sum;
}

fn land_cells(first: u32, count: u32, at: vec2<i32>, by: vec2<i32>) -> i32 {
    var sum = 0;
    for (var index = 0u; index < count; index++) {
        let row = first + 2u * index;
        let place = land_locate(row, at, by);
        var best = vec2(8192, 0);
        for (var nth = 0u; nth < 9u; nth++) {
            let cells = vec2<i32>(vec2(nth / 3u, nth % 3u)) - 1;
            let hash = land_hash(row, place, cells);
            let spot = vec2<i32>(vec2(hash >> 17u, (hash >> 1u) & 0x7FFFu));
            let skewed = (land_within(row, place) - cells * 32768 - spot) >> vec2(2u);
            let offset = vec2(((2 * skewed.x - skewed.y) * LAND_EDGE) >> 15u, skewed.y);
            best = select(best, offset, dot(offset, offset) < dot(best, best));
        }
        sum += land_length(best.x * 8, best.y * 8) >> index;
    }
    return sum;
}

fn land_zigzag(turns: i32) -> i32 {
    return 4 * abs((turns & 0xFFFF) - LAND_ONE / 2) - LAND_ONE;
}

fn land_eroded(first: u32, count: u32, at: vec2<i32>, by: vec2<i32>) -> i32 {
    var sum = 0;
    var slope = vec2(0);
    for (var index = 0u; index < count; index++) {
        let row = first + 2u * index;
        let place = land_locate(row, at, by);
        let turn = bitcast<vec2<i32>>(terrain_params[row + 1u].zw) * 4;
        var across = vec2(
            land_mul(slope.y, turn.x) - land_mul(slope.x, turn.y),
            -land_mul(slope.x, turn.x) - land_mul(slope.y, turn.y),
        );
        let steepness = max(land_rough_length(across.x, across.y), 1);
        across = vec2(land_div(across.x, steepness), land_div(across.y, steepness));
        var value = 0;
        var own = vec2(0);
        var tilt = 0;
        for (var which = 0u; which < 3u; which++) {
            let corner = land_corner(row, place, which);
            let weights = land_weights(corner.nearness);
            if index < 2u {
                let plane = land_plane(corner);
                let fall = 6 * ((plane * weights.x) >> 16u);
                value += (plane * weights.y) >> 12u;
                own += ((land_slope_of(corner) * (weights.y >> 1u)) >> vec2(16u)) - ((fall * corner.offset) >> vec2(14u));
            } else {
                let turns = land_mul(corner.offset.x * 4, across.x) + land_mul(corner.offset.y * 4, across.y);
                let phase = ((3 * turns) >> 2u) + (bitcast<i32>(corner.hash) >> 17u);
                value += land_mul(land_zigzag(phase), weights.x);
                tilt += land_mul(land_zigzag(phase + LAND_ONE / 4), weights.x);
            }
        }
        if index >= 2u {
            let strength = min(6 * steepness, LAND_ONE);
            value = (3 * land_mul(value, strength)) >> 2u;
            tilt = land_mul(tilt, strength);
            own = vec2(land_mul(tilt, across.x), land_mul(tilt, across.y)) >> vec2(2u);
        }
        sum += value >> index;
        slope.x += land_mul(own.x, turn.x) - land_mul(own.y, turn.y);
        slope.y += land_mul(own.x, turn.y) + land_mul(own.y, turn.x);
    }
    return land_spread(sum, 27);
}

fn land_corner3(row: u32, place: vec3<u32>, spot: vec3<i32>, cells: vec3<i32>) -> i32 {
    let bits = vec3(terrain_params[row + 3u].y);
    let cell = (place + (vec3<u32>(cells) << bits)) >> bits;
    var hash = (((cell.x << 16u) | cell.y) ^ terrain_params[row + 3u].x) * LAND_PRIMES.x;
    hash = (hash ^ (hash >> 15u) ^ cell.z) * LAND_PRIMES.y;
    hash = (hash ^ (hash >> 15u)) * LAND_PRIMES.x;
    let bytes = bitcast<vec4<i32>>(vec4(hash ^ (hash >> 16u)) << vec4(0u, 8u, 16u, 24u)) >> vec4(24u);
    let offset = spot - cells * 16384 + (cells.x + cells.y + cells.z) * 2731;
    let nearness = u32(max(0x7FFFFFF - dot(offset, offset), 0)) >> 11u;
    return (dot(vec4(offset, 2900), bytes) >> 7u) * land_weights(nearness).y;
}

fn land_octave3(row: u32, at: vec3<i32>) -> i32 {
    let whole = vec4(bitcast<vec3<u32>>(at), 1u);
    let place = vec3(dot(terrain_params[row], whole), dot(terrain_params[row + 1u], whole), dot(terrain_params[row + 2u], whole));
    let within = vec3<i32>((place >> vec3(terrain_params[row + 3u].y - 14u)) & vec3(0x3FFFu));
    let spot = within - (((within.x + within.y + within.z) * 10923) >> 16u);
    let leads = vec3<i32>(within.xyx >= within.yzz);
    let one = vec3(leads.x, 1 - leads.x, 1 - leads.z);
    let other = vec3(leads.z, leads.y, 1 - leads.y);
    let ends = land_corner3(row, place, spot, vec3(0)) + land_corner3(row, place, spot, vec3(1));
    return (ends + land_corner3(row, place, spot, one & other) + land_corner3(row, place, spot, one | other)) >> 12u;
}

// The two layers of a noise's grid that were last asked for. Voxels mostly come up a column, so they share them.
struct LandLayers {
    known: bool,
    under: vec3<i32>,
    values: vec2<i32>,
}

fn land_layers(last: LandLayers, first: u32, count: u32, grid: u32, at: vec3<i32>) -> LandLayers {
    let size = 1i << grid;
    let under = vec3(at.x, at.y & -size, at.z);
    if last.known && all(last.under == under) {
        return last;
    }
    let rises = last.known && all(last.under + vec3(0, size, 0) == under);
    var values = vec2(select(0, last.values.y, rises), 0);
    var sum = 0;
    // One loop takes every octave of every corner, the lower four first.
    for (var step = select(0u, 4u * count, rises); step < 8u * count; step++) {
        let corner = step / count;
        let index = step - corner * count;
        let is_far = (vec3(corner) & vec3(1u, 4u, 2u)) != vec3(0u);
        sum += land_octave3(first + 4u * index, (at & vec3(-size)) + select(vec3(0), vec3(size), is_far)) >> index;
        if index + 1u == count {
            let part = at.xz & vec2(size - 1);
            let weights = select(size - part, part, is_far.xz);
            values += select(vec2(1, 0), vec2(0, 1), is_far.y) * weights.x * weights.y * land_spread(sum, 45);
            sum = 0;
        }
    }
    return LandLayers(true, under, values);
}

fn land_between(values: vec2<i32>, grid: u32, y: i32) -> i32 {
    let size = 1i << grid;
    return (values.x * size + (values.y - values.x) * (y & (size - 1))) >> (3u * grid);
}
