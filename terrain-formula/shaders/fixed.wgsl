// The twin of src/fixed.rs. 64-bit integers are an optional feature, so products are made from halves.

fn land_mul(a: i32, b: i32) -> i32 {
    let low = (bitcast<u32>(a) & 0xFFFFu) * (bitcast<u32>(b) & 0xFFFFu);
    return (a >> 16u) * b + (a & 0xFFFF) * (b >> 16u) + i32(low >> 16u);
}

// Long division of the magnitudes, since drivers disagree on negative operands.
fn land_div(a: i32, b: i32) -> i32 {
    let divisor = max(bitcast<u32>(abs(b)), 1u);
    var quotient = bitcast<u32>(abs(a)) / divisor;
    var rest = bitcast<u32>(abs(a)) - quotient * divisor;
    for (var step = 0u; step < 16u; step++) {
        let fits = rest << 1u >= divisor;
        rest = (rest << 1u) - select(0u, divisor, fits);
        quotient = (quotient << 1u) | u32(fits);
    }
    return select(bitcast<i32>(quotient), -bitcast<i32>(quotient), (a ^ b) < 0);
}

fn land_ease(share: i32) -> i32 {
    return land_mul(land_mul(share, share), 3 * LAND_ONE - 2 * share);
}

// The root is found a bit at a time, from the top two of the square's 48 bits.
fn land_length(a: i32, b: i32) -> i32 {
    let parts = vec2<u32>(abs(vec2(a, b)));
    var low = parts.x * parts.x + parts.y * parts.y;
    var high = below(parts.x, parts.x) + below(parts.y, parts.y) + u32(low < parts.x * parts.x);
    var root = 0u;
    var rest = 0u;
    for (var step = 0u; step < 24u; step++) {
        rest = (rest << 2u) | ((high >> 14u) & 3u);
        high = (high << 2u) | (low >> 30u);
        low <<= 2u;
        let trial = (root << 2u) | 1u;
        let fits = rest >= trial;
        rest -= select(0u, trial, fits);
        root = (root << 1u) | u32(fits);
    }
    return i32(root);
}

fn land_rough_length(a: i32, b: i32) -> i32 {
    let more = max(abs(a), abs(b));
    let less = min(abs(a), abs(b));
    let shadows = more * vec3(250, 231, 200) + less * vec3(57, 111, 160);
    return max(more, max(max(shadows.x, shadows.y), shadows.z) >> 8u);
}

fn land_offset(at: vec2<i32>, by: vec2<i32>, start: vec2<i32>, most: i32) -> vec2<i32> {
    let reach = most + 32768;
    let whole = clamp(at, start - reach, start + reach) - start;
    return clamp(whole * 256 + (by >> vec2(8u)), vec2(-most * 256), vec2(most * 256));
}

fn land_distance(offset: vec2<i32>) -> i32 {
    return min(land_length(offset.x, offset.y), LAND_FAR * 256) * 256;
}

// `Factor::of`. Every shift is masked, since one by 32 or more is undefined.
fn land_scale(value: i32, times: u32, shift: u32) -> i32 {
    let bits = bitcast<u32>(value);
    let half = 1u << ((shift - 1u) & 31u);
    let low = bits * times + select(0u, half, shift <= 32u);
    let carried = select(half, u32(low < bits * times), shift <= 32u);
    let high = below(bits, times) - select(0u, times, value < 0) + carried;
    let joined = (low >> (shift & 31u)) | (high << ((32u - shift) & 31u));
    return select(bitcast<i32>(joined), bitcast<i32>(high) >> (shift & 31u), shift >= 32u);
}
