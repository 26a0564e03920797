use std::{collections::BTreeMap, fmt};

use glam::IVec3;
use map_format::{DenseMap, GridBox, GridPos, Lod, Region};

use crate::{Passage, SIDES, Space, Walker};

/// A stack is 2⁵ columns wide and long.
const SHIFT: u32 = 5;
/// The most squares in the table of stacks, which then takes 4 MiB.
const MAX_SQUARES: u64 = 1 << 20;
/// The bits of a cell: its passage, whether the walker may have its feet there, and whether it has had.
const PASSAGE: u8 = 7;
const ALLOWED: u8 = 8;
const REACHED: u8 = 16;
/// A step looks this far beyond a position.
const SIGHT: IVec3 = IVec3::new(1, 3, 1);

/// The voxels around some boxes, and how far a walker who keeps to those boxes has come.
///
/// It holds one byte for each voxel, and only near the boxes. So a long, thin one such as a road's costs
/// little more than its length.
pub struct Territory {
    /// The first square of columns, and how many squares there are along X and Z.
    first: [i32; 2],
    squares: [u32; 2],
    /// For each square, the index of its stack. It has no squares if the boxes lie too far apart.
    places: Vec<u32>,
    /// In the order of their squares.
    stacks: Vec<Stack>,
}

struct Stack {
    bounds: GridBox,
    /// In the order of a map's words.
    cells: Vec<u8>,
}

impl Stack {
    fn square(&self) -> [i32; 2] {
        [self.bounds.min().x >> SHIFT, self.bounds.min().z >> SHIFT]
    }

    #[inline]
    fn index(&self, at: GridPos) -> Option<usize> {
        let (own, size) =
            (at.to_vec().wrapping_sub(self.bounds.min().to_vec()), self.bounds.size());
        let own = own.as_uvec3();
        own.cmplt(size).all().then(|| {
            (own.x as usize * size.y as usize + own.y as usize) * size.z as usize + own.z as usize
        })
    }
}

impl Territory {
    /// The territory of a walker whose feet stay in `boxes`. `read` is asked for the voxels in and just around
    /// them, a few columns at a time and each only once.
    ///
    /// # Panics
    /// If `read` gives a map of another region than it was asked for.
    pub fn new<E>(
        walker: &Walker,
        boxes: &[GridBox],
        mut read: impl FnMut(Region) -> Result<DenseMap, E>,
    ) -> Result<Self, E> {
        let mut wanted = BTreeMap::new();
        for seen in boxes.iter().map(|own| own.grown(SIGHT, SIGHT).intersection(GridBox::WORLD)) {
            for (square, part) in parts(seen) {
                wanted.entry(square).and_modify(|all| *all = part.union(*all)).or_insert(part);
            }
        }
        let along = |axis: usize| wanted.keys().map(move |square: &[i32; 2]| square[axis]);
        let first = [0, 1].map(|axis| along(axis).min().unwrap_or(0));
        let squares =
            [0, 1].map(|axis| along(axis).max().map_or(0, |last| last - first[axis] + 1) as u32);
        let is_compact = u64::from(squares[0]) * u64::from(squares[1]) <= MAX_SQUARES;
        let squares = if is_compact { squares } else { [0; 2] };
        let places = vec![u32::MAX; squares[0] as usize * squares[1] as usize];
        let mut territory = Self { first, squares, places, stacks: Vec::new() };
        for (square, bounds) in wanted {
            let region = Region::new(bounds, Lod::FULL).expect("it was cut to the world");
            let map = read(region)?;
            assert_eq!(map.region(), region, "the map is not the one that was asked for");
            let cells = map.words().iter().map(|&word| walker.passage(word) as u8).collect();
            if let Some(place) = territory.place(square) {
                territory.places[place] = territory.stacks.len() as u32;
            }
            territory.stacks.push(Stack { bounds, cells });
        }
        boxes.iter().for_each(|&own| territory.allow(own, true));
        Ok(territory)
    }

    /// Lets the walker into a part of its boxes, or keeps it out, as a locked door does.
    pub fn allow(&mut self, area: GridBox, is_allowed: bool) {
        for (square, part) in parts(area) {
            let Some(index) = self.stack_of(square) else { continue };
            let stack = &mut self.stacks[index];
            let part = part.intersection(stack.bounds);
            let rows =
                GridBox::from_corners(part.min(), part.end().to_vec().with_z(part.min().z + 1));
            for row in rows.positions() {
                let Some(first) = stack.index(row) else { continue };
                for cell in &mut stack.cells[first..][..part.size().z as usize] {
                    *cell = if is_allowed { *cell | ALLOWED } else { *cell & !ALLOWED };
                }
            }
        }
    }

    /// Walks everywhere that it can from those of `starts` where it can stand. It gives the number of
    /// places that no earlier walk had reached. A start that was reached before is walked on from.
    pub fn walk(&mut self, starts: impl IntoIterator<Item = GridPos>) -> u64 {
        let mut waiting: Vec<_> = starts.into_iter().filter(|&at| self.may_stand(at)).collect();
        let mut count = waiting.iter().filter(|&&at| self.enter(at)).count() as u64;
        while let Some(from) = waiting.pop() {
            let steps = SIDES.map(|side| self.step(from, side));
            let climbs = [true, false].map(|up| self.climb(from, up));
            for to in steps.into_iter().chain(climbs).flatten() {
                if self.enter(to) {
                    waiting.push(to);
                    count += 1;
                }
            }
        }
        count
    }

    /// Whether a walk has had its feet in this voxel.
    #[inline]
    pub fn is_reached(&self, at: GridPos) -> bool {
        self.cell(at) & REACHED != 0
    }

    /// Whether the walker is allowed here, and can stand here.
    #[inline]
    pub fn may_stand(&self, at: GridPos) -> bool {
        self.cell(at) & ALLOWED != 0 && self.stands(at)
    }

    /// Whether a walk has come near enough to touch a voxel: in its column or the next, from on top of it
    /// to an arm's length below it, with no ceiling between.
    pub fn touches(&self, at: GridPos) -> bool {
        SIDES.into_iter().chain([IVec3::ZERO]).any(|side| {
            let feet = |below: i32| at + side + IVec3::NEG_Y * below;
            let mut lower = (1..=3).take_while(|&below| self.passage(feet(below)).admits());
            self.is_reached(feet(-1))
                || self.is_reached(feet(0))
                || lower.any(|below| self.is_reached(feet(below)))
        })
    }

    /// How many voxels it holds.
    fn voxels(&self) -> u64 {
        self.stacks.iter().map(|stack| stack.cells.len() as u64).sum()
    }

    /// Marks a place as reached, if it is allowed and new.
    #[inline]
    fn enter(&mut self, at: GridPos) -> bool {
        let Some((stack, index)) = self.find(at) else { return false };
        let cell = &mut self.stacks[stack].cells[index];
        let is_new = *cell & (ALLOWED | REACHED) == ALLOWED;
        *cell |= if is_new { REACHED } else { 0 };
        is_new
    }

    #[inline]
    fn place(&self, square: [i32; 2]) -> Option<usize> {
        let [x, z] = [0, 1].map(|axis| square[axis].wrapping_sub(self.first[axis]) as u32);
        (x < self.squares[0] && z < self.squares[1])
            .then(|| x as usize * self.squares[1] as usize + z as usize)
    }

    #[inline]
    fn stack_of(&self, square: [i32; 2]) -> Option<usize> {
        if self.places.is_empty() {
            return self.stacks.binary_search_by_key(&square, Stack::square).ok();
        }
        Some(self.places[self.place(square)?] as usize).filter(|&index| index < self.stacks.len())
    }

    #[inline]
    fn find(&self, at: GridPos) -> Option<(usize, usize)> {
        let stack = self.stack_of([at.x >> SHIFT, at.z >> SHIFT])?;
        Some((stack, self.stacks[stack].index(at)?))
    }

    #[inline]
    fn cell(&self, at: GridPos) -> u8 {
        self.find(at)
            .map_or(Passage::Barrier as u8, |(stack, index)| self.stacks[stack].cells[index])
    }
}

impl Space for Territory {
    #[inline]
    fn passage(&self, at: GridPos) -> Passage {
        Passage::ALL[usize::from(self.cell(at) & PASSAGE)]
    }
}

impl fmt::Debug for Territory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Territory").field("voxels", &self.voxels()).finish_non_exhaustive()
    }
}

/// Each square of columns that a box meets, with the box's part in it.
fn parts(area: GridBox) -> impl Iterator<Item = ([i32; 2], GridBox)> {
    let area = area.intersection(GridBox::WORLD);
    let (min, end) = (area.min(), area.end());
    let span = move |min: i32, end: i32| min >> SHIFT..=(end - 1) >> SHIFT;
    let squares = span(min.x, end.x).flat_map(move |x| span(min.z, end.z).map(move |z| [x, z]));
    squares.take_while(move |_| !area.is_empty()).map(move |[x, z]| {
        let corner = |by: i32, y: i32| IVec3::new((x + by) << SHIFT, y, (z + by) << SHIFT);
        ([x, z], area.intersection(GridBox::from_corners(corner(0, min.y), corner(1, end.y))))
    })
}
