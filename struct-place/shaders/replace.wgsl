// The twin of src/replace.rs.

fn place_replacement(rules: RulesRow, kinds: vec2<u32>, terrain: u32, key: u32) -> u32 {
    let applies = place_is_solid(rules, key) && word_solid(terrain) >= rules.iso
        && place_search(kinds, 1u, word_material(terrain)) != PLACE_ABSENT;
    return select(0u, place_rank(rules, key & KEY_MATERIAL) + 1u, applies);
}

fn place_replaced(rules: RulesRow, terrain: u32, replacement: u32) -> u32 {
    if replacement == 0u {
        return terrain;
    }
    return (terrain & ~(MATERIAL_MAX << 16u)) | (place_material(rules, replacement - 1u) << 16u);
}
