//! A stamp as vectors of keys that lie along the map's Z.

use std::sync::OnceLock;

use map_format::Material;
use struct_model::Facing;

use crate::{
    coding::{Coding, Tag},
    paint::ticket,
    palette::Palette,
    prefab::Content,
    resolve::{KEY_FORCED, amounts},
};

/// The keys in a segment.
pub(super) const LANES: usize = 8;
/// The segments that are located at once.
pub(super) const GROUP: usize = 16;
/// The segments that one call locates: a bit for each fits a word.
pub(super) const RUN: usize = 64;
/// The rows in a band.
pub(super) const BAND: i32 = 2;
/// The most segments of a bake that is taken whole.
pub(super) const SMALL: usize = 128;

/// A bake for each coding that has been asked for. There is seldom more than one.
#[derive(Default)]
pub(crate) struct Bakes(OnceLock<Entry>);

struct Entry {
    tag: Tag,
    /// `None` if the coding has no room for a voxel of the prefab.
    bake: Option<Bake>,
    others: OnceLock<Box<Entry>>,
}

impl Bakes {
    #[inline(always)]
    pub(super) fn get(&self, tag: Tag, make: impl Fn() -> Option<Bake>) -> Option<&Bake> {
        match self.0.get() {
            Some(entry) if entry.tag == tag => entry.bake.as_ref(),
            _ => self.find(tag, &make),
        }
    }

    #[inline(never)]
    fn find(&self, tag: Tag, make: &dyn Fn() -> Option<Bake>) -> Option<&Bake> {
        let new = || Entry { tag, bake: make(), others: OnceLock::new() };
        let mut entry = self.0.get_or_init(new);
        while entry.tag != tag {
            entry = entry.others.get_or_init(|| Box::new(new()));
        }
        entry.bake.as_ref()
    }
}

/// The non-empty segments of a stamp, for one of its axes along Z. Up to sixteen orientations share
/// it: where the axis is reversed, so are the lanes.
#[derive(Default)]
pub(super) struct Bake {
    /// For each band of each plane, and one more, the index of its first segment.
    firsts: Vec<u32>,
    pub(super) planes: i32,
    /// How many bands each plane has. A wide bake has one for every [`BAND`] rows, and any other just one.
    pub(super) bands: i32,
    /// The segments ascend by plane, and then by row.
    pub(super) places: Vec<Places>,
    pub(super) keys: Vec<[u32; LANES]>,
    /// Empty unless a voxel has a chance.
    pub(super) tickets: Vec<Tickets>,
    /// Whether each voxel is wholly solid, as those of most imported stamps are.
    pub(super) is_blocky: bool,
    /// Whether any voxel is forced, as none of a generated tree is.
    pub(super) has_forced: bool,
}

/// Where a group of segments lie in their stamp.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Places {
    pub(super) planes: [i16; GROUP],
    pub(super) rows: [i16; GROUP],
    /// Each one's first coordinate along the axis that follows Z.
    pub(super) starts: [i16; GROUP],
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
    /// The index of the first segment of a band. The band past a plane's last is the next plane's first.
    #[inline(always)]
    pub(super) fn first_of(&self, plane: i32, band: i32) -> usize {
        self.firsts[(plane * self.bands + band) as usize] as usize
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
        let (mut is_blocky, mut fits, mut last, mut coded, mut odds) = (true, true, None, 0, 0);
        let mut has_forced = false;
        for run in prefab.stamp.runs() {
            for (at, voxel) in run {
                // Neighbours are mostly alike, so a voxel is coded only where it changes.
                if last.replace(voxel) != Some(voxel) {
                    let key;
                    (key, odds) = palette.key_and_odds(voxel);
                    is_blocky &= key == 0 || amounts(key) == (255, 255);
                    has_forced |= key >= KEY_FORCED;
                    fits &= coding.holds_key(key);
                    coded = coding.encode(key);
                }
                let [plane, row, along] = match along as usize / 2 {
                    0 => [at.y, at.z, at.x],
                    1 => [at.x, at.z, at.y],
                    _ => [at.y, at.x, at.z],
                };
                let (segment, lane) = draft.lane(plane, row, along);
                draft.keys[segment][lane] = coded;
                if let Some(tickets) = draft.tickets.get_mut(segment) {
                    (tickets.bits[lane], tickets.odds[lane]) =
                        (folded(ticket(at, odds)), odds.into());
                }
            }
        }
        fits.then(|| Self { is_blocky, has_forced, ..draft.sorted(size[plane]) })
    }
}

/// Segments in the order in which they were begun. A stamp lists the voxels of every line in ascending
/// order, whichever axis it follows, so only whole segments need sorting.
struct Draft {
    rows: usize,
    has_chance: bool,
    /// For each plane and row, the index and the start of its last segment.
    open: Vec<(u32, i32)>,
    /// Each segment's line, over its index.
    order: Vec<u64>,
    starts: Vec<i32>,
    keys: Vec<[u32; LANES]>,
    tickets: Vec<Tickets>,
}

impl Draft {
    fn new(planes: i32, rows: i32, has_chance: bool) -> Self {
        let (rows, open) =
            (rows as usize, vec![(0, -(LANES as i32)); planes as usize * rows as usize]);
        let (order, starts, keys, tickets) = Default::default();
        Self { rows, has_chance, open, order, starts, keys, tickets }
    }

    /// The segment and the lane of a voxel. It begins a segment if its line's last has no room.
    #[inline(always)]
    fn lane(&mut self, plane: i32, row: i32, along: i32) -> (usize, usize) {
        let open = &mut self.open[plane as usize * self.rows + row as usize];
        if along - open.1 < LANES as i32 {
            return (open.0 as usize, (along - open.1) as usize % LANES);
        }
        let segment = self.keys.len();
        *open = (segment as u32, along);
        self.order.push(((plane << 16 | row) as u64) << 32 | segment as u64);
        self.starts.push(along);
        self.keys.push([0; LANES]);
        if self.has_chance {
            self.tickets.push(Tickets::default());
        }
        (segment, 0)
    }

    fn sorted(mut self, planes: i32) -> Bake {
        // A counting sort, in which each line has the place of its next segment.
        let line =
            |entry: u64| (entry >> 48) as usize * self.rows + usize::from((entry >> 32) as u16);
        let mut next = vec![0u32; std::mem::take(&mut self.open).len()];
        self.order.iter().for_each(|&entry| next[line(entry)] += 1);
        next.iter_mut().fold(0, |first, own| first + std::mem::replace(own, first));
        for entry in self.order.clone() {
            self.order[next[line(entry)] as usize] = entry;
            next[line(entry)] += 1;
        }
        let segments = || self.order.iter().map(|&entry| entry as u32 as usize);
        let mut places = vec![Places::default(); self.order.len().div_ceil(GROUP)];
        for (i, &entry) in self.order.iter().enumerate() {
            let (group, lane) = (&mut places[i / GROUP], i % GROUP);
            (group.planes[lane], group.rows[lane]) = ((entry >> 48) as i16, (entry >> 32) as i16);
            group.starts[lane] = self.starts[entry as u32 as usize] as i16;
        }
        // Where a plane is several runs, it pays to find the rows that a map needs.
        let is_wide = self.order.len() > SMALL.max(RUN * planes as usize);
        let bands = if is_wide { self.rows.div_ceil(BAND as usize) as i32 } else { 1 };
        let mut firsts = Vec::with_capacity((planes * bands) as usize + 1);
        for (i, &entry) in (0..).zip(&self.order) {
            let (plane, row) = ((entry >> 48) as i32, i32::from((entry >> 32) as u16));
            firsts.resize((plane * bands + (row / BAND).min(bands - 1)) as usize + 1, i);
        }
        firsts.resize((planes * bands) as usize + 1, self.order.len() as u32);
        Bake {
            firsts,
            planes,
            bands,
            keys: segments().map(|i| self.keys[i]).collect(),
            tickets: segments().filter_map(|i| self.tickets.get(i).copied()).collect(),
            places,
            is_blocky: false,
            has_forced: true,
        }
    }
}
