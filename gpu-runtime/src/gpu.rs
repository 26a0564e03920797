//! The WGSL of the kernels, put together from every stage's part.

use map_format::gpu::Declarations;
use terrain_field::WgslTerrain;

use crate::layout::{self, BatchRow, BinRow, CellRow, DispatchRow, Node, SpanRow, StackRow};

const OWN: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/bindings.wgsl"),
    include_str!("../shaders/scan.wgsl"),
    include_str!("../shaders/find.wgsl"),
    include_str!("../shaders/neighbours.wgsl"),
    include_str!("../shaders/space.wgsl"),
    include_str!("../shaders/paint.wgsl"),
    include_str!("../shaders/fill.wgsl"),
    include_str!("../shaders/ground.wgsl"),
    include_str!("../shaders/far.wgsl"),
);

/// One module with every kernel. The terrain's source comes last, so its lines are easy to count.
pub fn source(terrain: &WgslTerrain) -> String {
    [
        map_format::gpu::WGSL,
        struct_model::gpu::WGSL,
        struct_ground::gpu::WGSL,
        struct_plan::gpu::WGSL,
        struct_prune::gpu::WGSL,
        struct_place::gpu::WGSL,
        terrain_field::gpu::WGSL,
        terrain_field::far::WGSL,
        OWN,
        &terrain.defaults(),
        terrain.source(),
    ]
    .concat()
}

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    let slot = |wgsl: Declarations, &(slot, name)| wgsl.constant(name, slot as u32);
    (layout::SLOTS[1..].iter().fold(Declarations::default(), slot))
        .constant("GROUP", layout::GROUP)
        .constant("BLOCK", layout::BLOCK)
        .constant("MAX_TURNS", layout::MAX_TURNS)
        .constant("PAINT_UNITS", layout::PAINT_UNITS)
        .constant("ROUND_PADS", layout::ROUND_PADS)
        .constant("MAX_UNITS", layout::MAX_UNITS)
        .constant("MAX_SLICES", crate::room::MAX_SLICES)
        .constant("TREE_LEVELS", layout::TREE_LEVELS)
        .constant("TREE_SITES", layout::TREE_SITES)
        .constant("TREE_NODES", layout::TREE_NODES)
        .constant("TERRAIN_SHEET_WIDTH", crate::sheet::WIDTH)
        .layout::<BatchRow>()
        .layout::<DispatchRow>()
        .layout::<Node>()
        .layout::<SpanRow>()
        .layout::<CellRow>()
        .layout::<StackRow>()
        .layout::<BinRow>()
        .finish()
}
