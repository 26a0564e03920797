//! A stamp as vectors of keys that lie along the map's Z.

use std::sync::OnceLock;

use map_format::Material;
use struct_model::Facing;

use crate::{coding::Coding, paint::ticket, palette::Palette, prefab::Content, resolve::amounts};

/// The keys in a segment.
pub(super) const LANES: usize = 8;
/// The segments that are located at once.
pub(super) const GROUP: usize = 8;
/// The most segments of a bake that is taken whole.
pub(super) const SMALL: usize = 128;

/// A bake for each coding that has been asked for. There is seldom more than one.
#[derive(Default)]
pub(crate) struct Bakes(OnceLock<Entry>);

struct Entry {
    /// With the serial number of its order.
    coding: (Coding<'static>, Option<u64>),
    /// `None` if the coding has no room for a voxel of the prefab.
    bake: Option<Bake>,
    others: OnceLock<Box<Entry>>,
}

impl Bakes {
    /// The first that was made.
    #[inline]
    pub(super) fn first(&self) -> Option<&Bake> {
        self.0.get()?.bake.as_ref()
    }

    #[inline]
    pub(super) fn get(&self, coding: Coding, make: impl Fn() -> Option<Bake>) -> Option<&Bake> {
        let coding = (coding.with_order(None), coding.order.map(|order| order.serial()));
        let new = || Entry { coding, bake: make(), others: OnceLock::new() };
        let mut entry = self.0.get_or_init(new);
        while entry.coding != coding {
            entry = entry.others.get_or_init(|| Box::new(new()));
        }
        entry.bake.as_ref()
    }
}

/// The non-empty segments of a stamp, for one of its axes along Z. Up to sixteen orientations share
/// it: where the axis is reversed, so are the lanes.
#[derive(Default)]
pub(super) struct Bake {
    /// For each plane and one more, the index of its first segment.
    pub(super) planes: Vec<u32>,
    /// Each segment's `plane << 16 | row`, ascending. Like `starts`, it is padded for a whole last load.
    pub(super) lines: Vec<i32>,
    /// Each segment's first coordinate along that axis.
    pub(super) starts: Vec<i32>,
    pub(super) keys: Vec<[u32; LANES]>,
    /// Empty unless a voxel has a chance.
    pub(super) tickets: Vec<Tickets>,
    /// Whether each voxel is wholly solid, as those of most imported stamps are.
    pub(super) is_blocky: bool,
}

/// What decides whether each voxel of a segment appears.
#[derive(Clone, Copy, Default)]
pub(super) struct Tickets {
    /// Each voxel's ticket, [`folded`].
    pub(super) bits: [u32; LANES],
    /// The highest byte with which it appears.
    pub(super) odds: [i32; LANES],
}

/// The first step of `map_format::mix`. It distributes over XOR, so a ticket and a seed take it apart.
#[inline(always)]
pub(super) fn folded(bits: u32) -> u32 {
    bits ^ bits >> 16
}

/// The stamp's axes that count planes and rows. Planes are slices wherever they can be.
#[inline(always)]
pub(super) fn axes(along: Facing) -> (usize, usize) {
    let along = along as usize / 2;
    (usize::from(along != 1), 2 * usize::from(along != 2))
}

impl Bake {
    /// Reads the start of its arrays. The loads have no branch between them, so their misses overlap.
    #[inline]
    pub(super) fn warm(&self) -> u32 {
        let last = self.keys.len().saturating_sub(1);
        let keys = (0..SMALL / 2).step_by(2).filter_map(|i| self.keys.get(i.min(last)));
        let heads =
            (0..SMALL / 2).step_by(16).map(|i| self.lines[i.min(last)] ^ self.starts[i.min(last)]);
        keys.fold(heads.fold(0, |a, b| a ^ b) as u32, |sum, keys| sum ^ keys[0])
    }

    /// `None` if the coding has no room for a key that the prefab may offer.
    pub(super) fn new(
        prefab: &Content,
        palette: &Palette,
        along: Facing,
        coding: Coding,
    ) -> Option<Self> {
        let mut materials = palette.materials().chain([Material::from_bits(prefab.foundation_key)]);
        if !materials.all(|material| coding.holds(material)) {
            return None;
        }
        let (size, (plane, row)) = (prefab.stamp.size().as_ivec3(), axes(along));
        let mut draft = Draft::new(size[plane], size[row], prefab.has_chance);
        let (mut is_blocky, mut fits, mut last, mut coded) = (true, true, 0, 0);
        prefab.voxels(palette).for_each(|(at, key, odds)| {
            // Neighbours are mostly alike, so a key is coded only where it changes.
            if key != last {
                is_blocky &= key == 0 || amounts(key) == (255, 255);
                fits &= coding.holds_key(key);
                (last, coded) = (key, coding.encode(key));
            }
            let place = at.to_array();
            let (segment, lane) = draft.lane(place[plane], place[row], place[along as usize / 2]);
            draft.keys[segment][lane] = coded;
            if let Some(tickets) = draft.tickets.get_mut(segment) {
                (tickets.bits[lane], tickets.odds[lane]) = (folded(ticket(at, odds)), odds.into());
            }
        });
        fits.then(|| Self { is_blocky, ..draft.sorted(size[plane]) })
    }
}

/// Segments in the order in which they were begun. A stamp lists the voxels of every line in ascending
/// order, whichever axis it follows, so only whole segments need sorting.
struct Draft {
    rows: usize,
    has_chance: bool,
    /// For each plane and row, one more than the index of its last segment.
    open: Vec<u32>,
    /// Each segment's line, over its index.
    order: Vec<u64>,
    starts: Vec<i32>,
    keys: Vec<[u32; LANES]>,
    tickets: Vec<Tickets>,
}

impl Draft {
    fn new(planes: i32, rows: i32, has_chance: bool) -> Self {
        let (rows, open) = (rows as usize, vec![0; planes as usize * rows as usize]);
        let (order, starts, keys, tickets) = Default::default();
        Self { rows, has_chance, open, order, starts, keys, tickets }
    }

    /// The segment and the lane of a voxel. It begins a segment if its line's last has no room.
    #[inline(always)]
    fn lane(&mut self, plane: i32, row: i32, along: i32) -> (usize, usize) {
        let open = &mut self.open[plane as usize * self.rows + row as usize];
        let last = (*open as usize).wrapping_sub(1);
        if let Some(lane) = self.starts.get(last).map(|start| (along - start) as usize)
            && lane < LANES
        {
            return (last, lane);
        }
        let segment = self.keys.len();
        *open = segment as u32 + 1;
        self.order.push(((plane << 16 | row) as u64) << 32 | segment as u64);
        self.starts.push(along);
        self.keys.push([0; LANES]);
        if self.has_chance {
            self.tickets.push(Tickets::default());
        }
        (segment, 0)
    }

    fn sorted(mut self, planes: i32) -> Bake {
        self.order.sort_unstable();
        let segments = || self.order.iter().map(|&entry| entry as u32 as usize);
        let lines = self.order.iter().map(|&entry| (entry >> 32) as i32);
        let lines: Vec<_> = lines.chain([0; GROUP]).collect();
        let first = |plane| lines[..self.order.len()].partition_point(|line| line >> 16 < plane);
        Bake {
            planes: (0..=planes).map(|plane| first(plane) as u32).collect(),
            starts: segments().map(|i| self.starts[i]).chain([0; GROUP]).collect(),
            keys: segments().map(|i| self.keys[i]).collect(),
            tickets: segments().filter_map(|i| self.tickets.get(i).copied()).collect(),
            lines,
            is_blocky: false,
        }
    }
}
