//! Grows one layout.
//!
//! A try first digs a way to each piece that the layout must have, while there is still room for it.
//! The ways to guarded pieces get their locks. It then closes the loops, fills in the rest breadth first,
//! and at last turns the room that it kept for caps into caps.

mod attach;
mod dice;
mod dig;
mod finish;
mod fit;
mod index;
mod locks;
mod rings;
mod start;
mod terrain;

use std::{cell::OnceCell, cmp::Reverse, collections::BinaryHeap, ops::Range};

use glam::IVec3;
use map_format::GridBox;
use struct_model::Ground;
use terrain_field::Terrain;

use self::{
    attach::Wish,
    index::{Claim, Index},
    locks::Barred,
};
pub(crate) use self::{dice::Dice, start::Start};
use crate::{
    Failure, Grade, PieceLayout, PlacedJoint,
    compile::{Catalog, Joint, Table},
};

/// The most tries of one layout.
const TRIES: u32 = 16;
/// The work that all tries may do for each piece that a layout may have. A unit is a look at one box.
const WORK_FOR_A_PIECE: u64 = 1 << 14;
/// Limits on the work of one layout, whatever its size.
const WORK: Range<u64> = 1 << 22..1 << 26;

/// A start with its own furnishings has no more pieces than this.
const STRANDED: usize = 8;

/// A piece at its place.
#[derive(Clone, Copy)]
struct Node {
    pose: usize,
    anchor: IVec3,
    claim: Claim,
    /// The claim's box, stretched over the ground if the piece drapes.
    bounds: GridBox,
    /// The height of the first voxel over the ground that it stands on.
    level: i32,
    ground: Option<Ground>,
    foundation: i32,
    flood: Option<i32>,
    parent: Option<u32>,
    /// The port by which it meets its parent.
    port: u32,
    depth: u32,
    /// A bit for each lock on the way to it.
    zone: u32,
    /// Whether a `cover` holds for it.
    covered: bool,
}

/// A connector that has a pool.
#[derive(Clone, Copy)]
struct Opening<'a> {
    node: u32,
    port: u32,
    socket: usize,
    table: &'a Table,
    /// The index of the cap that is kept for it.
    cap: Option<usize>,
    /// Whether it has grown a child or has had its last chance to.
    closed: bool,
}

/// A cap whose room is kept, with the number of its claim.
struct Reserve {
    node: Node,
    claim: usize,
    needed: bool,
}

struct Growth<'a> {
    catalog: &'a Catalog,
    terrain: &'a dyn Terrain,
    start: &'a Start,
    /// The caller's test of each piece's box.
    suits: Option<&'a dyn Fn(GridBox) -> bool>,
    /// Most sites fail before they need it.
    grade: OnceCell<Grade>,
    /// The box that pieces outside the start must stay in.
    outer: GridBox,
    /// The height of the first free voxel in the start's column, which flat ground has everywhere.
    flat: i32,
    dice: Dice,
    work: u64,
    most_work: u64,
    index: Index,
    nodes: Vec<Node>,
    /// For each node, its openings.
    openings_of: Vec<Range<usize>>,
    openings: Vec<Opening<'a>>,
    reserves: Vec<Reserve>,
    /// The nodes that have yet to grow: the highest priority first, and then the oldest.
    waiting: BinaryHeap<(i32, Reverse<u32>)>,
    /// The openings that may still grow a pool's own member.
    live: u32,
    /// For each name and then each group, its pieces so far.
    counts: Vec<u32>,
    /// Whether the land has refused a graded piece.
    was_hemmed_in: bool,
    /// The locks so far, and the joints that have closed loops.
    barred: Vec<Barred>,
    closures: Vec<PlacedJoint>,
    /// The voxel at which the next piece is to close a ring, where its connector needs no cap.
    closing: Option<IVec3>,
    /// Stacks for the lists that one draw needs, since a draw of caps runs inside a draw of members.
    offer_stack: Vec<(u32, usize)>,
    joint_stack: Vec<(u128, Joint)>,
}

pub(crate) fn grow(
    catalog: &Catalog,
    terrain: &dyn Terrain,
    start: &Start,
    suits: Option<&dyn Fn(GridBox) -> bool>,
) -> Result<PieceLayout, Failure> {
    let mut growth = Growth::new(catalog, terrain, start, suits);
    let first = growth.fit_start().ok_or(Failure::Fit)?;
    let mut failure = Failure::Caps;
    for attempt in 0..TRIES {
        match growth.attempt(first, attempt) {
            Ok(()) if growth.is_stranded() => return Err(Failure::Fit),
            Ok(()) => return Ok(growth.finish()),
            Err(why) => failure = why,
        }
        if growth.is_spent() {
            break;
        }
    }
    Err(failure)
}

impl<'a> Growth<'a> {
    fn new(
        catalog: &'a Catalog,
        terrain: &'a dyn Terrain,
        start: &'a Start,
        suits: Option<&'a dyn Fn(GridBox) -> bool>,
    ) -> Self {
        let (anchor, radius) = (start.anchor, catalog.radius);
        let mut growth = Self {
            catalog,
            terrain,
            start,
            suits,
            grade: OnceCell::new(),
            outer: GridBox::from_corners(anchor - radius, anchor + radius + 1),
            flat: anchor.y,
            dice: Dice::new(start.hash),
            work: 0,
            most_work: (u64::from(catalog.most_pieces) * WORK_FOR_A_PIECE)
                .clamp(WORK.start, WORK.end),
            index: Index::new(catalog.cell_bits),
            nodes: Vec::new(),
            openings_of: Vec::new(),
            openings: Vec::new(),
            reserves: Vec::new(),
            waiting: BinaryHeap::new(),
            live: 0,
            counts: vec![0; catalog.names.len() + catalog.groups.len()],
            was_hemmed_in: false,
            barred: Vec::new(),
            closures: Vec::new(),
            closing: None,
            offer_stack: Vec::new(),
            joint_stack: Vec::new(),
        };
        if catalog.any_drapes {
            growth.flat = growth.height_at_start();
        }
        growth
    }

    fn is_spent(&self) -> bool {
        self.work > self.most_work
    }

    /// Whether the land has let no street leave the start, which is then no village.
    fn is_stranded(&self) -> bool {
        let drapes = |node: &Node| self.catalog.kinds[self.catalog.poses[node.pose].kind].drapes;
        self.was_hemmed_in && self.nodes.len() <= STRANDED && !self.nodes[1..].iter().any(drapes)
    }

    fn attempt(&mut self, first: Node, attempt: u32) -> Result<(), Failure> {
        self.dice = Dice::new(self.start.hash.with(attempt));
        self.index.truncate(0);
        self.nodes.clear();
        self.openings_of.clear();
        self.openings.clear();
        self.reserves.clear();
        self.waiting.clear();
        self.barred.clear();
        self.closures.clear();
        self.counts.fill(0);
        self.live = 0;

        let (least, most) = (self.catalog.least_pieces, self.catalog.most_pieces);
        let sized = self.catalog.assembly.pieces.is_some();
        let size = if sized { least + self.dice.below(most - least + 1) } else { most };
        if !self.accept(first, None, 0) {
            return Err(Failure::Caps);
        }
        if !self.dig_locks(size) {
            return Err(Failure::Locks);
        }
        if !self.dig(size) {
            return Err(Failure::Count);
        }
        if !self.close_loops() {
            return Err(Failure::Loops);
        }
        self.fill(size, sized.then_some(attempt));
        if (self.nodes.len() as u32) < least { Err(Failure::Pieces) } else { Ok(()) }
    }

    /// Grows the waiting pieces until the layout has `size` or nothing more fits.
    ///
    /// With an `attempt`, a layout that is about to run out of openings prefers pieces that bring new
    /// ones. Each failed try makes it do so sooner, so the first keeps nearest to the weights.
    fn fill(&mut self, size: u32, attempt: Option<u32>) {
        while let Some((_, Reverse(node))) = self.waiting.pop() {
            for opening in self.openings_of[node as usize].clone() {
                if self.nodes.len() as u32 >= size || self.is_spent() {
                    return;
                }
                if self.openings[opening].closed {
                    continue;
                }
                let branches = match attempt {
                    Some(attempt) if self.live <= 2 << attempt => 1 + usize::from(attempt >= 3),
                    _ => 0,
                };
                let mut wishes = (1..=branches).rev().map(Wish::Branches).chain([Wish::Any]);
                if !wishes.any(|wish| self.attach(opening, wish)) {
                    self.close(opening);
                }
            }
        }
    }

    fn close(&mut self, opening: usize) {
        let opening = &mut self.openings[opening];
        opening.closed = true;
        self.live -=
            u32::from(self.nodes[opening.node as usize].depth < self.catalog.assembly.depth);
    }
}

#[inline]
fn moved(bounds: GridBox, by: IVec3) -> GridBox {
    GridBox::from_corners(bounds.min() + by, bounds.end() + by)
}

#[inline]
fn holds(outer: GridBox, inner: GridBox) -> bool {
    outer.min().to_vec().cmple(inner.min().to_vec()).all()
        && inner.end().to_vec().cmple(outer.end().to_vec()).all()
}
