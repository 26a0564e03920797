//! Turns distances into voxels. Lengths here are *fine*: sixteenths of a voxel, from voxel zero's centre.

use glam::{I64Vec3, IVec3};
use map_format::{GridBox, Iso, Material};

use crate::{Form, StampBuilder, Voxel, VoxelKind};

/// The fine length of a voxel.
pub(crate) const ONE: i64 = 16;

pub(crate) fn fine(at: IVec3) -> I64Vec3 {
    at.as_i64vec3() * ONE
}

pub(crate) fn length(v: I64Vec3) -> i64 {
    v.length_squared().isqrt()
}

/// Whether a voxel is blended and too faint to be solid.
pub(crate) fn is_shell(voxel: Voxel) -> bool {
    matches!(voxel.kind(), VoxelKind::Blended(solid, _) if solid < Iso::DEFAULT.level())
}

/// What a shape is filled with.
#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub(crate) voxel: Voxel,
    pub(crate) form: Form,
}

impl StampBuilder {
    /// Fills the shape where `distance` is at most 0. It lies between the fine corners `low` and `high`.
    pub(crate) fn fill(
        &mut self,
        [low, high]: [I64Vec3; 2],
        paint: Paint,
        distance: impl Fn(I64Vec3) -> i64,
    ) {
        let [low, high] =
            [low - 1, high + ONE].map(|at| at.div_euclid(I64Vec3::splat(ONE)).as_ivec3());
        let size = high - low + 1;
        // For each row and lane, whether the voxel visited last was inside.
        let mut plane = vec![false; (size.y * size.z) as usize];
        let strides = [0, size.z as usize, 1];
        for at in GridBox::from_corners(low, high + 1).positions().map(|at| at.to_vec()) {
            let (from_low, distance) = (at - low, distance(fine(at)));
            let (index, inside) = ((from_low.y * size.z + from_low.z) as usize, distance <= 0);
            self.dab(at, distance, paint);
            // A rough distance may leap over the shell, so every face of the shape gets the faintest one.
            for axis in (0..3).filter(|&axis| from_low[axis] > 0) {
                if plane[index - strides[axis]] != inside {
                    self.dab(if inside { at - IVec3::AXES[axis] } else { at }, ONE, paint);
                }
            }
            plane[index] = inside;
        }
    }

    /// Fills a rod with round ends, each given as a fine centre and radius.
    pub(crate) fn rod(&mut self, from: (I64Vec3, i64), to: (I64Vec3, i64), paint: Paint) {
        let (span, reach) = (to.0 - from.0, from.1.max(to.1));
        let whole = span.length_squared().max(1);
        let distance = |at: I64Vec3| {
            let along = (at - from.0).dot(span).clamp(0, whole);
            length(at - from.0 - span * along / whole) - from.1 - (to.1 - from.1) * along / whole
        };
        // In pieces, since the box around a long diagonal is nearly all empty.
        let pieces = length(span) / (4 * reach).max(8 * ONE) + 1;
        for piece in 0..pieces {
            let [a, b] = [piece, piece + 1].map(|i| from.0 + span * i / pieces);
            self.fill([a.min(b) - reach, a.max(b) + reach], paint, distance);
        }
    }

    /// Paints one voxel that lies `distance` outside a surface.
    fn dab(&mut self, at: IVec3, distance: i64, Paint { voxel, form }: Paint) {
        let amount = match form {
            Form::Smooth if distance <= ONE => (128 - distance * 127 / ONE).min(255) as u8,
            Form::Blocky if distance <= 0 => 255,
            _ => return,
        };
        let word = voxel.word();
        if distance > 0 {
            if word.is_solid(Iso::DEFAULT) && !voxel.is_skipped() {
                self.shell(at, amount, word.material());
            }
        } else if word.flag() || voxel.is_skipped() {
            self.set(at, voxel);
        } else {
            // A join must not dent what is already there.
            let under = self.get(at).filter(|old| !old.word().flag());
            let solid = amount.min(word.solid()).max(under.map_or(0, |old| old.word().solid()));
            self.set(at, Voxel::blended(solid, word.material()).with_chance(voxel.chance()));
        }
    }

    fn shell(&mut self, at: IVec3, amount: u8, material: Material) {
        self.has_shell = true;
        if self.get(at).is_none_or(|old| is_shell(old) && old.word().solid() < amount) {
            self.set(at, Voxel::blended(amount, material));
        }
    }
}
