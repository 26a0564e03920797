//! What the built-in generators share: dice, a palette, and organic shapes in fine units.

use glam::{I64Vec3, IVec3};
use map_format::{Hash, Material, Word, below};

use super::bumps::Bumps;
use crate::{
    Form, ModelError, Stamp, StampBuilder, Voxel,
    paint::{FAR, ONE, Paint, length},
};

/// A material's name and colour.
pub(super) type Swatch = (&'static str, [u8; 3]);

pub(super) const WOOD: Swatch = ("wood", [112, 80, 52]);
pub(super) const LEAVES: Swatch = ("leaves", [78, 134, 52]);
pub(super) const MOSS: Swatch = ("moss", [88, 120, 62]);
pub(super) const BRICK: Swatch = ("brick", [200, 186, 160]);
pub(super) const COBBLE: Swatch = ("cobble", [138, 132, 126]);
pub(super) const LIGHT: Swatch = ("light", [255, 204, 104]);

/// A full turn, as an angle.
pub(super) const TURN: i64 = 1024;

/// A stamp in the making, with its anchor at zero.
pub(super) struct Sketch {
    pub(super) builder: StampBuilder,
    hash: Hash,
    rolls: u32,
    form: Form,
}

impl Sketch {
    pub(super) fn new(hash: Hash, form: Form) -> Self {
        let mut builder = Stamp::builder();
        builder.anchor(IVec3::ZERO);
        Self { builder, hash, rolls: 0, form }
    }

    /// A number from `low` to `high`.
    pub(super) fn roll(&mut self, low: i64, high: i64) -> i64 {
        self.rolls += 1;
        low + i64::from(below(self.hash.draw(self.rolls), (high - low + 1) as u32))
    }

    /// From `low` to `high` hundredths of `whole`.
    pub(super) fn percent(&mut self, whole: i64, low: i64, high: i64) -> i64 {
        whole * self.roll(low, high) / 100
    }

    /// `count` angles around the circle, unevenly spread.
    pub(super) fn spokes(&mut self, count: i64) -> Vec<i64> {
        let (first, gap) = (self.roll(0, TURN), TURN / count);
        (0..count).map(|i| first + i * gap + self.roll(-gap / 5, gap / 5)).collect()
    }

    /// A fresh noise whose bumps are `wavelength` apart.
    pub(super) fn bumps(&mut self, wavelength: i64) -> Bumps {
        self.rolls += 1;
        Bumps::new(self.hash.with(self.rolls), wavelength)
    }

    pub(super) fn material(&mut self, (name, color): Swatch) -> Result<Material, ModelError> {
        self.builder.material(name, color)
    }

    pub(super) fn paint(&mut self, swatch: Swatch) -> Result<Paint, ModelError> {
        Ok(Paint { voxel: Voxel::solid(self.material(swatch)?), form: self.form })
    }

    pub(super) fn forced(&mut self, swatch: Swatch) -> Result<Voxel, ModelError> {
        Ok(Voxel::forced(Word::dry(255, self.material(swatch)?)))
    }

    /// A tapering limb along a curve.
    pub(super) fn limb(&mut self, curve: Curve, [thick, thin]: [i64; 2], paint: Paint) {
        let steps = (length(curve.0[2] - curve.0[0]) / (3 * ONE)).clamp(3, 10);
        let joint = |i| (curve.at(i, steps), thick + (thin - thick) * i / steps);
        for i in 0..steps {
            self.builder.rod(joint(i), joint(i + 1), paint);
        }
    }

    /// A bumpy mass of foliage, `radius` out and `rise` up from its centre, and flatter below.
    pub(super) fn clump(&mut self, centre: I64Vec3, radius: i64, rise: i64, paint: Paint) {
        let bumps = self.bumps((radius / 3).max(2 * ONE));
        let depth = (radius / 5).min(2 * ONE + ONE / 2);
        let reach = I64Vec3::new(radius, rise, radius) + depth + ONE;
        let bumps = bumps.over([centre - reach, centre + reach]);
        // Far from the surface the bumps change nothing.
        let [core, beyond] =
            [(radius - depth - ONE).max(0), radius + depth + ONE + 1].map(|r| r * r);
        self.builder.fill([centre - reach, centre + reach], paint, |at| {
            let offset = at - centre;
            let half = if offset.y < 0 { rise * 3 / 4 } else { rise };
            let offset = offset.with_y(offset.y * radius / half);
            match offset.length_squared() {
                square if square >= beyond => FAR,
                square if square < core => -FAR,
                _ => length(offset) - radius + bumps.at(at, depth),
            }
        });
    }

    /// The stamp, for one that was painted in its form.
    pub(super) fn grown(self) -> Result<Stamp, ModelError> {
        self.builder.build()
    }

    /// The stamp, for one that was laid voxel by voxel.
    pub(super) fn built(self) -> Result<Stamp, ModelError> {
        let stamp = self.builder.build()?;
        match self.form {
            Form::Smooth => stamp.smoothed(),
            Form::Blocky => Ok(stamp),
        }
    }
}

/// A quadratic Bézier curve: its start, the point that it bends towards, and its end.
#[derive(Clone, Copy)]
pub(super) struct Curve(pub(super) [I64Vec3; 3]);

impl Curve {
    /// The point `part` of `whole` along it.
    pub(super) fn at(self, part: i64, whole: i64) -> I64Vec3 {
        let ([start, bend, end], rest) = (self.0, whole - part);
        (start * rest * rest + bend * 2 * rest * part + end * part * part) / (whole * whole)
    }
}

/// The point `radius` out from the vertical axis at an angle, at height `y`.
pub(super) fn polar(angle: i64, radius: i64, y: i64) -> I64Vec3 {
    // Bhāskara's rational sine is within 0.2%.
    let scaled_sine = |angle: i64| {
        let (half, angle) = (TURN / 2, angle.rem_euclid(TURN));
        let arch = angle % half * (half - angle % half);
        let sign = if angle < half { 1 } else { -1 };
        sign * radius * 16 * arch / (5 * half * half - 4 * arch)
    };
    I64Vec3::new(scaled_sine(angle + TURN / 4), y, scaled_sine(angle))
}

pub(super) fn up(y: i64) -> I64Vec3 {
    I64Vec3::Y * y
}

/// The columns within `x` and `z` of the vertical axis.
pub(super) fn columns(x: i32, z: i32) -> impl Iterator<Item = (i32, i32)> {
    (-x..=x).flat_map(move |x| (-z..=z).map(move |z| (x, z)))
}
