//! The profiles of many columns, in strips of one vector each.

use fearless_simd::{Level, Simd};
use map_format::dispatch;

use super::{
    Machines,
    block::{BLOCK, LANES},
    machine::Machine,
    reliefs::Reliefs,
};
use crate::{
    column::{Relief, STENCIL, Surface},
    formula::{Input, Program},
    land::Land,
    reference::Profile,
};

pub(super) type Lanes = [i32; LANES];

/// The surfaces of a vector of columns, field by field.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Strip {
    x: Lanes,
    z: Lanes,
    pub(super) ground: Lanes,
    pub(super) water: Lanes,
    slope: Lanes,
    pub(super) steps: Lanes,
    river: Lanes,
    pub(super) seal: [Lanes; 2],
}

/// A lattice of columns: the first, the counts along X and Z, and the voxels from one to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Grid {
    pub(super) first: [i32; 2],
    pub(super) counts: [usize; 2],
    pub(super) step: i32,
}

impl Grid {
    pub(super) fn strips_in_row(self) -> usize {
        self.counts[1].div_ceil(LANES)
    }

    /// The lane of a tile that holds the column with these indices.
    pub(super) fn lane(self, [x, z]: [usize; 2]) -> usize {
        x * self.strips_in_row() * LANES + z
    }

    pub(super) fn lane_at(self, at: [i32; 2]) -> Option<usize> {
        let indices =
            [0, 1].map(|axis| at[axis].wrapping_sub(self.first[axis]).cast_unsigned() as usize);
        (self.step == 1 && indices[0] < self.counts[0] && indices[1] < self.counts[1])
            .then(|| self.lane(indices))
    }
}

#[derive(Default)]
pub(super) struct Tile {
    pub(super) strips: Vec<Strip>,
    /// For each output of the land's `surface`, its value in every lane. The first is the biome.
    pub(super) outputs: Vec<Vec<i32>>,
}

impl Tile {
    /// Takes the columns of a grid, each row of which starts a strip.
    pub(super) fn cover(&mut self, level: Level, land: &Land, machines: &mut Machines, grid: Grid) {
        let Grid { first, counts: [rows, len], step } = grid;
        let starts = (0..rows).flat_map(|x| (0..len).step_by(LANES).map(move |z| (x, z)));
        let reliefs = &mut machines.reliefs;
        reliefs.x.clear();
        reliefs.z.clear();
        if step == 1 {
            // Neighbours are columns of the grid too, but for a border.
            for x in -1..=rows as i32 {
                reliefs.x.extend(std::iter::repeat_n(first[0].wrapping_add(x), len + 2));
                reliefs.z.extend((-1..len as i32 + 1).map(|z| first[1].wrapping_add(z)));
            }
            let around = STENCIL.map(|[x, z]| (x + 1) as usize * (len + 2) + (z + 1) as usize);
            return self.fill(
                level,
                land,
                machines,
                starts.map(|(x, z)| x * (len + 2) + z).collect(),
                around,
            );
        }
        for [dx, dz] in STENCIL {
            for x in 0..rows as i32 {
                reliefs.x.extend(std::iter::repeat_n(first[0] + x * step + dx, len));
                reliefs.z.extend((0..len as i32).map(|z| first[1] + z * step + dz));
            }
        }
        let around = std::array::from_fn(|nth| nth * rows * len);
        self.fill(level, land, machines, starts.map(|(x, z)| x * len + z).collect(), around);
    }

    /// Takes any columns, at least one, in their order.
    pub(super) fn gather(
        &mut self,
        level: Level,
        land: &Land,
        machines: &mut Machines,
        columns: &[[i32; 2]],
    ) {
        for (axis, values) in
            [&mut machines.reliefs.x, &mut machines.reliefs.z].into_iter().enumerate()
        {
            values.clear();
            for offset in STENCIL {
                values.extend(columns.iter().map(|at| at[axis].wrapping_add(offset[axis])));
            }
        }
        let around = std::array::from_fn(|nth| nth * columns.len());
        self.fill(level, land, machines, (0..columns.len()).step_by(LANES).collect(), around);
    }

    /// Among the reliefs, a strip's columns of the stencil lie at its start plus each of `around`.
    fn fill(
        &mut self,
        level: Level,
        land: &Land,
        machines: &mut Machines,
        starts: Vec<usize>,
        around: [usize; 5],
    ) {
        machines.reliefs.fill(level, land, &mut machines.height);
        self.strips.resize(starts.len(), Strip::default());
        dispatch!(level, simd => surfaces(simd, &machines.reliefs, &starts, around, &mut self.strips));
        on_surface(
            level,
            land,
            &land.surface,
            &mut machines.surface,
            &self.strips,
            &mut self.outputs,
        );
    }

    #[inline]
    pub(super) fn profile(&self, lane: usize) -> Profile {
        let (strip, own) = (&self.strips[lane / LANES], lane % LANES);
        let surface = Surface {
            ground: strip.ground[own],
            water: strip.water[own],
            slope: strip.slope[own],
            steps: strip.steps[own],
            river: strip.river[own],
            seal: [strip.seal[0][own], strip.seal[1][own]],
        };
        let carried = self.outputs[1..].iter().map(|values| values[lane]).collect();
        Profile {
            at: [strip.x[own], strip.z[own]],
            surface,
            biome: self.outputs[0][lane] as u8,
            carried,
        }
    }
}

#[inline(always)]
fn surfaces<S: Simd>(
    _: S,
    reliefs: &Reliefs,
    starts: &[usize],
    around: [usize; 5],
    strips: &mut [Strip],
) {
    for (strip, &start) in strips.iter_mut().zip(starts) {
        let read = |values: &[i32], nth: usize| -> Lanes {
            values[start + around[nth]..][..LANES].try_into().expect("it is one vector")
        };
        let (mut ground, mut water) = ([[0; LANES]; 5], [[0; LANES]; 5]);
        for nth in 0..5 {
            (ground[nth], water[nth]) = (read(&reliefs.ground, nth), read(&reliefs.water, nth));
        }
        (strip.x, strip.z, strip.river) =
            (read(&reliefs.x, 0), read(&reliefs.z, 0), read(&reliefs.river, 0));
        // The compiler turns this loop into vector code, since `Surface::new` has no branches.
        for lane in 0..LANES {
            let of = |nth: usize| Relief {
                ground: ground[nth][lane],
                water: water[nth][lane],
                river: 0,
            };
            let surface = Surface::new([of(0), of(1), of(2), of(3), of(4)]);
            (strip.ground[lane], strip.water[lane]) = (surface.ground, surface.water);
            (strip.slope[lane], strip.steps[lane]) = (surface.slope, surface.steps);
            [strip.seal[0][lane], strip.seal[1][lane]] = surface.seal;
        }
    }
}

/// The twin of `Land::on_surface`.
pub(super) fn on_surface(
    level: Level,
    land: &Land,
    program: &Program,
    machine: &mut Machine,
    strips: &[Strip],
    outputs: &mut Vec<Vec<i32>>,
) {
    outputs.resize(program.outputs.len(), Vec::new());
    outputs.iter_mut().for_each(Vec::clear);
    let (mut x, mut z) = ([0; BLOCK], [0; BLOCK]);
    for strips in strips.chunks(BLOCK / LANES) {
        let copy = |block: &mut [i32; BLOCK], field: fn(&Strip) -> &Lanes| {
            block
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(strips)
                .for_each(|(to, strip)| *to = *field(strip));
        };
        copy(&mut x, |strip| &strip.x);
        copy(&mut z, |strip| &strip.z);
        for (input, block) in machine.inputs(program) {
            match input {
                Input::Height => copy(block, |strip| &strip.ground),
                Input::Slope => copy(block, |strip| &strip.slope),
                _ => copy(block, |strip| &strip.river),
            }
        }
        let count = strips.len() * LANES;
        machine.run(level, program, &land.sources, [&x, &z], count);
        for (values, &id) in outputs.iter_mut().zip(&program.outputs) {
            values.extend_from_slice(&machine.value(id)[..count]);
        }
    }
}
