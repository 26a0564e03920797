// The twin of src/hash.rs. A digest is a vec2<u32>.

fn mix32(value: u32) -> u32 {
    var x = (value ^ (value >> 16u)) * 0x7FEB352Du;
    x = (x ^ (x >> 15u)) * 0x846CA68Bu;
    return x ^ (x >> 16u);
}

// The high half of the product, from 16-bit parts: 64-bit integers are an optional feature.
fn below(draw: u32, count: u32) -> u32 {
    let low = (draw & 0xFFFFu) * (count & 0xFFFFu);
    let first = (draw >> 16u) * (count & 0xFFFFu) + (low >> 16u);
    let second = (draw & 0xFFFFu) * (count >> 16u) + (first & 0xFFFFu);
    return (draw >> 16u) * (count >> 16u) + (first >> 16u) + (second >> 16u);
}

fn hash_with(hash: vec2<u32>, value: u32) -> vec2<u32> {
    let b = mix32(hash.x ^ value);
    return vec2(mix32(hash.y + b), b);
}

fn hash_with_vec(hash: vec2<u32>, v: vec3<i32>) -> vec2<u32> {
    let bits = bitcast<vec3<u32>>(v);
    return hash_with(hash_with(hash_with(hash, bits.x), bits.y), bits.z);
}

fn hash_draw(hash: vec2<u32>, purpose: u32) -> u32 {
    return mix32(mix32(hash.x ^ (purpose * GOLDEN)) + hash.y);
}

fn chance_passes(threshold: u32, draw: u32) -> bool {
    return (draw >> 1u) < threshold;
}

// Rounds down. It divides unsigned values, since drivers disagree on negative operands.
fn floor_div(value: i32, divisor: u32) -> i32 {
    let sign = value >> 31u;
    return bitcast<i32>(bitcast<u32>(value ^ sign) / divisor) ^ sign;
}
