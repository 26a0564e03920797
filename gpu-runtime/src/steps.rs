//! The kernels of a batch in their order, and the most work that one dispatch of each may do.
//!
//! Operating systems reset a GPU that spends about 2 s on one piece of work. Each bound here is worth about
//! 10¹⁰ integer operations, a tenth of a second for a weak integrated GPU. A kernel with more to do is cut
//! into slices, each a dispatch of its own.
//!
//! To add a kernel, give it a line in [`Outline::steps`]. It is compiled and bound by its name. If it can be
//! cut, it takes its workgroup's number from `group_index`. If it calls the terrain, name it in
//! [`TERRAIN_KERNELS`].

use struct_place::gpu::UNIT;
use struct_prune::Pruner;

use crate::{
    Stage,
    layout::{BLOCK, GROUP, TREE_LEVELS, TREE_SITES},
    room::{PAINT_GROUPS, Room},
};

/// Entry points whose code depends on the terrain.
pub(crate) const TERRAIN_KERNELS: &[&str] =
    &["find_sites", "measure_gaps", "fill_terrain", "shape_ground", "cover_far"];

/// Terrain queries in a dispatch. One on the noise terrain is about 1,200 operations.
pub(crate) const MAX_QUERIES: u32 = 1 << 23;
/// What shaping a column can cost in a round, in terrain queries: 12 real ones, and its pads and voxels.
pub(crate) const SHAPING_QUERIES: u32 = 64;
/// Pairs of sites that a dispatch might compare.
pub(crate) const MAX_PAIRS: u32 = 1 << 29;
/// Above this, wgpu refuses a dispatch, or silently skips an indirect one.
const MAX_GROUPS: u32 = 65_535;

/// One kernel's part in a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) stage: Stage,
    pub(crate) kernel: &'static str,
    /// The workgroups in all. Without a number, the scan before it counts them.
    pub(crate) groups: Option<u32>,
    /// The most workgroups in one dispatch. For a scan, that of the step which it counts for.
    pub(crate) slice: u32,
    /// What the kernel reads as `dispatch.round`.
    pub(crate) round: u32,
}

/// What decides the steps of a batch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(crate) plans: bool,
    pub(crate) finds: bool,
    pub(crate) foundations: bool,
    /// The rounds of spacing and avoidance.
    pub(crate) rounds: Vec<u32>,
    pub(crate) paints: bool,
    pub(crate) fills: bool,
    /// Whether the base terrain gets the far look.
    pub(crate) covers: bool,
    /// The workgroups of each round of shaping the ground.
    pub(crate) shaping: Vec<u32>,
    pub(crate) publishes: bool,
    pub(crate) extent: Extent,
}

/// How much there is of each thing that kernels go through.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) origin_groups: u32,
    /// The most origins that one invocation makes.
    pub(crate) turns: u32,
    pub(crate) cells: u32,
    pub(crate) stacks: u32,
    /// The workgroups across the widest stack.
    pub(crate) stack_groups: u32,
    /// The samples in a column of the tallest stack.
    pub(crate) height: u32,
    pub(crate) costs: Costs,
}

/// The most terrain queries that a world's rules can cost.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Costs {
    pub(crate) origin: u32,
    pub(crate) foot: u32,
    /// What one query of this terrain costs, in usual ones.
    pub(crate) query: u32,
}

impl Costs {
    pub(crate) fn of(pruner: &Pruner) -> Self {
        let structures = || pruner.structures().map(|(_, structure)| structure);

        let depth =
            structures().filter_map(|structure| Some(structure.foundation()?.depth())).max();
        // A column of a footprint that is tested whole costs two queries.
        Self {
            origin: struct_prune::gpu::origin_queries(pruner),
            foot: 2 + depth.unwrap_or(0),
            query: 1,
        }
    }
}

impl Outline {
    pub(crate) fn steps(&self, room: Room) -> Vec<Step> {
        let Extent { origin_groups, turns, cells, stacks, stack_groups, height, costs } =
            self.extent;
        let (tiles, columns) = (room.sites / GROUP, stacks * stack_groups);
        // A terrain without a profile is queried for each voxel.
        let column_slice = slice(MAX_QUERIES, GROUP * height);
        let queries = MAX_QUERIES / costs.query.max(1);
        let mut steps = Steps { list: Vec::new(), stage: Stage::Find, room };
        if self.plans {
            steps.cut("plan_origins", origin_groups, slice(MAX_QUERIES, GROUP));
        }
        if self.finds {
            steps.cut(
                "find_sites",
                origin_groups,
                slice(MAX_QUERIES, GROUP * turns * costs.origin),
            );
            steps.stage = Stage::Space;
            if self.foundations {
                steps.counted("count_feet", "measure_gaps", slice(MAX_QUERIES, UNIT * costs.foot));
                steps.whole("finish_foundations", tiles);
            }
            if !self.rounds.is_empty() {
                steps.index_sites();
            }
            for &round in &self.rounds {
                let groups = tiles * room.sites.div_ceil(TREE_SITES);
                steps.cut("space_sites", groups, slice(MAX_PAIRS, GROUP * TREE_SITES)).round =
                    round;
            }
            steps.whole("keep_sites", tiles);
        }
        steps.stage = Stage::Terrain;
        if self.fills {
            steps.cut("fill_terrain", columns, slice(queries, GROUP * height));
        }
        if self.covers {
            steps.cut("cover_far", columns, slice(queries, GROUP * SHAPING_QUERIES));
        }
        for (round, &groups) in (0..).zip(&self.shaping) {
            let slice = slice(queries, GROUP * SHAPING_QUERIES);
            steps.cut("shape_ground", groups, slice).round = round;
        }
        // Structures that replace the terrain read it as they are painted.
        if self.paints {
            steps.stage = Stage::Paint;
            steps.counted("count_units", "paint_keys", PAINT_GROUPS);
        }
        steps.stage = Stage::Resolve;
        if self.paints {
            steps.cut("resolve_keys", columns, column_slice);
        }
        if self.publishes {
            steps.cut("note_parts", columns, column_slice);
            steps.whole("publish", cells.div_ceil(GROUP));
        }
        steps.list
    }
}

/// How many workgroups fit a bound, if each does at most this much of the work.
fn slice(bound: u32, each: u32) -> u32 {
    (bound / each.max(1)).clamp(1, MAX_GROUPS)
}

struct Steps {
    list: Vec<Step>,
    stage: Stage,
    room: Room,
}

impl Steps {
    fn push(&mut self, kernel: &'static str, groups: Option<u32>, slice: u32) -> &mut Step {
        self.list.push_mut(Step { stage: self.stage, kernel, groups, slice, round: 0 })
    }

    /// A kernel that does a little for each site or cell. There are at most 2²⁰, so it is never cut.
    fn whole(&mut self, kernel: &'static str, groups: u32) -> &mut Step {
        self.push(kernel, Some(groups), MAX_GROUPS)
    }

    /// A kernel with at most `slice` workgroups in each dispatch.
    fn cut(&mut self, kernel: &'static str, groups: u32, slice: u32) -> &mut Step {
        self.push(kernel, Some(groups), slice)
    }

    /// A kernel that gets as many workgroups as `counter` asks for, site by site.
    fn counted(&mut self, counter: &'static str, kernel: &'static str, slice: u32) {
        self.whole(counter, self.room.sites / BLOCK);
        self.push("scan_units", Some(1), slice);
        self.push(kernel, None, slice);
    }

    /// Builds the trees that `search_step` walks.
    fn index_sites(&mut self) {
        let sites = self.room.sites;
        self.whole("bound_sites", sites / GROUP);
        self.whole("count_buckets", sites / GROUP);
        self.whole("sum_buckets", sites / BLOCK);
        self.whole("scan_buckets", 1);
        self.whole("file_sites", sites / GROUP);
        for level in 1..=TREE_LEVELS {
            self.whole("bound_nodes", sites.div_ceil(GROUP << (3 * level))).round = level;
        }
    }
}
