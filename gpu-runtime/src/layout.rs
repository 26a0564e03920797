//! The constants, bindings and rows that the host and the kernels share.

use glam::{IVec3, UVec3};
use map_format::wgsl_struct;
use struct_place::gpu::RulesRow;
use struct_plan::Span;

/// Invocations in a workgroup, and sites in a tile.
pub(crate) const GROUP: u32 = 64;
/// Sites that one workgroup numbers. A capacity is a multiple of it.
pub(crate) const BLOCK: u32 = 256;
/// Workgroups in one row of a long dispatch. The last row is padded, so rows are short.
pub(crate) const ROW_GROUPS: u32 = 2048;
/// The most origins that one invocation makes.
pub(crate) const MAX_TURNS: u32 = 16;
/// Units that one workgroup paints. They share the cost of finding their placement.
pub(crate) const PAINT_UNITS: u32 = 32;
/// The units of work at which a batch is too large.
pub(crate) const MAX_UNITS: u32 = ROW_GROUPS << 15;
/// The bytes of `State` before its list of touched cells.
pub(crate) const STATE_BYTES: u64 = 16;

macro_rules! slots {
    ($($slot:ident = $name:literal,)*) => {
        /// A binding of the kernels.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Slot { $($slot,)* }

        /// Each binding with its name in WGSL, in the order of their numbers.
        pub(crate) const SLOTS: &[(Slot, &str)] = &[$((Slot::$slot, concat!("SLOT_", $name)),)*];
    };
}

slots! {
    Terrain = "TERRAIN", Batch = "BATCH", Turn = "TURN", Spans = "SPANS", Tasks = "TASKS",
    Cells = "CELLS", Stacks = "STACKS", Entries = "ENTRIES", Shapes = "SHAPES",
    PruneWords = "PRUNE_WORDS", Prefabs = "PREFABS", PlaceWords = "PLACE_WORDS", State = "STATE",
    Origins = "ORIGINS", Sites = "SITES", Marks = "MARKS", Tiles = "TILES", Starts = "STARTS",
    Indirect = "INDIRECT", Placements = "PLACEMENTS", Keys = "KEYS", Words = "WORDS",
    Directory = "DIRECTORY",
}

wgsl_struct! {
    /// What all kernels know of a batch.
    pub(crate) struct BatchRow {
        pub(crate) rules: RulesRow,
        pub(crate) min: IVec3,
        pub(crate) min_size: u32,
        pub(crate) end: IVec3,
        /// Room for sites.
        pub(crate) capacity: u32,
        /// The lowest voxel of the lowest cell.
        pub(crate) corner: IVec3,
        pub(crate) span: u32,
        pub(crate) cells: UVec3,
        pub(crate) voxels: u32,
        pub(crate) spans: u32,
        /// Placements that came from the host.
        pub(crate) given: u32,
    }
}

wgsl_struct! {
    /// Origins of one layer, and the workgroups that make them.
    pub(crate) struct SpanRow {
        pub(crate) span: Span,
        pub(crate) layer: u32,
        pub(crate) first_group: u32,
        pub(crate) slots: u32,
        /// The slots for each invocation.
        pub(crate) turns: u32,
    }
}

wgsl_struct! {
    /// The chunk in one cell of a batch. An empty cell has no shape.
    pub(crate) struct CellRow {
        pub(crate) first: IVec3,
        pub(crate) lod: u32,
        pub(crate) shape: UVec3,
        pub(crate) keys: u32,
        pub(crate) pos: IVec3,
        pub(crate) words: u32,
        /// Its place in a resident map.
        pub(crate) slot: u32,
    }
}

wgsl_struct! {
    /// Cells above each other whose chunks have the same columns.
    pub(crate) struct StackRow {
        pub(crate) cell: u32,
        pub(crate) count: u32,
    }
}
