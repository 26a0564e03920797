//! Listing and locating structures.

use std::ffi::c_char;

use voxstamp::{Instance, PlacedPiece};

use crate::{
    VsMarker, VsPos, VsRoad, VsWorld,
    answer::{Answer, Arena},
    arguments::{one, optional_text, text},
    fault::pointer,
    space::read_box,
};

/// One piece of a village or a dungeon.
#[repr(C)]
pub struct VsPiece {
    /// Its name.
    pub name: *const c_char,
    /// Where its anchor lies.
    pub anchor: VsPos,
    /// The lowest corner of its box.
    pub min: [i32; 3],
    /// The size of its box.
    pub size: [u32; 3],
    /// The index of its stamp among the variants.
    pub variant: u32,
    /// How it is turned and mirrored, from 0 to 47. 0 is as it was made.
    pub orientation: u32,
    /// The index of the piece on which it grew, or -1 for the start.
    pub parent: i32,
    /// How many joints lie between it and the start.
    pub depth: u32,
    /// 1 if it closes a connector on which nothing else grew, and else 0.
    pub is_cap: u32,
}

/// One structure at its place.
#[repr(C)]
pub struct VsInstance {
    /// A number that a game can save.
    pub id: u64,
    /// The name of its structure. A road has its layer's.
    pub structure: *const c_char,
    /// The name of its layer.
    pub layer: *const c_char,
    /// Its markers.
    pub markers: *const *const VsMarker,
    /// Their number.
    pub marker_count: usize,
    /// Its pieces, a parent before its children. A single stamp has none.
    pub pieces: *const *const VsPiece,
    /// Their number.
    pub piece_count: usize,
    /// Its path, if it is a road, and else NULL.
    pub road: *const VsRoad,
    /// Where its anchor lies.
    pub anchor: VsPos,
    /// The lowest corner of its box.
    pub min: [i32; 3],
    /// The size of its box.
    pub size: [u32; 3],
    /// The index of its stamp among the variants.
    pub variant: u32,
    /// How it is turned and mirrored, from 0 to 47. 0 is as it was made.
    pub orientation: u32,
    /// The index of the piece that `vs_world_locate` was asked for, or else -1.
    pub located_piece: i32,
}

/// A list of instances.
#[repr(C)]
pub struct VsInstances {
    /// The instances.
    pub items: *const *const VsInstance,
    /// Their number.
    pub count: usize,
}

fn index(index: Option<usize>) -> i32 {
    index.map_or(-1, |index| index as i32)
}

impl VsPiece {
    fn new(arena: &Arena, piece: &PlacedPiece) -> Self {
        Self {
            name: arena.text(piece.name()),
            anchor: piece.anchor().into(),
            min: piece.bounds().min().to_array(),
            size: piece.bounds().size().to_array(),
            variant: piece.variant() as u32,
            orientation: piece.orientation().index(),
            parent: index(piece.parent()),
            depth: piece.depth(),
            is_cap: piece.is_cap().into(),
        }
    }
}

impl VsInstance {
    fn new(arena: &Arena, own: &Instance, located_piece: Option<usize>) -> Self {
        let (markers, marker_count) =
            arena.list(own.markers().map(|m| VsMarker::new(arena, own, &m)));
        let (pieces, piece_count) = arena.list(own.pieces().iter().map(|p| VsPiece::new(arena, p)));
        Self {
            id: own.id(),
            structure: arena.text(own.structure()),
            layer: arena.text(own.layer()),
            markers,
            marker_count,
            pieces,
            piece_count,
            road: VsRoad::of(arena, own),
            anchor: own.anchor().into(),
            min: own.bounds().min().to_array(),
            size: own.bounds().size().to_array(),
            variant: own.variant() as u32,
            orientation: own.orientation().index(),
            located_piece: index(located_piece),
        }
    }
}

fn give(found: impl IntoIterator<Item = (Instance, Option<usize>)>) -> *const VsInstances {
    let answer = Answer::new(|arena| {
        let (items, count) =
            arena.list(found.into_iter().map(|(own, piece)| VsInstance::new(arena, &own, piece)));
        VsInstances { items, count }
    });
    answer.give()
}

/// The structures that reach into a box, by layer and then by anchor. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_instances_free`.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_instances(
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
) -> *const VsInstances {
    pointer(|| {
        let found = one(world, "world")?.world.instances(read_box(min, size)?)?;
        Ok(give(found.into_iter().map(|instance| (instance, None))))
    })
}

/// The instance of a structure that is nearest to `from`, as a list of one or none. It returns NULL on failure.
///
/// With a `piece` that is not NULL, it finds the nearest piece of that name. A `radius` of 0 is as far as can be
/// searched in a few seconds.
///
/// Threads: any. Free the result with `vs_instances_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_locate(
    world: *const VsWorld,
    structure: *const c_char,
    piece: *const c_char,
    from: VsPos,
    radius: u32,
) -> *const VsInstances {
    pointer(|| {
        let (world, name) = (&one(world, "world")?.world, text(structure, "structure")?);
        let near = from.voxel();
        let radius = if radius == 0 { world.default_radius(name, near)? } else { radius };
        Ok(give(match optional_text(piece, "piece")? {
            Some(piece) => {
                world.locate_piece(name, piece, near, radius)?.map(|(own, at)| (own, Some(at)))
            }
            None => world.locate(name, near, radius)?.map(|own| (own, None)),
        }))
    })
}

/// Frees a list, with all that it points to. NULL is allowed.
///
/// Threads: any, once no other reads the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_instances_free(instances: *const VsInstances) {
    Answer::free(instances);
}
