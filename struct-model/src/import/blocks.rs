//! What a block's name says about it: whether it is air or liquid.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fill {
    /// Leaves the world alone.
    Keep,
    Air,
    Solid,
    Liquid,
}

/// A Minecraft name with its namespace, which may go unsaid.
pub(super) fn qualified(name: &str) -> String {
    if name.contains(':') { name.to_owned() } else { format!("minecraft:{name}") }
}

/// The fill of a Minecraft block.
pub(super) fn minecraft_fill(name: &str) -> Fill {
    match name.strip_prefix("minecraft:").unwrap_or(name) {
        "structure_void" => Fill::Keep,
        "air" | "cave_air" | "void_air" => Fill::Air,
        "water" | "lava" | "flowing_water" | "flowing_lava" | "bubble_column" => Fill::Liquid,
        _ => Fill::Solid,
    }
}

/// The fill of a Luanti node. Games name their liquids like `default:river_water_source`.
pub(super) fn luanti_fill(name: &str) -> Fill {
    let mut words = name.rsplit([':', '_']);
    match (name, words.next(), words.next()) {
        ("ignore", ..) => Fill::Keep,
        ("air", ..) => Fill::Air,
        (_, Some("source" | "flowing"), Some("water" | "lava")) => Fill::Liquid,
        _ => Fill::Solid,
    }
}
