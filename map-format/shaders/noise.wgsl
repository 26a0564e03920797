// The twin of src/noise.rs.

fn noise_corner(key: u32, du: i32, dv: i32) -> i32 {
    let first = key * NOISE_PRIMES[2];
    let h = (first ^ (first >> 15u)) * NOISE_PRIMES[3];
    return ((bitcast<i32>(h) >> 24u) * du + (bitcast<i32>(h << 8u) >> 24u) * dv) >> 3u;
}

fn noise_fade(f: i32) -> i32 {
    return (((f * f) >> 12u) * (3 * 4096 - 2 * f)) >> 12u;
}

fn noise_lerp(a: i32, b: i32, t: i32) -> i32 {
    return a + (((b - a) * t) >> 12u);
}

fn octave_noise(octave: Octave, column: vec2<i32>) -> i32 {
    let p = bitcast<vec2<u32>>(column);
    let u = p.x * octave.along + p.y * octave.across + (octave.shift & 0xFFFFu);
    let v = p.y * octave.along - p.x * octave.across + (octave.shift >> 16u);
    let u0 = ((u >> 16u) * NOISE_PRIMES[0]) ^ octave.seed;
    let u1 = (((u + 0x10000u) >> 16u) * NOISE_PRIMES[0]) ^ octave.seed;
    let v0 = (v >> 16u) * NOISE_PRIMES[1];
    let v1 = ((v + 0x10000u) >> 16u) * NOISE_PRIMES[1];
    let fu = i32((u >> 4u) & 0xFFFu);
    let fv = i32((v >> 4u) & 0xFFFu);
    let t = noise_fade(fu);
    let near = noise_lerp(noise_corner(u0 ^ v0, fu, fv), noise_corner(u1 ^ v0, fu - 4096, fv), t);
    let far = noise_lerp(noise_corner(u0 ^ v1, fu, fv - 4096), noise_corner(u1 ^ v1, fu - 4096, fv - 4096), t);
    return noise_lerp(near, far, noise_fade(fv)) >> 3u;
}
