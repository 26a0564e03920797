// What every terrain can use. The twin of `Column` in src/terrain.rs.

struct Column {
    rock: i32,
    soil: i32,
    water: i32,
}

@group(0) @binding(0) var<uniform> terrain_params: array<vec4<u32>, TERRAIN_PARAMS>;
