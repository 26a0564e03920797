// Stands in for a terrain that has no rivers or lakes.

fn terrain_is_waterside(profile: TerrainProfile) -> bool {
    return false;
}
