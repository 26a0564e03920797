//! Turns distances into voxels. Lengths here are *fine*: sixteenths of a voxel, from voxel zero's centre.

use glam::{I64Vec3, IVec3};
use map_format::{Iso, Word};

use crate::{Form, StampBuilder, Voxel, VoxelKind};

/// The fine length of a voxel.
pub(crate) const ONE: i64 = 16;

#[inline]
pub(crate) fn fine(at: IVec3) -> I64Vec3 {
    at.as_i64vec3() * ONE
}

/// The length, rounded down.
#[inline]
pub(crate) fn length(v: I64Vec3) -> i64 {
    let square = v.length_squared();
    // The float is only a quick guess, which integers check, so every platform gives the same.
    let root = (square as f64).sqrt() as i64;
    if (0..=2 * root).contains(&(square - root * root)) { root } else { square.isqrt() }
}

/// A distance beyond every shell. At its negative, a voxel is wholly solid.
pub(crate) const FAR: i64 = 2 * ONE;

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

/// Where a voxel lies to a shape, as one bit of a set. One in the shell has neither.
type Side = u8;
const INSIDE: Side = 1;
const OUTSIDE: Side = 2;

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
        // For each row and lane, where the voxel visited last lay. The first of each is a blank border.
        let row = size.z as usize + 1;
        let mut plane: Vec<Side> = vec![0; (size.y as usize + 1) * row];
        for x in low.x..high.x + 1 {
            for (y, first) in (low.y..high.y + 1).zip((row + 1..).step_by(row)) {
                for (z, index) in (low.z..high.z + 1).zip(first..) {
                    let at = IVec3::new(x, y, z);
                    let distance = distance(fine(at));
                    if distance <= ONE {
                        self.dab(at, distance, paint);
                    }
                    let side =
                        INSIDE * Side::from(distance <= 0) + OUTSIDE * Side::from(distance > ONE);
                    let before = [plane[index], plane[index - row], plane[index - 1]];
                    if side != 0 && side | before[0] | before[1] | before[2] == INSIDE | OUTSIDE {
                        self.mend(at, side, before, paint);
                    }
                    plane[index] = side;
                }
            }
        }
    }

    /// A rough distance may leap over the shell, so each face of the shape that lacks one gets the faintest.
    /// `before` tells where the voxel's lower neighbour on each axis lies.
    #[inline(never)]
    fn mend(&mut self, at: IVec3, side: Side, before: [Side; 3], paint: Paint) {
        for (axis, other) in IVec3::AXES.into_iter().zip(before) {
            match (other, side) {
                (OUTSIDE, INSIDE) => self.dab(at - axis, ONE, paint),
                (INSIDE, OUTSIDE) => self.dab(at, ONE, paint),
                _ => {}
            }
        }
    }

    /// Fills a rod with round ends, each given as a fine centre and radius.
    pub(crate) fn rod(&mut self, from: (I64Vec3, i64), to: (I64Vec3, i64), paint: Paint) {
        let (span, reach) = (to.0 - from.0, from.1.max(to.1));
        let whole = span.length_squared().max(1);
        // Most of the box is far from the rod's line, which takes no root or division to see. The 3 covers
        // the rounding below.
        let far = i128::from((reach + ONE + 3).pow(2)) * i128::from(whole);
        let distance = |at: I64Vec3| {
            let offset = at - from.0;
            let along = offset.dot(span);
            let aside =
                i128::from(offset.length_squared()) * i128::from(whole) - i128::from(along).pow(2);
            match along {
                _ if aside > far => FAR,
                ..=0 => length(offset) - from.1,
                along if along >= whole => length(offset - span) - to.1,
                along => {
                    length(offset - span * along / whole) - from.1 - (to.1 - from.1) * along / whole
                }
            }
        };
        // In pieces, since the box around a long diagonal is nearly all empty.
        let pieces = length(span) / (4 * reach).max(8 * ONE) + 1;
        for piece in 0..pieces {
            let [a, b] = [piece, piece + 1].map(|i| from.0 + span * i / pieces);
            self.fill([a.min(b) - reach, a.max(b) + reach], paint, distance);
        }
    }

    /// Paints one voxel that lies `distance` outside a surface.
    #[inline]
    fn dab(&mut self, at: IVec3, distance: i64, Paint { voxel, form }: Paint) {
        let amount = match form {
            Form::Smooth if distance <= ONE => (128 - distance * 127 / ONE).min(255) as u8,
            Form::Blocky if distance <= 0 => 255,
            _ => return,
        };
        let word = voxel.word();
        if distance > 0 {
            if word.is_solid(Iso::DEFAULT) && !voxel.is_skipped() {
                self.has_shell = true;
                self.strips.update(at, |old| {
                    let is_fainter =
                        old.is_skipped() || is_shell(old) && old.word().solid() < amount;
                    if is_fainter { Voxel::blended(amount, word.material()) } else { old }
                });
            }
        } else if word.flag() || voxel.is_skipped() {
            self.set(at, voxel);
        } else {
            self.strips.update(at, |old| {
                // A join must not dent what is already there.
                let under = if old.word().flag() { 0 } else { old.word().solid() };
                let solid = amount.min(word.solid()).max(under);
                Voxel { word: Word::dry(solid, word.material()), ..voxel }
            });
        }
    }
}
