// The twin of `cover` in src/far.rs. A game's terrain joins the same module, so new names start with `far`.

struct FarTop {
    soil: i32,
    water: i32,
    word: u32,
    over: u32,
}

fn far_cut(top: i32) -> i32 {
    return clamp(top, -(1 << 30) - 4096, (1 << 30) + 4096);
}

fn far_amount(depth: i32, level: u32, iso: u32) -> u32 {
    let scale = i32(max(min(iso, 255u - iso), 1u));
    return u32(clamp(i32(iso) + (((2 * depth + 1) * scale) >> (level + 1u)), 0, 255));
}

fn far_cover(top: FarTop, y: i32, level: u32, iso: u32, exact: u32) -> u32 {
    let step = 1 << level;
    let depth = clamp(top.soil, y - 2 * step, y + 2 * step) - y;
    let is_sunk = top.water > top.soil && ((top.soil + 1) & (step - 1)) != 0;
    let own = far_amount(depth, level, iso);
    let is_solid = word_solid(exact) >= iso;
    let material = word_material(top.word);
    let steps = depth >> level;
    if word_solid(top.word) < iso {
        return exact;
    } else if steps == -1 && !is_solid {
        let shell = select(own, 0u, is_sunk);
        return select(word_dry(shell, 0u), word_flooded(shell, top.over), y <= top.water);
    } else if steps == 0 && is_sunk {
        return word_flooded(iso - 1u, top.over);
    } else if steps == 0 {
        return select(word_dry(own, material), word_flooded(own, material), top.water > top.soil);
    } else if steps == 1 && is_sunk && is_solid {
        return (exact & ~(MATERIAL_MAX << 16u)) | (material << 16u);
    }
    return exact;
}
