//! From the heights around a column to its words. Its twin is `shaders/column.wgsl`.
//!
//! A column looks at its four neighbours. That gives its slope, and lets it keep their water in: dry ground
//! is never lower than the water beside it, and no hollow comes within three voxels under or one beside any.

use map_format::{Material, Word};

use crate::fixed::{FAR, ONE, rough_length};

/// What `river` is beyond every valley, in voxels.
pub(crate) const NO_RIVER: i32 = 1024;

/// `slope` stops here.
pub(crate) const MAX_SLOPE: i32 = 64;
/// The ground and the sea lie within this many voxels of zero.
pub(crate) const MAX_HEIGHT: i32 = 2 * FAR;
/// A height beyond all ground and water.
pub(crate) const BEYOND: i32 = MAX_HEIGHT + 512;
/// What the solid amount loses with each voxel upward on gentle ground, and on the steepest, in 256ths.
pub(crate) const RAMPS: [i32; 2] = [64 << 8, 2 << 8];
/// The voxels from the ground down in which a column's tops are sought, if hollows can break the surface.
pub(crate) const SEARCH: i32 = 128;
/// The column itself, and its neighbours along X and along Z.
pub(crate) const STENCIL: [[i32; 2]; 5] = [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]];

/// A column by itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relief {
    /// A number.
    pub(crate) ground: i32,
    /// The highest voxel of water, if that is above the ground's.
    pub(crate) water: i32,
    /// What formulas read as `river`.
    pub(crate) river: i32,
}

impl Relief {
    /// Far from any river.
    #[inline(always)]
    pub(crate) fn plain(ground: i32, sea: i32) -> Self {
        Self { ground, water: sea, river: NO_RIVER * ONE }
    }
}

/// A column among its neighbours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    pub(crate) ground: i32,
    /// The highest voxel of its water, or `-BEYOND`.
    pub(crate) water: i32,
    pub(crate) slope: i32,
    /// The greatest fine step to a neighbour along X, plus that along Z.
    pub(crate) steps: i32,
    pub(crate) river: i32,
    /// The lowest and the highest voxel that stay whole, to hold water in.
    pub(crate) seal: [i32; 2],
}

impl Surface {
    /// From the columns of the [`STENCIL`]. It has no branches, so that many columns can share a vector.
    #[inline(always)]
    pub(crate) fn new(around: [Relief; 5]) -> Self {
        let [own, west, east, north, south] = around;
        let mut seal = [BEYOND, -BEYOND];
        for Relief { ground, water, .. } in around {
            let is_wet = water > ground >> 16;
            seal[0] = seal[0].min(if is_wet { (ground >> 16) - 3 } else { BEYOND });
            seal[1] = seal[1].max(if is_wet { water } else { -BEYOND });
        }
        let is_wet = own.water > own.ground >> 16;
        let steepest = MAX_SLOPE * ONE;
        let rise =
            |a: Relief, b: Relief| ((b.ground >> 1) - (a.ground >> 1)).clamp(-steepest, steepest);
        let step = |to: Relief| ((to.ground >> 8) - (own.ground >> 8)).abs();
        Self {
            ground: own.ground.max(if is_wet { own.ground } else { seal[1] << 16 }),
            water: if is_wet { own.water } else { -BEYOND },
            slope: rough_length(rise(west, east), rise(north, south)).min(steepest),
            steps: step(west).max(step(east)) + step(north).max(step(south)),
            river: own.river,
            seal,
        }
    }

    /// Its highest solid voxel, but for hollows.
    #[inline(always)]
    pub(crate) fn top(&self) -> i32 {
        self.ground >> 16
    }

    /// Whether it holds a river or a lake, or is part of a bank.
    #[inline(always)]
    pub(crate) fn is_waterside(&self, sea: i32) -> bool {
        self.river < 3 * ONE || self.seal[1] > sea
    }

    /// The word at a height within [`BEYOND`], but for hollows. `solid` is its material if it is solid.
    pub(crate) fn word(&self, y: i32, iso: i32, solid: Material, water: Material) -> Word {
        let depth = ((self.ground >> 8) - (y << 8)).clamp(-0xFFFF, 0xFFFF);
        let amount = (iso + ((depth * ramp(self.steps)) >> 16)).clamp(0, 255) as u8;
        // Water also fills what the top of its bed leaves open.
        match (y <= self.water && y >= self.top() - 1, depth >= 0) {
            (true, is_solid) => Word::flooded(amount, if is_solid { solid } else { water }),
            (false, is_solid) => Word::dry(amount, if is_solid { solid } else { Material::AIR }),
        }
    }
}

/// What the solid amount loses with each voxel upward, in 256ths. It is less on steep ground, so that the
/// amounts of neighbouring columns still lie between empty and full, and a smooth mesh finds the true surface.
#[inline(always)]
pub(crate) fn ramp(steps: i32) -> i32 {
    ((1 << 23) / (256 + steps)).clamp(RAMPS[1], RAMPS[0])
}

/// What formulas read as `y`.
#[inline(always)]
pub(crate) fn y_input(y: i32) -> i32 {
    y.clamp(-FAR, FAR) << 16
}

/// What formulas read as `depth`, at a height that may be anywhere in the world.
#[inline(always)]
pub(crate) fn depth_input(ground: i32, y: i32) -> i32 {
    let whole = ((ground >> 16) - y.clamp(-2 * BEYOND, BEYOND)).clamp(-1, FAR);
    ((whole << 16) | (ground & 0xFFFF)).clamp(0, FAR * ONE)
}

/// The bits of a word once a hollow with this margin has thinned it. Water stays as it is.
#[inline(always)]
pub(crate) fn hollowed(word: u32, margin: i32, seal: [i32; 2], y: i32, iso: i32) -> u32 {
    let y = y.clamp(-BEYOND, BEYOND);
    let margin = margin.min((seal[0] - y).max(y - seal[1]).clamp(-4, 4) << 16);
    let amount = (iso + (-margin >> 10)).max(0).cast_unsigned();
    let material = if margin > 0 { 0 } else { word & 0xFFFF_0000 };
    if (word & 0xFF00 == 0xFF00) & (amount < word & 0xFF) {
        material | 0xFF00 | amount
    } else {
        word
    }
}
