//! Chooses the boxes to compare. They follow from the world alone, so two machines compare the same.

use std::collections::BTreeMap;

use map_format::{GridBox, GridPos, Hash, IVec3, Lod, Region, WORLD_LIMIT, below};
use struct_prune::Query;

use crate::{Error, Instance, World};

/// The most samples along a box. It is more than a chunk, so every box has seams.
const SIDE: i32 = 40;
/// The most voxels along the box in which a place's instances are listed.
const SURROUNDINGS: i32 = 512;
/// Boxes shrink until they have this few candidates, which keeps dense worlds quick.
const CANDIDATES: u128 = 1 << 14;
/// The structures that get a box at each place, and how many of them may be searched for beyond it.
const VISITS: usize = 4;
const SEARCHES: usize = 2;

pub(super) struct Tour<'a> {
    world: &'a World,
    dice: Hash,
    /// For each structure, how often it was visited or searched for.
    tries: BTreeMap<&'a str, u32>,
}

impl<'a> Tour<'a> {
    pub(super) fn new(world: &'a World) -> Self {
        // Pieces have no entries, and come with the structures that grow from them.
        let names = world.pruner().layers().iter().flat_map(|layer| layer.structures());
        let tries = names.map(|name| (name, 0)).collect();
        Self { world, dice: Hash::new(world.seed()).with_name("verify"), tries }
    }

    /// A round's near and far place, both on the ground. Rounds go through the corners of the world, and
    /// every other four of them stop short of it.
    pub(super) fn centres(&mut self, round: u32) -> Result<[GridPos; 2], Error> {
        let near = [(); 2].map(|()| self.within(256 * round.min(64) as i32));
        let short = if round & 4 == 0 { SIDE } else { WORLD_LIMIT / 2 };
        let sides = [[-1, 1], [1, -1], [-1, -1], [1, 1]][round as usize % 4];
        let far = sides.map(|side| side * (WORLD_LIMIT - self.within(short).abs()));
        let terrain = self.world.terrain()?;
        let height = |x, z| terrain.column(x, z).soil().clamp(-WORLD_LIMIT, WORLD_LIMIT);
        Ok([near, far].map(|[x, z]| GridPos::new(x, height(x, z), z)))
    }

    pub(super) fn surroundings(&self, centre: GridPos) -> GridBox {
        self.cube(centre, SURROUNDINGS)
    }

    /// The boxes of one place, given the instances in its surroundings.
    pub(super) fn regions(
        &mut self,
        round: u32,
        centre: GridPos,
        around: Vec<Instance>,
    ) -> Result<Vec<Region>, Error> {
        let mut visited = self.visit(round, centre, around)?;
        // Coarse levels go to the largest structure, which they are the least likely to miss.
        visited.sort_by_key(|instance| instance.bounds().size().max_element());
        let coarse = visited.last().map_or(centre, Instance::anchor);
        let mut spots: Vec<_> = visited.iter().map(|instance| (instance.anchor(), 0)).collect();
        spots.extend(visited.is_empty().then_some((centre, 0)));
        spots.extend([(coarse, 1 + round % 2), (coarse, 3 + round % 3)]);
        let region = |(anchor, level): (GridPos, u32)| {
            let shift = IVec3::from_array([(); 3].map(|()| self.within(SIDE / 4)));
            // A box that has shrunk to one voxel is then still a sample.
            let middle = inside((anchor + shift).to_vec()) >> level << level;
            Ok(Region::new(self.cube(middle.into(), SIDE << level), Lod::new(level)?)?)
        };
        spots.into_iter().map(region).collect()
    }

    /// An instance of each of the structures that were tried least.
    fn visit(
        &mut self,
        round: u32,
        centre: GridPos,
        around: Vec<Instance>,
    ) -> Result<Vec<Instance>, Error> {
        let mut names: Vec<_> = self.tries.iter().map(|(&name, &tries)| (tries, name)).collect();
        names.sort_by_cached_key(|&(tries, name)| (tries, self.dice.with_name(name).bits()));
        let close: BTreeMap<_, _> = around.iter().map(|one| (one.structure(), one)).collect();
        let (mut visited, mut searches) = (Vec::new(), 0..SEARCHES);
        for (tries, name) in names {
            let instance = match close.get(name) {
                _ if visited.len() == VISITS => break,
                Some(&instance) => Some(instance.clone()),
                None if searches.next().is_none() => continue,
                None => {
                    // A search in vain takes seconds at the default radius, so each gets that once at most.
                    let shorter = if round > 0 && tries <= 1 { 1 } else { 8 };
                    let radius = self.world.default_radius(name, centre)? / shorter;
                    self.world.locate(name, centre, radius)?
                }
            };
            self.tries.insert(name, tries + 1);
            visited.extend(instance);
        }
        Ok(visited)
    }

    /// The cube of this side around a voxel of the world, or a smaller one if that is crowded.
    fn cube(&self, middle: GridPos, side: i32) -> GridBox {
        let of = |side: i32| {
            let (below, above) = (IVec3::splat(side / 2), IVec3::splat(side - side / 2));
            GridBox::from_corners(middle, middle).grown(below, above).intersection(GridBox::WORLD)
        };
        let candidates = |side| self.world.pruner().candidates(&Query::new(of(side)));
        // Shrinking does nothing about the candidates that reach in from outside.
        let (most, mut side) = (CANDIDATES.max(4 * candidates(SIDE)), side);
        while candidates(side) > most {
            side /= 2;
        }
        of(side)
    }

    /// A number from `-reach` to `reach`.
    fn within(&mut self, reach: i32) -> i32 {
        self.dice = self.dice.with(0);
        below(self.dice.draw(0), 2 * reach as u32 + 1) as i32 - reach
    }
}

fn inside(at: IVec3) -> IVec3 {
    at.clamp(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT))
}
