//! The voxels of roads.
//!
//! ```text
//!       on land                 bridge             tunnel
//!                                                  ███████
//!   ‾-_         _-‾            █     █             ██   ██
//!      ‾_▒▒▒▒▒_‾               ███████             █     █
//!                              █     █             █▒▒▒▒▒█
//! ```

use glam::IVec3;
use map_format::{GridBox, GridPos, Iso, Material, Region, Word};
use struct_model::Voxel;
use struct_place::Prefab;
use struct_route::{Road, Section, SpanKind, Zone};
use terrain_field::{Column, Terrain, columns_at};

use crate::{
    Tile,
    earthworks::{Heap, SHELL, ramp},
    samples::Samples,
    tile_writer::SKIP,
};

/// The free voxels over a road, and in the middle of a tunnel.
const HEADROOM: i32 = 3;
const VAULT: i32 = 4;
/// A rail has a post at every so many steps.
const POSTS: usize = 6;
/// A bank's claim on a voxel is below this, and falls with its distance.
const EDGE_CLAIM: u8 = 254;

/// The materials of a road.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paving {
    surface: Material,
    bridge: Material,
    tunnel: Material,
}

impl Paving {
    /// What is walked on, what bridges are made of, and what lines tunnels.
    pub fn new(surface: Material, bridge: Material, tunnel: Material) -> Self {
        Self { surface, bridge, tunnel }
    }
}

/// The voxels that some roads have within one box.
#[derive(Clone, Debug)]
pub struct Pavement {
    pub(crate) samples: Samples,
    pub(crate) words: Vec<Word>,
    /// For each sample, how strong a claim a road has on it. One that a road leaves as it is has a claim too, so
    /// that the bank of one road never hangs over the cutting of another.
    claims: Vec<u8>,
}

impl Pavement {
    /// The voxels of some roads at the samples of `region`, if they have any there.
    ///
    /// Where two ways overlap, the later in the list is built. `stamps` are the boxes of what stands beside them.
    /// `terrain` is the ground as it is after all levelling, of which only the region's own columns are asked for.
    pub fn new(
        roads: &[(&Road, Paving)],
        stamps: &[GridBox],
        terrain: &dyn Terrain,
        region: Region,
        iso: Iso,
    ) -> Option<Self> {
        Self::at(roads, stamps, terrain, &region.into(), iso)
    }

    pub(crate) fn at(
        roads: &[(&Road, Paving)],
        stamps: &[GridBox],
        terrain: &dyn Terrain,
        samples: &Samples,
        iso: Iso,
    ) -> Option<Self> {
        let parts = roads.iter().flat_map(|(road, _)| road.parts_in(samples.bounds()));
        let samples = samples.clipped(parts.reduce(GridBox::union)?)?;
        let mut all =
            Self { words: vec![SKIP; samples.len()], claims: vec![0; samples.len()], samples };
        for &(road, paving) in roads {
            all.lay(road, paving, stamps, terrain, iso);
        }
        Some(all)
    }

    /// What a placer takes.
    pub fn into_tile(self) -> Tile {
        Tile(
            Prefab::loose(self.samples.region(), self.words)
                .expect("there is a word for each sample"),
        )
    }

    /// Skips the words of a layout, at its `samples`, where a road has its own. So the bank at the end
    /// of a street does not bar the road that leaves there.
    pub(crate) fn clear(&self, samples: &Samples, words: &mut [Word]) {
        for at in samples.clipped(self.samples.bounds()).into_iter().flat_map(Samples::positions) {
            let own = self.samples.index(at.to_vec());
            if self.claims[own] >= EDGE_CLAIM || self.words[own] != SKIP {
                words[samples.index(at.to_vec())] = SKIP;
            }
        }
    }

    fn lay(
        &mut self,
        road: &Road,
        paving: Paving,
        stamps: &[GridBox],
        terrain: &dyn Terrain,
        iso: Iso,
    ) {
        let (region, bounds) = (self.samples.clone(), self.samples.bounds());
        let mut sections = road.sections(region.columns());
        // From afar a road would fall between the samples, so its verges are paved too.
        let is_wider = region.rise() == 1 && region.lod().level() >= 2;
        sections
            .retain(|own| own.heights.start < bounds.end().y && own.heights.end > bounds.min().y);
        let places: Vec<_> = sections.iter().map(|own| own.at).collect();
        let columns = columns_at(terrain, &places);
        let spared: Vec<_> = road.spared().iter().filter(|own| own.meets(bounds)).collect();
        for (section, column) in sections.iter().zip(columns) {
            let [x, z] = section.at;
            let (min, end) = (
                IVec3::new(x, section.heights.start, z),
                IVec3::new(x + 1, section.heights.end, z + 1),
            );
            let Some(own) = region.clipped(GridBox::from_corners(min, end)) else { continue };

            let claim = match section.zone {
                Zone::Way => EDGE_CLAIM + 1,
                Zone::Edge => EDGE_CLAIM,
                Zone::Bank => EDGE_CLAIM - 1 - (section.gap / 32).min(200) as u8,
            };
            let is_paved = section.zone == Zone::Way || (is_wider && section.zone == Zone::Edge);
            let cut = Cut::new((section, is_paved), paving, (terrain, column), own.bounds(), iso);
            let is_plain =
                !spared.iter().copied().chain(stamps).any(|other| other.meets(own.bounds()));
            let slots = (region.index(own.first().to_vec())..).step_by(region.shape().z as usize);
            for (slot, y) in slots.zip(own.heights()) {
                let at = GridPos::new(x, y, z);
                if self.claims[slot] > claim
                    || (!is_plain && spared.iter().any(|own| own.contains(at)))
                {
                    continue;
                }
                // Forced air would take the place of a blended post.
                let is_needless = |word: &Word| {
                    !is_plain
                        && y > column.soil()
                        && !word.is_solid(iso)
                        && stamps.iter().any(|own| own.contains(at))
                };
                let word = cut.word(y).filter(|word| !is_needless(word));
                (self.words[slot], self.claims[slot]) =
                    (word.map_or(SKIP, |word| Voxel::forced(word).word()), claim);
            }
        }
    }
}

/// One column of a road.
struct Cut<'a> {
    section: &'a Section,
    paving: Paving,
    column: Column,
    iso: Iso,
    /// The ground that it makes on land.
    heap: Option<Heap>,
}

impl<'a> Cut<'a> {
    fn new(
        (section, is_paved): (&'a Section, bool),
        paving: Paving,
        (terrain, column): (&dyn Terrain, Column),
        wanted: GridBox,
        iso: Iso,
    ) -> Self {
        let (feet, fraction) = section.surface(column);
        let is_changed = section.kind.is_none() && (is_paved || feet - 1 != column.soil());
        // A road spans water or a hole as a slab.
        let is_slab = column.water() > column.soil() || column.soil() < section.heights.start;
        let heap = is_changed.then(|| Heap::new(column, (feet - 1, fraction), is_slab));
        let heap = heap.filter(|own| {
            own.heights().start < wanted.end().y && own.heights().end > wanted.min().y
        });
        let heap = heap.map(|own| own.of_land(terrain, section.at, iso));
        let heap = heap.map(|own| if is_paved { own.topped(paving.surface) } else { own });
        Self { section, paving, column, iso, heap }
    }

    fn word(&self, y: i32) -> Option<Word> {
        let Section { zone, gap, kind, feet, fraction, pier, step, .. } = *self.section;
        let (over, is_way) = (y - feet, zone == Zone::Way);
        let floor = |material| ramp(over + 1, fraction, self.iso, [material; 2]);
        let solid = |material| Word::dry(255, material);
        match kind {
            None => {
                let made = self.heap.as_ref().filter(|heap| heap.heights().contains(&y));
                let clear = (is_way && (0..HEADROOM).contains(&over)).then_some(Word::AIR);
                let is_water = y > self.column.soil() && y <= self.column.water();
                made.map(|heap| heap.word(y, self.iso))
                    .or(clear)
                    .filter(|_| !is_water || over >= -1)
            }
            Some(SpanKind::Tunnel) => {
                // The way's outermost voxels are lower, which rounds the roof.
                let roof = if gap <= 256 && self.section.is_wide { HEADROOM } else { VAULT };
                match over {
                    -1 if is_way => Some(floor(self.paving.surface)),
                    0.. if is_way && over < roof => Some(floor(Material::AIR)),
                    -2..=VAULT => Some(solid(self.paving.tunnel)),
                    _ => None,
                }
            }
            Some(_) => {
                let rail = if is_way { 0 } else { 1 + i32::from(step % POSTS == 0) };
                let hangs = if is_way { pier.min(1) } else { pier };
                // Only a pier goes into the water.
                let bottom =
                    if hangs > SHELL { self.column.soil() - 1 } else { self.column.water() + 1 };
                match over {
                    -1 if is_way => Some(floor(self.paving.bridge)),
                    -1.. if over < rail => Some(solid(self.paving.bridge)),
                    0..HEADROOM => Some(if is_way { floor(Material::AIR) } else { Word::AIR }),
                    ..-1 if y >= bottom && over >= -2 - hangs => Some(solid(self.paving.bridge)),
                    _ => None,
                }
            }
        }
    }
}
