// The twin of src/resolve.rs.

fn place_is_solid(rules: RulesRow, key: u32) -> bool {
    let viscosity = select(255u, (key >> 15u) & 255u, key >= KEY_FORCED);
    return word_solid(word_new((key >> 23u) & 255u, viscosity, 0u)) >= rules.iso;
}

fn carve(rules: RulesRow, terrain: u32) -> u32 {
    let liquid = word_liquid(terrain);
    let density = select(liquid, 255u, word_density(terrain) == 255u);
    let material = select(word_material(terrain), rules.water, word_solid(terrain) >= rules.iso);
    return select(word_new(density, 0u, material), WORD_AIR, liquid == 0u);
}

fn resolve(rules: RulesRow, terrain: u32, key: u32) -> u32 {
    let density = (key >> 23u) & 255u;
    let viscosity = (key >> 15u) & 255u;
    let material = key & KEY_MATERIAL;
    let total = max(density, word_density(terrain));
    if key == 0u {
        return terrain;
    } else if key == KEY_FORCED {
        return carve(rules, terrain);
    } else if key > KEY_FORCED {
        return word_new(density, viscosity, material);
    } else if rules.maxima > 1u {
        let under = select(word_viscosity(terrain), 255u, word_density(terrain) == 0u);
        let rank = max(place_rank(rules, material), place_rank(rules, word_material(terrain)));
        return word_new(total, max(viscosity, under), place_material(rules, rank));
    } else if density <= word_solid(terrain) {
        return terrain;
    }
    let share = (density * 255u + total / 2u) / max(total, 1u);
    return word_new(total, share, select(word_material(terrain), material, density >= rules.iso));
}
