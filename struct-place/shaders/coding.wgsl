// The twin of src/coding.rs, for codes that are ranks. It reads the binding `place_words`.

// A material's `class << 16 | rank`.
fn place_standing(rules: RulesRow, material: u32) -> u32 {
    if material < rules.ranked {
        return place_words[material];
    }
    return (rules.class_beyond << 16u) | material;
}

fn place_rank(rules: RulesRow, material: u32) -> u32 {
    return place_standing(rules, material) & 0xFFFFu;
}

// The material of a rank.
fn place_material(rules: RulesRow, rank: u32) -> u32 {
    if rank < rules.ranked {
        return place_words[rules.ranked + rank];
    }
    return rank;
}

fn place_encode(rules: RulesRow, key: u32) -> u32 {
    if rules.ranked == 0u || (key & ~KEY_FORCED) == 0u {
        return key;
    }
    let wide = (key >> 15u) & 0xFFFFu;
    let narrow = select((wide >> 8u) + 1u, PLACE_FLOODED + (wide & 255u), (wide >> 8u) == 255u);
    let amounts = select(wide, narrow, rules.is_narrow != 0u);
    let standing = place_standing(rules, key & KEY_MATERIAL);
    let priority = select(0u, (standing >> 16u) * rules.first_class, place_is_solid(rules, key));
    return (key & KEY_FORCED) | priority | (amounts << rules.code_bits) | (standing & 0xFFFFu);
}

fn place_decode(rules: RulesRow, coded: u32) -> u32 {
    if rules.ranked == 0u || (coded & ~KEY_FORCED) == 0u {
        return coded;
    }
    var amounts = (coded >> rules.code_bits) & 0xFFFFu;
    if rules.is_narrow != 0u {
        let narrow = amounts & (2u * PLACE_FLOODED - 1u);
        let dry = ((narrow - 1u) << 8u) | select(narrow - 1u, 255u, coded > KEY_FORCED);
        amounts = select(dry, 0xFF00u | (narrow & 255u), narrow >= PLACE_FLOODED);
    }
    let material = place_material(rules, coded & ((1u << rules.code_bits) - 1u));
    return (coded & KEY_FORCED) | (amounts << 15u) | material;
}
