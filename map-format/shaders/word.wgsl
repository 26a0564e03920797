// The twin of src/word.rs.

fn word_new(density: u32, viscosity: u32, material: u32) -> u32 {
    return density | (viscosity << 8u) | (material << 16u);
}

fn word_dry(solid: u32, material: u32) -> u32 {
    return word_new(solid, 255u, material);
}

fn word_flooded(solid: u32, material: u32) -> u32 {
    return word_new(255u, solid, material);
}

fn word_density(word: u32) -> u32 {
    return word & 255u;
}

fn word_viscosity(word: u32) -> u32 {
    return (word >> 8u) & 255u;
}

fn word_material(word: u32) -> u32 {
    return (word >> 16u) & MATERIAL_MAX;
}

fn word_solid(word: u32) -> u32 {
    // Equal to a rounded division by 255 for every product of two bytes.
    let product = word_density(word) * word_viscosity(word) + 128u;
    return (product + (product >> 8u)) >> 8u;
}

fn word_liquid(word: u32) -> u32 {
    return word_density(word) - word_solid(word);
}
