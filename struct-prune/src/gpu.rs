//! The WGSL twins of the prune stage, and the tables that they read.

use map_format::gpu::Declarations;
use struct_plan::Span;

use crate::{
    Pruner, Query, Site, Snap, prune,
    site::NO_FLOOD,
    tables::{CHECK_WORDS, NONE},
};
pub use crate::{
    prune::Task,
    tables::{EntryRow, LayerRow, ShapeRow, Tables},
};

/// The layouts, `prune`, `gap_under` and `excludes`. They read the bindings `entries`, `shapes` and
/// `prune_words`, and the terrain.
pub const WGSL: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/prune.wgsl"),
    include_str!("../shaders/space.wgsl"),
);

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("NONE", NONE)
        .constant("NO_FLOOD", NO_FLOOD)
        .constant("TOP_LIMIT", prune::TOP_LIMIT)
        .constant("CHECK_WORDS", CHECK_WORDS)
        .constant("DRAW_FREQUENCY", prune::DRAW_FREQUENCY)
        .constant("DRAW_HEIGHT", prune::DRAW_HEIGHT)
        .constant("DRAW_VARIANT", prune::DRAW_VARIANT)
        .constant("DRAW_TURN", prune::DRAW_TURN)
        .constant("DRAW_STRIDE", prune::DRAW_STRIDE)
        .constant("SNAP_ROCK", Snap::Rock as u32)
        .constant("SNAP_WATER", Snap::Water as u32)
        .layout::<LayerRow>()
        .layout::<EntryRow>()
        .layout::<ShapeRow>()
        .layout::<Task>()
        .layout::<Site>()
        .finish()
}

/// What the kernels must go through for one query.
#[derive(Clone, Debug, Default)]
pub struct Work {
    /// One for each layer. A layer that is not needed has a blank one.
    pub tasks: Vec<Task>,
    /// The origins, each span with the index of its layer.
    pub spans: Vec<(u32, Span)>,
    /// For each layer, the most origins that one invocation should take.
    pub turns: Vec<u32>,
    /// Whether any site may need its foundation measured.
    pub foundations: bool,
    /// The rounds that can drop a site: 0 is spacing, and each later one a step of avoidance.
    pub rounds: Vec<u32>,
}

/// A pruner's tables.
pub fn tables(pruner: &Pruner) -> &Tables {
    &pruner.tables
}

/// Whether a site that was read back was kept. The kernels give the others the layer `NONE`.
pub fn is_kept(site: &Site) -> bool {
    site.layer != NONE
}

/// The work for a query.
pub fn work(pruner: &Pruner, query: &Query) -> Work {
    let mut work = Work { tasks: vec![Task::default(); pruner.plans.len()], ..Work::default() };
    work.turns = pruner.tables.layers.iter().map(|layer| turns(pruner, layer)).collect();
    for task in pruner.tasks(pruner.needs(query)) {
        work.tasks[task.layer as usize] = task;
        work.spans.extend(pruner.spans(task).map(|span| (task.layer, span)));
        let founded = |entry: &EntryRow| pruner.tables.shapes[entry.first_shape as usize].footings;
        work.foundations |= pruner.entries_of(&task.rules).iter().any(|e| founded(e) != NONE);
        work.rounds.extend((task.rules.spacing != NONE).then_some(0));
        work.rounds.extend(Some(task.rules.round).filter(|&round| round > 0));
    }
    work.rounds.sort_unstable();
    work.rounds.dedup();
    work
}

/// As many as stay within the 65,535 loop passes of Mesa's software drivers, whatever they meet.
/// A grid has few origins and most of them sample the terrain, so there one each is best.
fn turns(pruner: &Pruner, layer: &LayerRow) -> u32 {
    // What `WgslTerrain` allows a query, and the loop around it.
    const QUERY: u32 = 101;
    let checks = pruner.entries_of(layer).iter().map(|entry| entry.checks).max().unwrap_or(0);
    let passes = (layer.entries + 1) * (layer.levels + 2 + QUERY) + (checks + 12) * QUERY;
    if layer.grid != 0 { 1 } else { 60_000 / passes }
}

/// Whether any layer has spacing or avoids another.
pub fn has_rounds(pruner: &Pruner) -> bool {
    pruner.tables.layers.iter().any(|layer| layer.spacing != NONE || layer.round > 0)
}

/// Whether any structure has a foundation.
pub fn has_foundations(pruner: &Pruner) -> bool {
    pruner.tables.shapes.iter().any(|shape| shape.footings != NONE)
}
