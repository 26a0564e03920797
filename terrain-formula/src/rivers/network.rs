//! Which places drain into which.
//!
//! Each cell of a lattice has a node, at the lowest of some random spots. A node drains into the lowest of its
//! eight neighbours, if that is lower than itself. So water only descends, and two diagonals never cross:
//! each would have to end lower than the other. A node with nothing lower is a pit, and holds a lake.

use std::sync::Arc;

use map_format::{Hash, WORLD_LIMIT, below};

use super::{
    Rivers, Segment, Valleys,
    course::{self, End, Heights},
    memo::Memo,
};

/// A *plot* is a square of columns that share a list of segments. Its side is 2 to this power.
pub(crate) const PLOT_BITS: u32 = 6;
/// A node's *flow* counts the nodes that drain through it, with itself. A river starts at this flow.
const SOURCE: u32 = 2;
/// Counting stops here, which bounds the work. Such a river has its full width.
const FULL: u32 = 20;
/// The spots among which a node takes the lowest. It puts nodes, and so rivers, into the land's own valleys.
const SPOTS: u32 = 16;
/// Nothing that starts in a cell reaches more than this many cells from it.
const REACH: i32 = 2;

type Cell = [i32; 2];

#[derive(Clone, Copy, Debug)]
struct Node {
    at: [i32; 2],
    /// A fine height.
    height: i32,
}

/// The rivers of one terrain, with a bounded memory of those that were asked for.
#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) valleys: Valleys,
    hash: Hash,
    spacing: i32,
    width: [u32; 2],
    nodes: Memo<Node>,
    drains: Memo<Option<Cell>>,
    flows: Memo<u32>,
    courses: Memo<Option<Arc<[Segment]>>>,
    plots: Memo<Arc<[Segment]>>,
}

fn neighbours([x, z]: Cell) -> impl Iterator<Item = Cell> {
    (0..9).filter(|&index| index != 4).map(move |index| [x + index / 3 - 1, z + index % 3 - 1])
}

/// From the least at a source to the most at the full flow.
fn grown([least, most]: [i32; 2], flow: u32) -> i32 {
    least + (most - least) * flow.saturating_sub(SOURCE) as i32 / (FULL - SOURCE) as i32
}

impl Network {
    pub(crate) fn new(rivers: &Rivers, hash: Hash, sea: i32) -> Self {
        Self {
            valleys: Valleys::new(hash.with_name("shores"), rivers.valley() as i32, sea),
            hash,
            spacing: rivers.spacing as i32,
            width: rivers.width,
            nodes: Memo::new(1 << 16),
            drains: Memo::new(1 << 16),
            flows: Memo::new(1 << 16),
            courses: Memo::new(1 << 14),
            plots: Memo::new(1 << 13),
        }
    }

    /// All that decides it, beside the heights and the sea.
    pub(crate) fn settings(&self) -> (Hash, i32, [u32; 2], i32) {
        (self.hash, self.spacing, self.width, self.valleys.reach)
    }

    /// The segments that can shape a plot's columns, or those next to them.
    pub(crate) fn plot(&self, plot: [i32; 2], heights: &mut Heights) -> Arc<[Segment]> {
        // Nothing asks this far beyond the world's edge, and sums could overflow there.
        if plot.iter().any(|at| at.abs() > (WORLD_LIMIT + (1 << 24)) >> PLOT_BITS) {
            return Arc::default();
        }
        self.plots.get(plot, || {
            let min = plot.map(|at| (at << PLOT_BITS) - 1);
            let max = plot.map(|at| (at + 1) << PLOT_BITS);
            let [xs, zs] = [0, 1].map(|axis| {
                min[axis].div_euclid(self.spacing) - REACH
                    ..=max[axis].div_euclid(self.spacing) + REACH
            });
            let mut segments = Vec::new();
            for cell in xs.flat_map(|x| zs.clone().map(move |z| [x, z])) {
                if let Some(course) = self.course(cell, heights) {
                    segments.extend(course.iter().filter(|segment| segment.reaches(min, max)));
                }
            }
            segments.into()
        })
    }

    /// The corners of the middle of the river that starts in the cell of a column, down to its end.
    pub(crate) fn path(&self, at: [i32; 2], heights: &mut Heights) -> Vec<[i32; 2]> {
        let (mut cell, mut path) = (at.map(|at| at.div_euclid(self.spacing)), Vec::new());
        while let Some((course, next)) = self.course(cell, heights).zip(self.drain(cell, heights)) {
            path.pop();
            path.extend(course.iter().map(|segment| segment.start));
            path.extend(course.last().map(|segment| segment.end));
            if path.last() != Some(&self.node(next, heights).at) {
                break;
            }
            cell = next;
        }
        path
    }

    fn hash(&self, [x, z]: Cell) -> Hash {
        self.hash.with(x.cast_unsigned()).with(z.cast_unsigned())
    }

    fn node(&self, cell: Cell, heights: &mut Heights) -> Node {
        self.nodes.get(cell, || {
            // The middle three fifths of the cell, so that two nodes never crowd each other.
            let (hash, fifth) = (self.hash(cell), self.spacing / 5);
            let along = |spot: u32, axis: usize| {
                let offset = below(hash.draw(2 * spot + axis as u32), 3 * fifth as u32);
                cell[axis] * self.spacing + fifth + offset as i32
            };
            let spots: Vec<_> = (0..SPOTS).map(|spot| [along(spot, 0), along(spot, 1)]).collect();
            let lowest = heights(&spots).into_iter().zip(spots).min_by_key(|spot| spot.0);
            let (height, at) = lowest.expect("there are spots");
            Node { at, height: height >> 8 }
        })
    }

    fn is_sea(&self, node: Node) -> bool {
        node.height >> 8 < self.valleys.sea
    }

    fn drain(&self, cell: Cell, heights: &mut Heights) -> Option<Cell> {
        self.drains.get(cell, || {
            let own = Some(self.node(cell, heights)).filter(|&own| !self.is_sea(own))?;
            let (height, lowest) =
                neighbours(cell).map(|cell| (self.node(cell, heights).height, cell)).min()?;
            (height < own.height).then_some(lowest)
        })
    }

    /// The cells that drain straight into one.
    fn inflows(&self, cell: Cell, heights: &mut Heights) -> Vec<Cell> {
        neighbours(cell).filter(|&other| self.drain(other, heights) == Some(cell)).collect()
    }

    fn flow(&self, cell: Cell, heights: &mut Heights) -> u32 {
        self.flows.get(cell, || {
            let (mut found, mut asked) = (vec![cell], 0);
            while asked < found.len() && found.len() < FULL as usize {
                found.extend(self.inflows(found[asked], heights));
                asked += 1;
            }
            (found.len() as u32).min(FULL)
        })
    }

    /// The greatest river that comes into a cell. It runs on without a kink, and the others join it.
    fn main_inflow(&self, cell: Cell, heights: &mut Heights) -> Option<Cell> {
        let flows =
            self.inflows(cell, heights).into_iter().map(|cell| (self.flow(cell, heights), cell));
        flows.max().filter(|main| main.0 >= SOURCE).map(|main| main.1)
    }

    /// Half the fine width of a river.
    fn radius(&self, flow: u32) -> i32 {
        grown(self.width.map(|width| width as i32 * 128), flow)
    }

    /// A river's end at a node.
    fn end(&self, cell: Cell, heights: &mut Heights) -> End {
        let (node, drain) = (self.node(cell, heights), self.drain(cell, heights));
        let main = self.main_inflow(cell, heights);
        let through = main.zip(drain).map(|(from, to)| {
            let [from, to] = [from, to].map(|cell| self.node(cell, heights).at);
            [to[0] - from[0], to[1] - from[1]]
        });
        let (flow, lake) = (self.flow(cell, heights), (self.spacing << 8) / 8);
        End {
            at: node.at,
            level: self.valleys.level_under(node.height),
            radius: self.radius(main.map_or(SOURCE, |_| flow)),
            heading: through,
            lake: (drain.is_none() && !self.is_sea(node)).then(|| grown([lake, 2 * lake], flow)),
        }
    }

    /// The river that leaves a cell, or its lake.
    fn course(&self, cell: Cell, heights: &mut Heights) -> Option<Arc<[Segment]>> {
        self.courses.get(cell, || {
            if self.is_sea(self.node(cell, heights)) || self.flow(cell, heights) < SOURCE {
                return None;
            }
            let (from, hash) = (self.end(cell, heights), self.hash(cell).with(0));
            let Some(next) = self.drain(cell, heights) else {
                return Some(course::lake(&self.valleys, hash, from).into());
            };
            let mut to = self.end(next, heights);
            if self.main_inflow(next, heights) != Some(cell) {
                (to.heading, to.radius) = (None, self.radius(self.flow(cell, heights)));
            }
            Some(course::river(&self.valleys, hash, self.spacing, [from, to], heights).into())
        })
    }
}
