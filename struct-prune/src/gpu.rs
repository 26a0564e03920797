//! The WGSL twins of the prune stage, and the tables that they read.

use map_format::gpu::Declarations;
use struct_plan::Span;

pub use crate::rulebook::tables::{EntryRow, LayerRow, ShapeRow, Tables, Task};
use crate::{
    Pruner, Query, Site, Snap,
    judge::{choose, fair, orient, prune},
    rulebook::tables::{self, NONE},
    site::NO_FLOOD,
};

/// The layouts, `prune`, `probe` and `counts`. They read the bindings `entries`, `shapes` and
/// `prune_words`, and the terrain.
pub const WGSL: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/choose.wgsl"),
    include_str!("../shaders/fair.wgsl"),
    include_str!("../shaders/cave.wgsl"),
    include_str!("../shaders/prune.wgsl"),
    include_str!("../shaders/probe.wgsl"),
    include_str!("../shaders/space.wgsl"),
);

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("NONE", NONE)
        .constant("NO_FLOOD", NO_FLOOD)
        .constant("TOP_LIMIT", tables::TOP_LIMIT)
        .constant("FIRST_MIRRORED", orient::FIRST_MIRRORED)
        .constant("CHECK_WORDS", tables::CHECK_WORDS)
        .constant("TEST_WORDS", tables::TEST_WORDS)
        .constant("SET_WORDS", tables::SET_WORDS as u32)
        .constant("MARK_DROPPED", tables::MARK_DROPPED)
        .constant("WHOLE_ON_TOP", tables::WHOLE_ON_TOP)
        .constant("LOG_BITS", fair::LOG_BITS)
        .constant("DRAW_TICKETS", fair::DRAW_TICKETS)
        .constant("DRAW_TIES", fair::DRAW_TIES)
        .constant("DRAW_FREQUENCY", choose::DRAW_FREQUENCY)
        .constant("DRAW_HEIGHT", choose::DRAW_HEIGHT)
        .constant("DRAW_DEPTH", prune::DRAW_DEPTH)
        .constant("DRAW_VARIANT", orient::DRAW_VARIANT)
        .constant("DRAW_TURN", orient::DRAW_TURN)
        .constant("DRAW_STRIDE", choose::DRAW_STRIDE)
        .constant("SNAP_ROCK", Snap::Rock as u32)
        .constant("SNAP_WATER", Snap::Water as u32)
        .constant("SNAP_FLOOR", Snap::Floor as u32)
        .constant("SNAP_WALL", Snap::Wall as u32)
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

    /// Whether any site may have probes: a foundation to measure, or a footprint to test whole.
    pub foundations: bool,
    /// The rounds that can drop a site: 0 is spacing, and each later one a test of `avoid` or `near`.
    pub rounds: Vec<u32>,
}

/// A pruner's tables.
pub fn tables(pruner: &Pruner) -> &Tables {
    &pruner.book.tables
}

/// Whether a site that was read back was kept. The kernels give the others the layer `NONE`.
pub fn is_kept(site: &Site) -> bool {
    site.layer != NONE
}

/// The work for a query.
pub fn work(pruner: &Pruner, query: &Query) -> Work {
    let mut work =
        Work { tasks: vec![Task::default(); pruner.book.plans.len()], ..Work::default() };
    work.turns = pruner.book.tables.layers.iter().map(|layer| turns(pruner, layer)).collect();
    for task in pruner.book.tasks(pruner.book.needs(query)) {
        work.tasks[task.layer as usize] = task;
        work.spans.extend(pruner.book.spans(task).map(|span| (task.layer, span)));
        let entries = pruner.book.entries_of(&task.rules);
        work.foundations |= entries.iter().any(|entry| is_probed(pruner, entry));

        work.rounds.extend((task.rules.spacing != NONE).then_some(0));
        work.rounds.extend(task.rules.round..task.rules.round + task.rules.tests);
    }
    work.rounds.sort_unstable();
    work.rounds.dedup();
    work
}

/// The most terrain queries, or work worth as much, that one origin can cost.
pub fn origin_queries(pruner: &Pruner) -> u32 {
    let costs =
        pruner.book.tables.layers.iter().map(|layer| queries(pruner, layer) + layer.entries / 16);
    costs.max().unwrap_or(1)
}

/// As many as stay within the 65,535 loop passes of Mesa's software drivers, whatever they meet.
/// A grid has few origins and most of them sample the terrain, so there one each is best.
fn turns(pruner: &Pruner, layer: &LayerRow) -> u32 {
    // What `WgslTerrain` allows a query, and the loop around it.
    const QUERY: u32 = 101;
    let variants =
        pruner.book.entries_of(layer).iter().map(|entry| entry.shapes).max().unwrap_or(0);
    let choosing = (layer.entries + 1) * (layer.levels + 2) + layer.fair * variants;
    let passes = choosing + queries(pruner, layer) * QUERY;
    if layer.grid != 0 { 1 } else { 60_000 / passes }
}

/// The most terrain queries for one origin of a layer: its columns, its search and its checks.
fn queries(pruner: &Pruner, layer: &LayerRow) -> u32 {
    let own =
        pruner.book.entries_of(layer).iter().map(|entry| entry.checks + 2 * entry.search as u32);
    12 + own.max().unwrap_or(0)
}

fn is_probed(pruner: &Pruner, entry: &EntryRow) -> bool {
    entry.whole != 0 || pruner.book.tables.shapes[entry.first_shape as usize].footings != NONE
}

/// Whether any layer has spacing, or depends on another.
pub fn has_rounds(pruner: &Pruner) -> bool {
    pruner.book.tables.layers.iter().any(|layer| layer.spacing != NONE || layer.tests > 0)
}

/// Whether any site may have probes.
pub fn has_foundations(pruner: &Pruner) -> bool {
    pruner.book.tables.entries.iter().any(|entry| is_probed(pruner, entry))
}
