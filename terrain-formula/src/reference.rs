//! The plain reference: one column and one voxel at a time. Its twin is `shaders/column.wgsl`.

use map_format::{DenseMap, MapPos, Word};
use terrain_field::Column;

use crate::{
    column::{BEYOND, Relief, STENCIL, Surface, depth_input, hollowed, y_input},
    formula::{Input, Program},
    land::Land,
    rivers::{PLOT_BITS, Valley},
};

/// All that a column's voxels depend on.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) at: [i32; 2],
    pub(crate) surface: Surface,
    pub(crate) biome: u8,
    pub(crate) carried: Vec<i32>,
}

impl Land {
    /// What the `height` formula gives at some columns.
    pub(crate) fn heights(&self, columns: &[[i32; 2]]) -> Vec<i32> {
        let (mut heights, mut values) = (Vec::new(), Vec::new());
        for &at in columns {
            heights.extend(self.height.run(&self.sources, at, |_| 0, &mut values));
        }
        heights
    }

    pub(crate) fn profile(&self, at: [i32; 2]) -> Profile {
        let around = STENCIL.map(|[x, z]| [at[0].wrapping_add(x), at[1].wrapping_add(z)]);
        let heights = self.heights(&around);
        let mut reliefs = std::array::from_fn(|index| Relief::plain(heights[index], self.sea));
        if let Some(rivers) = &self.rivers {
            let segments =
                rivers.plot(at.map(|at| at >> PLOT_BITS), &mut |columns| self.heights(columns));
            for (relief, at) in reliefs.iter_mut().zip(around).filter(|_| !segments.is_empty()) {
                let (all, height) = (&rivers.valleys, relief.ground);
                let wander = all.shores.value(at, [0; 2]);
                let add = |valley: Valley, segment| valley.with(all, segment, at, height, wander);
                *relief = segments.iter().fold(Valley::NONE, add).relief(all, height);
            }
        }
        let surface = Surface::new(reliefs);
        let mut carried = self.on_surface(&self.surface, at, &surface);
        Profile { at, surface, biome: carried.remove(0) as u8, carried }
    }

    /// The outputs of a program that may read `height`, `slope` and `river`.
    pub(crate) fn on_surface(
        &self,
        program: &Program,
        at: [i32; 2],
        surface: &Surface,
    ) -> Vec<i32> {
        let input = |input| match input {
            Input::Height => surface.ground,
            Input::Slope => surface.slope,
            _ => surface.river,
        };
        program.run(&self.sources, at, input, &mut Vec::new()).collect()
    }

    pub(crate) fn fill(&self, map: &mut DenseMap) {
        let region = map.region();
        for (x, z) in (0..region.shape().x).flat_map(|x| (0..region.shape().z).map(move |z| (x, z)))
        {
            let foot = region.grid_pos(MapPos::new(x, 0, z));
            let profile = self.profile([foot.x, foot.z]);
            let mut shaft = Shaft::new(self, &profile);
            for at in (0..region.shape().y).map(|y| MapPos::new(x, y, z)) {
                map.words_mut()[region.index(at)] = shaft.word(region.grid_pos(at).y);
            }
        }
    }
}

/// Reads the voxels of one column.
pub(crate) struct Shaft<'a> {
    land: &'a Land,
    profile: &'a Profile,
    /// For each `noise3`, the last two layers of its grid, each with its height.
    layers: Vec<[Option<(i32, i32)>; 2]>,
    values: Vec<i32>,
}

impl<'a> Shaft<'a> {
    pub(crate) fn new(land: &'a Land, profile: &'a Profile) -> Self {
        Self { land, profile, layers: Vec::new(), values: Vec::new() }
    }

    pub(crate) fn word(&mut self, y: i32) -> Word {
        let (land, Profile { at: [x, z], surface, biome, carried }) = (self.land, self.profile);
        let near = y.clamp(-BEYOND, BEYOND);
        let depth = surface.top() - near;
        let solid = land.covers[usize::from(*biome)].at(depth).unwrap_or(land.rock);
        let word = surface.word(near, land.iso, solid, land.water);
        let matters =
            |hollow: &&crate::land::Hollow| word.solid() > 0 && depth.max(0) >= hollow.spared;
        let Some(hollow) = land.hollow.as_ref().filter(matters) else { return word };

        self.layers.resize(land.sources.noises3.len(), [None; 2]);
        let input = |input| match input {
            Input::Noise3(index) => {
                let (noise, known) = (&land.sources.noises3[index], &mut self.layers[index]);
                let under = y >> noise.grid << noise.grid;
                let layers = [under, under.wrapping_add(1 << noise.grid)].map(|y| {
                    let kept = known.iter().flatten().find(|layer| layer.0 == y);
                    kept.copied().unwrap_or_else(|| (y, noise.layer([*x, y, *z])))
                });
                *known = layers.map(Some);
                noise.between(layers.map(|layer| layer.1), y)
            }
            Input::Carried(index) => carried[index],
            Input::Y => y_input(y),
            _ => depth_input(surface.ground, y),
        };
        let margin = hollow.program.run(&land.sources, [*x, *z], input, &mut self.values).sum();
        Word::from_bits(hollowed(word.bits(), margin, surface.seal, y, land.iso))
    }

    pub(crate) fn column(&mut self) -> Column {
        let (land, surface) = (self.land, self.profile.surface);
        let top = surface.top();
        // How far the soil and the rock lie under the top. Each sinks past the hollows at its depth.
        let (mut soil, mut rock) = (0, land.covers[usize::from(self.profile.biome)].depth());
        for depth in 0..land.hollow.as_ref().map_or(0, |hollow| hollow.search) {
            if depth > rock {
                break;
            } else if i32::from(self.word(top - depth).solid()) < land.iso {
                soil += i32::from(soil == depth);
                rock += i32::from(rock == depth);
            }
        }
        let column = Column::new(top - soil).with_rock(top - rock).with_water(surface.water);
        column.with_waterside(surface.is_waterside(land.sea))
    }
}
