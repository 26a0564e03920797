//! Chooses the seed of a pack's world, so that its first picture shows a good sample.

use std::path::Path;

use rayon::prelude::*;
use voxstamp::{GridBox, GridPos, Noise, Terrain, WorldFile};

use super::{Listing, draft::Draft, siting};

/// The seeds whose land is looked at, and the best of them that are then tried.
const SEEDS: u64 = 512;
const TRIED: usize = 4;

/// Of the seeds whose land suits a structure best, the one with which it grows the most pieces at the origin.
pub(super) fn best(draft: &Draft, structure: &Listing, folder: &Path) -> Option<u64> {
    let rated =
        (1..=SEEDS).into_par_iter().filter_map(|seed| Some((roughness(structure, seed)?, seed)));
    let mut seeds: Vec<_> = rated.collect();
    seeds.sort_unstable();
    seeds.truncate(TRIED);
    let (text, name) = (draft.sample_alone(structure), &draft.names[&*structure.id]);
    let pieces = |(_, seed)| {
        let world =
            WorldFile::from_text(&text, folder).with_seed(seed).builder().ok()?.build().ok()?;
        Some((world.locate(name, [0; 3], 8192).ok()??.pieces().len(), seed))
    };
    seeds.into_iter().filter_map(pieces).max().map(|(_, seed)| seed)
}

/// How badly the land about a seed's origin suits a structure, unless the origin's biome rules it out.
fn roughness(structure: &Listing, seed: u64) -> Option<u32> {
    let terrain = Noise::builder().with_seed(seed).build().ok()?;
    let (middle, wanted) = (terrain.column(0, 0).water(), siting::biomes(structure));
    let biome = &terrain.biomes()[usize::from(terrain.biome([0, middle + 1, 0].into()).index())];
    let suits = if wanted.is_empty() { biome == "plains" } else { wanted.contains(&**biome) };
    let is_marine = siting::is_marine(structure);
    let cost = |at: GridPos| {
        let column = terrain.column(24 * at.x, 24 * at.z);
        let is_wet = column.water() > column.soil() + if is_marine { siting::DEEP } else { 0 };
        column.water().abs_diff(middle) + if is_wet == is_marine { 0 } else { 32 }
    };
    suits.then(|| GridBox::from_corners([-4, 0, -4], [5, 1, 5]).positions().map(cost).sum())
}
