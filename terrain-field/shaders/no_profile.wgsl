// Stands in for the profile of a terrain that has none.

alias TerrainProfile = u32;

fn terrain_profile(column: vec2<i32>) -> TerrainProfile {
    return 0u;
}

fn terrain_word_in(profile: TerrainProfile, at: vec3<i32>) -> u32 {
    return terrain_word(at);
}
