//! Makes stamps from a file's content and the caller's options.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use map_format::{Material, Word};

use super::{
    blocks::Fill,
    colors,
    content::{Bounds, Cells, Content, Entry},
    error::ImportError,
    limit::Limit,
    markers,
    options::ImportOptions,
    variant::Variant,
};
use crate::{Anchor, ModelError, Stamp, StampBuilder, Voxel};

pub(super) fn stamps(
    content: &Content,
    options: &ImportOptions,
) -> Result<Vec<Stamp>, ImportError> {
    content.check_markers()?;
    if let Some(limit) =
        content.details.excess.filter(|_| options.block_data || options.final_states)
    {
        return Err(ImportError::TooLarge(limit));
    }
    if let Some(limit) = content.states_excess.filter(|_| options.states) {
        return Err(ImportError::TooLarge(limit));
    }
    let (mut stamps, mut markers) = (Vec::new(), 0);
    for palette in &content.palettes {
        let stamp = stamp(&Variant::new(content, palette, options), options)?;
        markers += stamp.markers().len();
        Limit::Markers.check(markers)?;
        stamps.push(stamp);
    }
    Ok(stamps)
}

/// The fewest voxels that [`stamps`] can give, found without placing any.
pub(super) fn least_voxels(content: &Content, options: &ImportOptions) -> u64 {
    let is_certain = |entry: &Entry| {
        Target::of(entry, options).is_some_and(|target| target.widens || !options.trim)
    };
    let of_palette = |palette: &Vec<Entry>| {
        let variant = Variant::new(content, palette, options);
        let used = variant.entries.iter().zip(&variant.counts);
        let certain: Vec<_> = used.map(|(entry, &count)| count > 0 && is_certain(entry)).collect();
        let Cells::Scene { models, instances } = &content.cells else {
            return variant
                .counts
                .iter()
                .zip(certain)
                .map(|(&n, is)| n * u64::from(is))
                .sum::<u64>();
        };
        // A scene's cells may cover each other, so only the distinct ones of its largest model count.
        let placed = instances.iter().map(|instance| &models[instance.model]);
        let mut taken = vec![0_u64; 1 << 18];
        for &[x, y, z, state] in placed.max_by_key(|cells| cells.len()).into_iter().flatten() {
            let at = u32::from_le_bytes([x, y, z, 0]) as usize;
            taken[at / 64] |= u64::from(certain[usize::from(state)]) << (at % 64);
        }
        taken.iter().map(|bits| u64::from(bits.count_ones())).sum()
    };
    content.palettes.iter().map(of_palette).sum()
}

fn stamp(variant: &Variant, options: &ImportOptions) -> Result<Stamp, ImportError> {
    let mut targets = Vec::new();
    for (entry, &count) in variant.entries.iter().zip(&variant.counts) {
        if options.states && count > 0 {
            Limit::NameBytes.check(entry.state.as_str().len())?;
        }
        targets.push((count > 0).then(|| Target::of(entry, options)).flatten());
    }
    // Finding the box of so many would take long.
    let certain = targets
        .iter()
        .zip(&variant.counts)
        .filter(|(target, _)| target.as_ref().is_some_and(|own| own.widens));
    if certain.map(|(_, count)| count).sum::<u64>() > Stamp::MAX_VOXELS as u64 {
        return Err(ModelError::TooManyVoxels.into());
    }
    let bounds =
        if options.trim { tight_bounds(variant, &targets) } else { variant.content.bounds };
    let markers = markers::find(variant, options, bounds)?;
    let mut builder = match bounds {
        Some(bounds) => placed(variant, targets, bounds, options)?,
        None => Stamp::builder(),
    };
    let corner = bounds.map_or(IVec3::ZERO, |bounds| bounds.min);
    for marker in markers {
        builder.marker_with_data(&marker.name, marker.at - corner, marker.facing, marker.data);
    }
    Ok(builder.states(options.states).build()?)
}

/// A builder with the box, its voxels, its anchor and its slices.
fn placed(
    variant: &Variant,
    mut targets: Vec<Option<Target>>,
    bounds: Bounds,
    options: &ImportOptions,
) -> Result<StampBuilder, ModelError> {
    check_room(variant, &targets, bounds)?;
    let mut builder = filled(variant, &targets, bounds)?;
    // Overlapping instances can cover a material wholly, and then it must leave the table.
    if drop_covered(&mut builder, &mut targets) {
        drop(builder);
        builder = filled(variant, &targets, bounds)?;
    }
    let size = bounds.size();
    builder.include(IVec3::ZERO).include(size - 1);
    builder.anchor(options.anchor.unwrap_or(IVec3::new(size.x / 2, 0, size.z / 2)));
    if options.anchor.is_none() && options.default_anchor == Anchor::Footing {
        builder.anchor_on_footing();
    }
    for (y, &chance) in (0..).zip(&variant.content.slices) {
        builder.slice_chance(y - bounds.min.y, chance);
    }
    Ok(builder)
}

/// What a palette entry places.
struct Target {
    /// Still without its material.
    voxel: Voxel,
    /// The name and colour. Air has none.
    material: Option<(String, [u8; 3])>,
    /// Whether a trimmed box must hold it.
    widens: bool,
}

impl Target {
    fn of(entry: &Entry, options: &ImportOptions) -> Option<Self> {
        let rule = options.rule(entry);
        if entry.keeps_world() || rule.is_some_and(|rule| rule.skip) {
            return None;
        }
        let renamed = rule.and_then(|rule| rule.name.as_deref());
        let is_marker = rule.is_some_and(|rule| rule.marker.is_some());
        let made_air = renamed.map_or(is_marker, |name| name == "air");
        if made_air || (entry.fill == Fill::Air && renamed.is_none()) {
            let air = if options.carve { Voxel::CARVE } else { Voxel::AIR };
            let forced = is_marker || options.overwrite.forces_air(entry.forced || made_air);
            let (voxel, widens) = (air.with_chance(entry.chance), is_marker || options.outer_air);
            return forced.then_some(Self { voxel, material: None, widens });
        }
        let voxel = if rule.and_then(|rule| rule.liquid).unwrap_or(entry.fill == Fill::Liquid) {
            Voxel::liquid(Material::AIR)
        } else if options.overwrite.forces_solid(entry.forced) {
            Voxel::forced(Word::dry(255, Material::AIR))
        } else {
            Voxel::solid(Material::AIR)
        };
        let name = match rule {
            Some(rule) if options.states => rule.state_for(entry).to_string(),
            _ => renamed.unwrap_or(entry.state.as_str()).to_owned(),
        };
        let color = entry.swatch.map_or_else(|| colors::color(&name), |swatch| swatch.color);
        Some(Self {
            voxel: voxel.with_chance(entry.chance),
            material: Some((name, color)),
            widens: true,
        })
    }
}

fn tight_bounds(variant: &Variant, targets: &[Option<Target>]) -> Option<Bounds> {
    let mut bounds = None;
    variant.for_each(|at, state| {
        if targets[state].as_ref().is_some_and(|target| target.widens) {
            Bounds::widen(&mut bounds, at);
        }
    });
    bounds
}

/// Applies the limits of a stamp, before a builder spends memory on finding that it is over them.
fn check_room(
    variant: &Variant,
    targets: &[Option<Target>],
    bounds: Bounds,
) -> Result<(), ModelError> {
    const STRIP: usize = 16;
    let longest = bounds.size().max_element() as u32;
    if longest > Stamp::MAX_SIDE {
        return Err(ModelError::TooLong(longest.into()));
    }
    let most_strips = Stamp::MAX_VOXELS / STRIP;
    let placed = targets.iter().zip(&variant.counts).filter(|(target, _)| target.is_some());
    if placed.map(|(_, count)| count).sum::<u64>() <= most_strips as u64 {
        return Ok(());
    }
    // A bit for each strip along Z. A row of them gets its bits when it is first used.
    let [sx, sy, sz] = bounds.size().to_array().map(|side| side as usize);
    let (mut row_of, mut bits, mut strips) = (vec![0u32; sx * sy], vec![0u64], 0);
    variant.for_each(|at, state| {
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
    variant: &Variant,
    targets: &[Option<Target>],
    bounds: Bounds,
) -> Result<StampBuilder, ModelError> {
    let mut builder = Stamp::builder();
    // Ids follow the order of names, so they do not depend on how an editor ordered its palette.
    let mut colors = BTreeMap::new();
    for (name, color) in targets.iter().flatten().filter_map(|target| target.material.as_ref()) {
        colors.entry(name).or_insert(*color);
    }
    let mut ids = BTreeMap::new();
    for (name, color) in colors {
        ids.insert(name, builder.material(name, color)?);
    }
    let voxel = |target: &Target| match &target.material {
        Some((name, _)) => target.voxel.with_material(ids[name]),
        None => target.voxel,
    };
    let voxels: Vec<_> = targets.iter().map(|target| target.as_ref().map(voxel)).collect();
    variant.for_each(|at, state| {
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
        let id = target.material.as_ref().and_then(|(name, _)| table.id(name));
        id.is_some_and(|id| !seen.contains(&id))
    };
    targets.iter_mut().filter_map(|target| target.take_if(covered)).count() > 0
}
