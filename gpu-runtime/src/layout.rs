//! The constants, bindings and rows that the host and the kernels share.

use glam::{IVec3, UVec3};
use map_format::wgsl_struct;
use struct_place::gpu::RulesRow;
use struct_plan::Span;

/// Invocations in a workgroup.
pub(crate) const GROUP: u32 = 64;
/// Sites that one workgroup numbers. A capacity is a multiple of it.
pub(crate) const BLOCK: u32 = 256;
/// The most origins that one invocation makes.
pub(crate) const MAX_TURNS: u32 = 16;
/// Units that one workgroup paints. They share the cost of finding their placement.
pub(crate) const PAINT_UNITS: u32 = 32;
/// The pads that one invocation goes through in a round of shaping the ground.
pub(crate) const ROUND_PADS: u32 = 256;
/// The units of work at which a batch is too large.
pub(crate) const MAX_UNITS: u32 = 1 << 26;
/// The levels above the leaves in a tree of sites. A node has eight children.
pub(crate) const TREE_LEVELS: u32 = 4;
pub(crate) const TREE_SITES: u32 = 8u32.pow(TREE_LEVELS);
pub(crate) const TREE_NODES: u32 = (8 * TREE_SITES - 1) / 7;
/// The bytes of a `Mark`, of a `Pull`, and of the size of one indirect dispatch.
pub(crate) const MARK_BYTES: u64 = 12;
pub(crate) const PULL_BYTES: u64 = 32;
pub(crate) const INDIRECT_BYTES: u64 = 12;
/// The words that the state has for each cell: one of touched layers, and two of filled parts.
pub(crate) const CELL_WORDS: u32 = 3;
pub(crate) const STATE_BYTES: u64 = size_of::<State>() as u64;
pub(crate) const SEAL_AT: u64 = std::mem::offset_of!(State, seal) as u64;

/// The part of the kernels' `State` that is read back. `shaders/bindings.wgsl` explains the fields.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct State {
    pub(crate) sites: u32,
    pub(crate) units: u32,
    pub(crate) failed: u32,
    pub(crate) seal: u32,
    pub(crate) slices: u32,
    pub(crate) tally: u32,
    corners: [u32; 6],
}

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
    Terrain = "TERRAIN", Batch = "BATCH", Dispatch = "DISPATCH", Spans = "SPANS", Tasks = "TASKS",
    Cells = "CELLS", Stacks = "STACKS", Entries = "ENTRIES", Shapes = "SHAPES",
    PruneWords = "PRUNE_WORDS", Prefabs = "PREFABS", PlaceWords = "PLACE_WORDS", State = "STATE",
    Origins = "ORIGINS", Sites = "SITES", Marks = "MARKS", Nodes = "NODES", Starts = "STARTS",
    Indirect = "INDIRECT", Placements = "PLACEMENTS", Keys = "KEYS", Words = "WORDS",
    Directory = "DIRECTORY", Bins = "BINS", BinPads = "BIN_PADS", Pads = "PADS", Pulls = "PULLS",
    LastingData = "LASTING_DATA", BatchData = "BATCH_DATA",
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
        /// The finest detail level among the chunks.
        pub(crate) lod: u32,
        /// The workgroups across each stack.
        pub(crate) stack_groups: u32,
    }
}

wgsl_struct! {
    /// What one dispatch knows of itself.
    pub(crate) struct DispatchRow {
        /// What the state holds if all earlier passes ran. It comes first, to be copied from the row's start.
        pub(crate) seal: u32,
        pub(crate) round: u32,
        /// The workgroups that earlier slices of its step took.
        pub(crate) first_group: u32,
        /// The most workgroups in a slice, and the slices that an indirect step has.
        pub(crate) slice: u32,
        pub(crate) slices: u32,
    }
}

wgsl_struct! {
    /// A box around some sites, or one site.
    pub(crate) struct Node {
        min: IVec3,
        /// A bit for each of their layers, modulo 32.
        layers: u32,
        end: IVec3,
        site: u32,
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

wgsl_struct! {
    /// The pads that reach the columns of one workgroup, as a range of the lists.
    pub(crate) struct BinRow {
        /// The workgroup that fills the same columns.
        pub(crate) group: u32,
        pub(crate) first: u32,
        /// Where those that level end, and those that bury begin.
        pub(crate) buries: u32,
        pub(crate) end: u32,
    }
}
