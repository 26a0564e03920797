//! A pack's wishes about biomes, heights and spread, as the keys of entries and layers.

use std::{collections::BTreeSet, f64::consts::PI};

use voxstamp::struct_pack::{Base, Realm, Spread, Start};

use super::Listing;

/// Words in the names of the game's biomes and tags, under the built-in biome that is most like them.
/// The first row that has a word of a name takes it, so that `snowy_plains` is tundra.
const BIOMES: [(&str, &str); 8] = [
    ("ocean", "ocean oceans sea river"),
    ("beach", "beach shore coast"),
    ("mountains", "mountain mountains peaks slopes windswept hill hills highlands"),
    ("taiga", "taiga coniferous spruce pine"),
    ("tundra", "snowy frozen ice icy tundra"),
    ("desert", "desert badlands mesa"),
    ("forest", "forest jungle grove woods swamp garden"),
    ("plains", "plains meadow savanna fields"),
];
/// More water than any built-in terrain has over a column.
const ANY_WATER: &str = "water_depth = [0, 1024]";

/// The built-in biomes that are like a structure's own. None means that it may lie in any.
pub(super) fn biomes(structure: &Listing) -> BTreeSet<&'static str> {
    structure.biomes.iter().filter_map(|name| biome(name)).collect()
}

fn biome(name: &str) -> Option<&'static str> {
    let words = name.rsplit(':').next().unwrap_or(name).split(['_', '/']);
    let has = |known: &str| words.clone().any(|word| known.split(' ').any(|known| known == word));
    BIOMES.iter().find(|(_, known)| has(known)).map(|(biome, _)| *biome)
}

/// Whether it belongs in the sea alone.
pub(super) fn is_marine(structure: &Listing) -> bool {
    biomes(structure).into_iter().eq(["ocean"])
}

/// How well a picture of the land shows it. The higher is the better.
pub(super) fn visibility(structure: &Listing) -> u8 {
    match structure.start.realm() {
        Realm::Underground => 0,
        Realm::Surface if !is_marine(structure) => 2,
        _ => 1,
    }
}

/// The keys of an entry that put its start at the height that the pack asks for.
pub(super) fn height(structure: &Listing) -> Vec<String> {
    let (start, is_wet) = (&structure.start, biomes(structure).contains("ocean"));
    let (base, realm) = (start.base(), start.realm());
    let mut keys = Vec::new();
    let floats = realm == Realm::Sky || realm == Realm::Surface && is_wet;
    if floats && base != Base::Floor {
        keys.push("snap = \"water\"".to_owned());
    }
    if is_wet || realm != Realm::Surface {
        keys.push(ANY_WATER.to_owned());
    }
    let (rise, heights) = (start.rise(), start.heights());
    let half = (heights.end() - heights.start()) / 2;
    if realm == Realm::Underground && half > 0 {
        // The game's absolute heights may reach above its sea, where they would here leave the ground.
        let least = (-rise - half).max((-rise).min(Start::SEA_LEVEL / 2));
        keys.push(format!("depth = [{least}, {}]", half - rise));
    } else if rise != 0 && (base != Base::Zero || realm != Realm::Surface || is_wet) {
        keys.push(format!("sink = {}", -rise));
    }
    keys
}

/// The keys of a grid layer with such sites, and those of each of its entries.
pub(super) fn spread(spread: Spread) -> (String, Option<String>) {
    match spread {
        Spread::Cells { cell, separation, .. } => {
            (format!("cell = {cell}\nmargin = {}", separation / 2), None)
        }
        Spread::Rings { distance, spread, count, .. } => {
            let (mut ring, mut sites, mut left) = (0, spread, count);
            while left > sites {
                (ring, left) = (ring + 1, left - sites);
                sites += 2 * sites / (ring + 1);
            }
            let distance = f64::from(distance.max(16));
            let (min, max) =
                (distance * 2.75, (distance * (5.25 + 6.0 * f64::from(ring))).min(1e9));
            let cell = (PI * (max * max - min * min) / f64::from(count)).sqrt().clamp(64.0, 1e6);
            (
                format!("cell = {cell:.0}"),
                Some(format!("distance = {{ min = {min:.0}, max = {max:.0} }}")),
            )
        }
        _ => (UNLISTED.to_owned(), None),
    }
}

/// The spread of the structures that no set lists, which is about that of the game's villages.
pub(super) const UNLISTED: &str = "cell = 512\nmargin = 64";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_biome_goes_by_the_most_telling_word_of_its_name() {
        for (name, like) in [
            ("minecraft:snowy_plains", Some("tundra")),
            ("minecraft:snowy_taiga", Some("taiga")),
            ("minecraft:frozen_ocean", Some("ocean")),
            ("#minecraft:has_structure/village_desert", Some("desert")),
            ("#minecraft:is_jungle", Some("forest")),
            ("ocean:seal_rocks", None),
        ] {
            assert_eq!(biome(name), like, "{name}");
        }
    }
}
