//! What `struct-plan` offered.

use std::fmt::{Debug, Display};

use voxstamp::{
    map_format::{GridBox, GridPos, Hash},
    struct_plan::{Grid, Layout, Origin, PlanError, Planner, Scatter, Span},
};

use super::{Threads, Unwinds, Value};

implements!(PlanError: Clone, Debug, PartialEq, std::error::Error, Display, Threads, Unwinds);
variants! { PlanError:

}
open_variant!(PlanError::OutOfRange { key: &'static str, value: f64, min: f64, max: f64 });
open_variant!(PlanError::CellTooSmall { longest: u32, least: u32 });
calls! { PlanError:
    fn key(this: &PlanError) -> &'static str;
}

implements!(Grid: Clone, Copy, Debug, PartialEq, Threads, Unwinds);
calls! { Grid:
    fn new(cell: u32) -> Grid;
    fn with_jitter(this: Grid, jitter: f64) -> Grid;
    fn with_margin(this: Grid, margin: u32) -> Grid;
    fn with_overlap(this: Grid, overlap: bool) -> Grid;
    fn with_cluster(this: Grid, scale: u32, cover: f64) -> Grid;
    fn overlap(this: &Grid) -> bool;
}

implements!(Layout: Clone, Copy, Debug, PartialEq, From<Scatter>, From<Grid>, Threads, Unwinds);
variants! { Layout:
    Scatter(Scatter), Grid(Grid),
}

implements!(Scatter: Clone, Copy, Debug, PartialEq, Threads, Unwinds);
calls! { Scatter:
    fn new(cell: u32) -> Scatter;
    fn with_points(this: Scatter, points: f64) -> Scatter;
    fn with_falloff(this: Scatter, falloff: f64) -> Scatter;
}

implements!(Origin: Copy, Default, Value, Threads, Unwinds);
calls! { Origin:
    fn position(this: &Origin) -> GridPos;
    fn tier(this: &Origin) -> u32;
    fn hash(this: &Origin) -> Hash;
}

implements!(Span: Copy, Default, Value, Threads, Unwinds);
calls! { Span:
    fn origins(this: &Span) -> impl Iterator<Item = Origin> + '_;
    fn slots(this: &Span) -> u128;
    fn split(this: Span, slots: u32) -> Vec<Span>;
    fn unclustered(this: Span) -> Span;
}

implements!(Planner: Clone, Debug, Threads, Unwinds);
const _: u32 = Planner::MAX_CELL;
const _: u32 = Planner::MAX_POINTS;
const _: u32 = Planner::MAX_TIERS;
calls! { Planner:
    fn new(hash: Hash, layout: impl Into<Layout>, longest: u32) -> Result<Planner, PlanError>;
    fn cell(this: &Planner) -> u32;
    fn tiers(this: &Planner) -> u32;
    fn tier_of(this: &Planner, longest: u32) -> u32;
    fn inset(this: &Planner) -> u32;
    fn span(this: &Planner, tier: u32, area: GridBox) -> Span;
}
