// Stands in for valley.wgsl in a terrain without rivers.

fn land_segments(at: vec2<i32>) -> vec2<u32> {
    return vec2(0u);
}

fn land_relief(segments: vec2<u32>, at: vec2<i32>, height: i32) -> LandRelief {
    return land_plain_relief(height);
}
