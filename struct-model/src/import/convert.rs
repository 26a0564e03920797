//! Makes stamps from a file's content and the caller's options.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use map_format::{Material, Word};

use super::{
    ImportError, ImportOptions, Limit, blocks,
    content::{Bounds, Content, Entry, Fill},
};
use crate::{ModelError, Stamp, StampBuilder, Voxel};

pub(super) fn stamps(
    content: &Content,
    options: &ImportOptions,
) -> Result<Vec<Stamp>, ImportError> {
    let entries = content.palettes.iter().flat_map(|palette| palette.iter().zip(&content.counts));
    let markers = entries.filter(|(entry, _)| entry.marker.is_some());
    Limit::Markers.check(markers.map(|(_, count)| count).sum::<u64>())?;
    content.palettes.iter().map(|palette| Ok(stamp(content, palette, options)?)).collect()
}

fn stamp(
    content: &Content,
    palette: &[Entry],
    options: &ImportOptions,
) -> Result<Stamp, ModelError> {
    let used = palette.iter().zip(&content.counts);
    let mut targets: Vec<_> =
        used.map(|(entry, &count)| Target::of(entry, options).filter(|_| count > 0)).collect();
    let bounds = if options.trim { tight_bounds(content, &targets) } else { content.bounds };
    let Some(bounds) = bounds else {
        let mut builder = Stamp::builder();
        add_markers(&mut builder, content, palette, IVec3::ZERO);
        return builder.build();
    };
    check_room(content, &targets, bounds)?;

    let mut builder = filled(content, &targets, bounds)?;
    // Overlapping instances can cover a material wholly, and then it must leave the table.
    if drop_covered(&mut builder, &mut targets) {
        drop(builder);
        builder = filled(content, &targets, bounds)?;
    }
    let size = bounds.size();
    builder.include(IVec3::ZERO).include(size - 1);
    builder.anchor(options.anchor.unwrap_or(IVec3::new(size.x / 2, 0, size.z / 2)));
    for (y, &chance) in (0..).zip(&content.slices) {
        builder.slice_chance(y - bounds.min.y, chance);
    }
    add_markers(&mut builder, content, palette, bounds.min);
    builder.build()
}

/// What a palette entry places.
struct Target<'a> {
    /// Still without its material.
    voxel: Voxel,
    /// The name and colour. Air has none.
    material: Option<(&'a str, [u8; 3])>,
}

impl<'a> Target<'a> {
    fn of(entry: &'a Entry, options: &'a ImportOptions) -> Option<Self> {
        let rule = options.rule_for(entry).map(|rule| &options.rules()[rule]);
        if entry.keeps_world() || rule.is_some_and(|rule| rule.skip) {
            return None;
        }
        let renamed = rule.and_then(|rule| rule.name.as_deref());
        let name = renamed.unwrap_or(&entry.name);
        let made_air = renamed == Some("air");
        if made_air || (entry.fill == Fill::Air && renamed.is_none()) {
            let air = if options.carve { Voxel::CARVE } else { Voxel::AIR };
            let forced = options.overwrite.forces_air(entry.forced || made_air);
            return forced.then_some(Self { voxel: air.with_chance(entry.chance), material: None });
        }
        let voxel = if rule.and_then(|rule| rule.liquid).unwrap_or(entry.fill == Fill::Liquid) {
            Voxel::liquid(Material::AIR)
        } else if options.overwrite.forces_solid(entry.forced) {
            Voxel::forced(Word::dry(255, Material::AIR))
        } else {
            Voxel::solid(Material::AIR)
        };
        let color = entry.swatch.map_or_else(|| blocks::color(name), |swatch| swatch.color);
        Some(Self { voxel: voxel.with_chance(entry.chance), material: Some((name, color)) })
    }
}

fn tight_bounds(content: &Content, targets: &[Option<Target>]) -> Option<Bounds> {
    let mut bounds = None;
    content.cells.for_each(|at, state| {
        if targets[state].as_ref().is_some_and(|target| target.material.is_some()) {
            Bounds::widen(&mut bounds, at);
        }
    });
    bounds
}

/// Applies the limits of a stamp, before a builder spends memory on finding that it is over them.
fn check_room(
    content: &Content,
    targets: &[Option<Target>],
    bounds: Bounds,
) -> Result<(), ModelError> {
    const STRIP: usize = 16;
    let longest = bounds.size().max_element() as u32;
    if longest > Stamp::MAX_SIDE {
        return Err(ModelError::TooLong(longest.into()));
    }
    let most_strips = Stamp::MAX_VOXELS / STRIP;
    let placed = targets.iter().zip(&content.counts).filter(|(target, _)| target.is_some());
    if placed.map(|(_, count)| count).sum::<u64>() <= most_strips as u64 {
        return Ok(());
    }
    // A bit for each strip along Z. A row of them gets its bits when it is first used.
    let [sx, sy, sz] = bounds.size().to_array().map(|side| side as usize);
    let (mut row_of, mut bits, mut strips) = (vec![0u32; sx * sy], vec![0u64], 0);
    content.cells.for_each(|at, state| {
        if strips > most_strips || targets[state].is_none() || !bounds.contains(at) {
            return;
        }
        let [x, y, z] = (at - bounds.min).to_array().map(|c| c as usize);
        let row = &mut row_of[y * sx + x];
        if *row == 0 {
            *row = bits.len() as u32;
            bits.resize(bits.len() + sz.div_ceil(STRIP * 64), 0);
        }
        let (word, bit) = (&mut bits[*row as usize + z / STRIP / 64], 1 << (z / STRIP % 64));
        strips += usize::from(*word & bit == 0);
        *word |= bit;
    });
    if strips > most_strips { Err(ModelError::TooManyVoxels) } else { Ok(()) }
}

/// A builder with the voxels within `bounds`, from its lowest corner.
fn filled(
    content: &Content,
    targets: &[Option<Target>],
    bounds: Bounds,
) -> Result<StampBuilder, ModelError> {
    let mut builder = Stamp::builder();
    // Ids follow the order of names, so they do not depend on how an editor ordered its palette.
    let mut colors = BTreeMap::new();
    for (name, color) in targets.iter().flatten().filter_map(|target| target.material) {
        colors.entry(name).or_insert(color);
    }
    let mut ids = BTreeMap::new();
    for (name, color) in colors {
        ids.insert(name, builder.material(name, color)?);
    }
    let voxel = |target: &Target| match target.material {
        Some((name, _)) => target.voxel.with_material(ids[name]),
        None => target.voxel,
    };
    let voxels: Vec<_> = targets.iter().map(|target| target.as_ref().map(voxel)).collect();
    content.cells.for_each(|at, state| {
        if let Some(voxel) = voxels[state].filter(|_| bounds.contains(at)) {
            builder.set(at - bounds.min, voxel);
        }
    });
    Ok(builder)
}

/// Removes the targets whose material no voxel has, and says whether there were any.
fn drop_covered(builder: &mut StampBuilder, targets: &mut [Option<Target>]) -> bool {
    let mut seen = BTreeSet::new();
    seen.extend(builder.voxels().map(|(_, voxel)| voxel.word().material()));
    let table = builder.materials_mut();
    let covered = |target: &mut Target| {
        target.material.and_then(|(name, _)| table.id(name)).is_some_and(|id| !seen.contains(&id))
    };
    targets.iter_mut().filter_map(|target| target.take_if(covered)).count() > 0
}

fn add_markers(builder: &mut StampBuilder, content: &Content, palette: &[Entry], corner: IVec3) {
    if palette.iter().all(|entry| entry.marker.is_none()) {
        return;
    }
    content.cells.for_each(|at, state| {
        if let Some((name, facing)) = palette[state].marker {
            let label = content.labels.get(&at.to_array());
            let name = label.and_then(|label| label.name.as_deref()).unwrap_or(name);
            let facing = label.and_then(|label| label.facing).unwrap_or(facing);
            builder.marker(name, at - corner, facing);
        }
    });
}
