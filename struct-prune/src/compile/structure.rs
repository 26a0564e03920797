use glam::IVec3;
use map_format::MaterialInfo;
use struct_assemble::Assembler;
use struct_model::{Check, Facing, Rotate, Stamp, Structure, VoxelKind};

use crate::{
    Key, Layer, Problem, PruneError, UnknownName,
    define::Definition,
    rulebook::Reach,
    rulebook::tables::{EntryRow, NONE, ShapeRow, Tables},
};

/// What the entries that name a structure take from it.
pub(super) struct Compiled {
    /// With only the structure's fields set.
    pub(super) row: EntryRow,
    pub(super) from_corner: Reach,
    pub(super) from_anchor: Reach,
    /// The most terrain queries for its checks and foundation, roughly.
    pub(super) cost: u32,
}

/// About what assembling a layout costs, in terrain queries.
const LAYOUT_COST: u32 = 1 << 14;
/// The same for each piece that a layout must have. One that has no room for them takes all its tries.
const PIECE_COST: u32 = 1 << 5;

/// An assembled structure has one shape: the box that holds every layout, in every turn.
pub(super) fn compile_assembled(
    tables: &mut Tables,
    index: u32,
    assembler: &Assembler,
) -> Compiled {
    let (below, above) = (-assembler.reach().min().to_vec(), assembler.reach().end().to_vec());
    let reach = Reach { below, above, size: below + above, longest: assembler.longest_side() };
    let row = EntryRow {
        structure: index,
        longest: reach.longest,
        first_shape: tables.shapes.len() as u32,
        shapes: 1,
        grows: 1,
        first_turn: tables.push(assembler.orientations().map(|turn| turn.index())),
        turns: assembler.orientations().count() as u32,
        ..EntryRow::default()
    };
    tables.shapes.push(ShapeRow { size: reach.size, footings: NONE, anchor: below });
    let cost = LAYOUT_COST.max(assembler.least_pieces().saturating_mul(PIECE_COST));
    Compiled { row, from_corner: reach, from_anchor: reach, cost }
}

/// A road is found by no origin, so its row only names it.
pub(super) fn compile_road(tables: &mut Tables, index: u32, longest: u32) -> Compiled {
    let first_shape = tables.shapes.len() as u32;
    tables.shapes.push(ShapeRow { size: IVec3::ONE, footings: NONE, anchor: IVec3::ZERO });
    let row = EntryRow {
        structure: index,
        longest,
        first_shape,
        shapes: 1,
        grows: 1,
        ..EntryRow::default()
    };
    let reach = Reach { size: IVec3::ONE, longest, ..Reach::default() };
    Compiled { row, from_corner: reach, from_anchor: reach, cost: LAYOUT_COST }
}

pub(super) fn compile(
    definition: &Definition,
    tables: &mut Tables,
    key: &Key,
    index: u32,
    structure: &Structure,
) -> Result<Compiled, PruneError> {
    structure.validate().map_err(|error| key.clone().fault(error))?;
    let mut checks = Vec::new();
    for (i, check) in structure.checks().iter().enumerate() {
        checks.extend(check_words(definition, &key.field("checks").item(i), check)?);
    }
    let carves = |stamp: &Stamp| stamp.voxels().any(|(_, voxel)| voxel.kind() == VoxelKind::Carve);
    let row = EntryRow {
        structure: index,
        longest: structure.longest_side(),
        first_shape: tables.shapes.len() as u32,
        shapes: structure.variants().len() as u32,
        first_turn: tables.push(structure.orientations().map(|turn| turn.index())),
        turns: structure.orientations().count() as u32,
        first_check: tables.push(checks),
        checks: structure.checks().len() as u32,
        foundation: structure.foundation().map_or(0, |foundation| foundation.depth() as i32),
        clearance: structure.clearance() as i32,
        carves: (structure.clearance() > 0 || structure.variants().iter().any(carves)).into(),
        ..EntryRow::default()
    };
    // A place with a facing turns its structure, whatever turns that may take by chance.
    let name = definition.structures[index as usize].0.as_str();
    let faces = |layer: &Layer| layer.has_facing() && layer.structures().any(|own| own == name);
    let mut turns: Vec<_> = structure.orientations().collect();
    if definition.layers.iter().any(faces) {
        turns.extend(Rotate::Yaw.orientations(turns.iter().any(|turn| turn.is_mirrored())));
    }
    let (mut from_corner, mut from_anchor, mut feet) = (Reach::default(), Reach::default(), 0);
    for stamp in structure.variants() {
        let mut footings = NONE;
        if structure.foundation().is_some() {
            let lists = Facing::ALL.map(|down| {
                let used = structure.orientations().any(|turn| turn.source(Facing::Down) == down);
                let footing = if used { stamp.footing(down, definition.iso) } else { Vec::new() };
                feet = feet.max(footing.len() as u32);
                let words = footing.iter().flat_map(|at| [(at.x | at.y << 16) as u32, at.z as u32]);
                [tables.push(words), footing.len() as u32]
            });
            footings = tables.push(lists.into_iter().flatten());
        }
        let (size, anchor) = (stamp.size().as_ivec3(), stamp.anchor());
        tables.shapes.push(ShapeRow { size, footings, anchor });
        for turn in &turns {
            let below = IVec3::Y * row.foundation;
            let above = turn.turn_size(stamp.size()).as_ivec3() + IVec3::Y * row.clearance;
            let reach = Reach { below, above, size: below + above, longest: row.longest };
            let anchor = turn.turn_voxel(anchor, stamp.size());
            from_corner = from_corner.max(reach);
            from_anchor =
                from_anchor.max(Reach { below: below + anchor, above: above - anchor, ..reach });
        }
    }
    let columns = structure.ground().map_or(0, |_| from_corner.size.x * from_corner.size.z) as u32;
    Ok(Compiled { row, from_corner, from_anchor, cost: row.checks + feet + columns })
}

fn check_words(definition: &Definition, key: &Key, check: &Check) -> Result<[u32; 6], PruneError> {
    let material = match check.material() {
        None => NONE,
        Some(name) => {
            let known = definition.materials.iter().map(MaterialInfo::name);
            let unknown = || Problem::from(UnknownName::new("terrain material", name, known));
            let id = definition.materials.id(name);
            id.ok_or_else(|| key.field("material").fault(unknown()))?.id().into()
        }
    };
    let ranges = check.ranges(definition.iso);
    let low = ranges.iter().rev().fold(0, |word, range| word << 8 | u32::from(*range.start()));
    let high = ranges.iter().rev().fold(0, |word, range| word << 8 | u32::from(*range.end()));
    let [x, y, z] = check.at().as_uvec3().to_array();
    Ok([x, y, z, low, high, material])
}
