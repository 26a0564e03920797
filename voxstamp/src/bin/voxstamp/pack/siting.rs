//! A pack's wishes about a structure's biomes and heights, as the keys of its entry.

use std::collections::BTreeSet;

use voxstamp::struct_pack::{Base, Realm, Start, has_word};

use super::{Listing, text::list};

/// Words in the names of the game's biomes and tags, under the built-in biome that is most like them.
/// The first row that has a word of a name takes it, so that `snowy_plains` is tundra.
const BIOMES: [(&str, &str); 8] = [
    ("ocean", "ocean oceans sea river"),
    ("beach", "beach shore coast"),
    ("mountains", "mountain mountains peaks slopes windswept hill hills highlands"),
    ("taiga", "taiga coniferous spruce pine"),
    ("tundra", "snowy frozen ice icy tundra"),
    ("desert", "desert badlands mesa nether crimson warped basalt soul"),
    ("forest", "forest jungle grove woods swamp garden"),
    ("plains", "plains meadow savanna fields"),
];
/// More water than any built-in terrain has over a column.
const ANY_DEPTH: i32 = 1024;
/// The least water under a structure of the sea, which keeps it from the shore, and the most that one asks for.
pub(super) const DEEP: i32 = 6;
const DEEPEST: i32 = 16;
/// The least air between a structure of the sky and the ground under its anchor.
const CLEARANCE: i32 = 16;

/// The built-in biomes that are like a structure's own. None means that it may lie in any.
pub(super) fn biomes(structure: &Listing) -> BTreeSet<&'static str> {
    if structure.start.is_afloat() {
        return ["ocean"].into();
    }
    let mut biomes: BTreeSet<_> = structure.biomes.iter().filter_map(|name| biome(name)).collect();
    // A house that may stand in a river or by the sea was not built for the open ocean.
    if biomes.len() > 1 && is_on_the_surface(structure) && structure.start.base() != Base::Floor {
        biomes.remove("ocean");
    }
    biomes
}

fn biome(name: &str) -> Option<&'static str> {
    BIOMES.iter().find(|(_, known)| has_word(name, known)).map(|(biome, _)| *biome)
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

/// Whether it stands on the ground or the sea. One that starts deeper may still rise out of it.
fn is_on_the_surface(structure: &Listing) -> bool {
    let Listing { start, extent, .. } = structure;
    let rises_out = start.base() != Base::Zero && start.rise() + extent.above > 0;
    start.realm() == Realm::Surface || start.realm() == Realm::Underground && rises_out
}

/// The keys of an entry that give a structure land that suits it, and its height there. If it `is_eased`,
/// it asks less of that land.
pub(super) fn keys(structure: &Listing, is_eased: bool) -> Vec<String> {
    let Listing { start, extent, .. } = structure;
    let (base, rise, is_marine) = (start.base(), start.rise(), is_marine(structure));
    let biomes = Vec::from_iter(biomes(structure).into_iter().filter(|_| is_marine || !is_eased));
    let mut keys =
        Vec::from_iter((!biomes.is_empty()).then(|| format!("biomes = {}", list(&biomes))));
    let half = (start.heights().end() - start.heights().start()) / 2;
    let (mut low, mut high, mut slope) = (rise - half, rise + half, None);
    let water = |least: i32| format!("water_depth = [{least}, {ANY_DEPTH}]");

    if start.realm() == Realm::Sky {
        low = low.max(extent.below + CLEARANCE);
        high = high.max(low);
        keys.extend((base != Base::Floor).then(|| "snap = \"water\"".to_owned()));
        keys.push(water(0));
        // No hillside may rise to it within its width.
        slope = Some(f64::from(low - extent.below) / f64::from(extent.width.max(1)))
            .filter(|&own| own < 1.0);
    } else if !is_on_the_surface(structure) {
        // The game's absolute heights may reach above its sea, where they would here leave the ground.
        high = high.min(rise.max(-Start::SEA_LEVEL / 2));
        keys.push(water(0));
    } else if is_marine {
        let under_water =
            if base == Base::Floor { rise + extent.above } else { extent.below - low + 2 };
        keys.extend((base != Base::Floor).then(|| "snap = \"water\"".to_owned()));
        keys.push(water(if is_eased { 1 } else { under_water.clamp(DEEP, DEEPEST) }));
        keys.extend((!is_eased).then(|| "whole = true".to_owned()));
    } else {
        if base == Base::Zero {
            (low, high) = (0, 0);
        }
        keys.extend(biomes.contains(&"ocean").then(|| water(0)));
        // Such a structure was built for a level floor, and may not make one.
        // A small one must still bear two voxels of difference, or hardly any land would do.
        let gentle = (4.0 / f64::from(extent.width + 2)).max(0.25);
        slope = start.guess().filter(|_| !extent.levels).map(|_| gentle);
    }
    keys.extend(
        slope.filter(|_| !is_eased).map(|slope| format!("max_slope = {:.2}", slope.max(0.1))),
    );
    // The first voxel over the ground has a depth of −1.
    if low < high {
        keys.push(format!("depth = [{}, {}]", -1 - high, -1 - low));
    } else if low != 0 {
        keys.push(format!("sink = {}", -low));
    }
    keys
}

/// Says where a structure was put whose own heights are of no use, and what to set.
pub(super) fn remark(structure: &Listing) -> Option<String> {
    let place = match structure.start.realm() {
        Realm::Underground => "lies underground",
        Realm::Sky => "floats in the sky",
        _ if is_marine(structure) => "lies at sea",
        _ => "stands on open ground",
    };
    let (id, why) = (&structure.id, structure.start.guess()?);
    Some(format!("`{id}` {place}, since {why}; set its entry's `sink` or `depth` to move it"))
}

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
            ("minecraft:crimson_forest", Some("desert")),
            ("ocean:seal_rocks", None),
        ] {
            assert_eq!(biome(name), like, "{name}");
        }
    }
}
