//! Seeded generators of stamps: trees, boulders and buildings.
//!
//! The built-in ones compute whole numbers, so a hash gives the same voxels on every platform and in every
//! release. Their anchor takes the first position above the ground, and what stands on it reaches a little
//! lower, so that it does not float on a slope.
//!
//! ```
//! use map_format::Hash;
//! use struct_model::generate::{Conifer, Generator};
//! use struct_model::{Form, Structure};
//!
//! let firs = Conifer::new().with_height(14..=20).with_form(Form::Blocky);
//! let fir = Structure::from_variants(firs.pool(Hash::new(7), 12)?);
//! assert_eq!(fir.variants().len(), 12);
//! # Ok::<(), struct_model::ModelError>(())
//! ```

mod ancient_tree;
mod boulder;
mod bulk;
mod bumps;
mod ruin;
mod sketch;
mod tower;
mod trees;
mod vault;

use std::ops::RangeInclusive;

use map_format::Hash;

use self::sketch::Sketch;
use crate::{Form, ModelError, Stamp, Structure, error::in_range};

/// A source of stamps of one kind.
///
/// ```
/// use map_format::{Hash, below};
/// use struct_model::{Form, ModelError, Stamp, Voxel, generate::Generator};
///
/// struct Pillar;
///
/// impl Generator for Pillar {
///     fn variant(&self, hash: Hash) -> Result<Stamp, ModelError> {
///         let mut pillar = Stamp::builder();
///         let basalt = Voxel::solid(pillar.material("basalt", [60, 60, 66])?);
///         pillar.cylinder([0, 0, 0], 2, 6 + below(hash.draw(0), 10), basalt, Form::Smooth)?.build()
///     }
/// }
///
/// assert_eq!(Pillar.pool(Hash::new(1), 8)?.len(), 8);
/// # Ok::<(), ModelError>(())
/// ```
pub trait Generator: Send + Sync {
    /// One stamp. It must depend on nothing but `self` and `hash`. Name the same materials in every
    /// variant, used or not, so that a world's material ids do not depend on its seed.
    fn variant(&self, hash: Hash) -> Result<Stamp, ModelError>;

    /// From 1 to [`Structure::MAX_VARIANTS`] stamps. A larger pool begins with the stamps of a smaller one.
    fn pool(&self, hash: Hash, count: u32) -> Result<Vec<Stamp>, ModelError> {
        in_range("the number of variants", count, 1, Structure::MAX_VARIANTS as i64)?;
        (0..count).map(|index| self.variant(hash.with(index))).collect()
    }

    /// A low estimate of the voxels in a variant, which costs next to nothing. One variant may have fewer,
    /// but the sum over many does not.
    #[doc(hidden)]
    fn least_voxels(&self, _hash: Hash, _counts_air: bool) -> u64 {
        0
    }
}

/// Declares a generator that has one range of sizes and a form.
macro_rules! generator {
    (
        $(#[$doc:meta])*
        $name:ident, $draw:path, $bulk:path, $setter:ident($size:ident),
        default $low:literal..=$high:literal, limits $min:literal..=$max:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name {
            $size: RangeInclusive<u32>,
            form: Form,
        }

        impl $name {
            #[doc = concat!("Smooth, with a ", stringify!($size), " of ", $low, " to ", $high, " voxels.")]
            pub fn new() -> Self {
                Self { $size: $low..=$high, form: Form::Smooth }
            }

            #[doc = concat!("Sets the range from which each variant takes its ", stringify!($size), ".")]
            #[doc = concat!("Generating fails unless it lies within ", $min, " to ", $max, ".")]
            #[must_use]
            pub fn $setter(self, $size: RangeInclusive<u32>) -> Self {
                Self { $size, ..self }
            }

            /// Sets the form.
            #[must_use]
            pub fn with_form(self, form: Form) -> Self {
                Self { form, ..self }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }

        impl $name {
            /// The beginning of a variant, and the size that it draws.
            fn begin(&self, hash: Hash) -> Result<(Sketch, i64), ModelError> {
                let (least, most) = (i64::from(*self.$size.start()), i64::from(*self.$size.end()));
                in_range(concat!("the least ", stringify!($size)), least, $min, $max)?;
                in_range(concat!("the greatest ", stringify!($size)), most, least, $max)?;
                let mut sketch = Sketch::new(hash, self.form);
                let size = sketch.roll(least, most);
                Ok((sketch, size))
            }
        }

        impl Generator for $name {
            fn variant(&self, hash: Hash) -> Result<Stamp, ModelError> {
                let (sketch, size) = self.begin(hash)?;
                $draw(sketch, size)
            }

            fn least_voxels(&self, hash: Hash, counts_air: bool) -> u64 {
                self.begin(hash).map_or(0, |(_, size)| $bulk.least(size as u32, self.form, counts_air))
            }
        }
    };
}

generator! {
    /// A tree with a forked trunk of `wood` and a billowing crown of `leaves`.
    Broadleaf, trees::broadleaf, bulk::BROADLEAF, with_height(height),
    default 9..=17, limits 5..=64
}
generator! {
    /// A spire of `needles` in tiers, on a trunk of `wood`.
    Conifer, trees::conifer, bulk::CONIFER, with_height(height),
    default 12..=22, limits 6..=64
}
generator! {
    /// A bent trunk of `wood` under drooping `fronds`.
    Palm, trees::palm, bulk::PALM, with_height(height),
    default 10..=16, limits 6..=32
}
generator! {
    /// A column of `cactus` with raised arms. Some bear a `flower`.
    Cactus, trees::cactus, bulk::CACTUS, with_height(height),
    default 7..=12, limits 4..=24
}
generator! {
    /// A faceted, half-buried lump of `stone`, with `moss` on top.
    Boulder, boulder::boulder, bulk::BOULDER, with_width(width),
    default 5..=10, limits 3..=64
}
generator! {
    /// A landmark: a giant of `wood` and `leaves` with buttress roots, hanging vines and lanterns of `light`.
    ///
    /// It is about four fifths as tall as it is wide. Its roots go down a tenth of its width.
    AncientTree, ancient_tree::ancient_tree, bulk::ANCIENT_TREE, with_width(width),
    default 110..=136, limits 48..=256
}
generator! {
    /// A round or square watchtower, with floors, stairs, windows, lights and battlements.
    ///
    /// The anchor is the foot of the doorway, which faces south. One below it lies a flat, solid bottom layer
    /// for a foundation to carry. Walls and rooms are forced, so nothing grows through it. A walker two
    /// voxels tall who climbs one voxel at a step can reach every floor.
    ///
    /// Materials: `brick`, `cobble`, `planks`, `wood`, `tiles`, `banner` and `light`.
    /// Markers: `door`, `spawn`, `chest` and `lookout`.
    Tower, tower::tower, bulk::TOWER, with_height(height),
    default 25..=45, limits 18..=128
}
generator! {
    /// A fallen temple of `marble`, `cobble` and `moss`: broken walls, columns and arches around a `light`.
    ///
    /// Its rubble is left to chance, and its inside is [carved](crate::Voxel::CARVE), so that the sea fills
    /// it. The anchor is its middle, and it rises at most 15 voxels. Its width goes
    /// in steps of 8, rounded down. Marker: `chest`.
    Ruin, ruin::ruin, bulk::RUIN, with_width(width),
    default 31..=47, limits 23..=96
}
generator! {
    /// A sealed, domed chamber of `brick` and `cobble`, with forced air, `light` and a well of `water`.
    ///
    /// The anchor lies six voxels above the dome, so a vault that is set on the ground is buried.
    /// Markers: `chest` and `spawn`.
    Vault, vault::vault, bulk::VAULT, with_width(width),
    default 15..=21, limits 13..=48
}
