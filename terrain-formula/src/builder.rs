//! The definition of a terrain, as it is given.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{Iso, MapError, Materials};
use terrain_field::Noise;

use crate::{BiomeRule, Formula, FormulaError, Image, Rivers};

/// The colour of a material that is not built in.
const GREY: [u8; 3] = [150; 3];

/// The definition of a [`Formula`] terrain. It can say all that a world file's `[terrain]` can.
#[derive(Clone, Debug)]
pub struct FormulaBuilder {
    pub(crate) ground: Ground,
    pub(crate) hollow: Option<String>,
    pub(crate) fields: BTreeMap<String, String>,
    pub(crate) images: BTreeMap<String, Image>,
    pub(crate) biomes: Vec<BiomeRule>,
    pub(crate) rivers: Option<Rivers>,
    pub(crate) rock: String,
    pub(crate) sea_level: i32,
    pub(crate) seed: u64,
    pub(crate) iso: Iso,
    pub(crate) materials: Materials,
}

#[derive(Clone, Debug)]
pub(crate) enum Ground {
    Formula(String),
    Heightmap(Image),
}

impl FormulaBuilder {
    pub(crate) fn new(ground: Ground) -> Self {
        Self {
            ground,
            hollow: None,
            fields: BTreeMap::new(),
            images: BTreeMap::new(),
            biomes: Vec::new(),
            rivers: None,
            rock: "stone".into(),
            sea_level: 0,
            seed: 0,
            iso: Iso::DEFAULT,
            materials: Materials::new(),
        }
    }

    /// Removes the voxels at which a condition holds. It may read `y`, `depth` and `noise3` too.
    #[must_use]
    pub fn with_hollow(self, condition: impl Into<String>) -> Self {
        Self { hollow: Some(condition.into()), ..self }
    }

    /// Gives a formula a name, by which the others can read it. Fields need no order.
    #[must_use]
    pub fn with_field(mut self, name: impl Into<String>, formula: impl Into<String>) -> Self {
        self.fields.insert(name.into(), formula.into());
        self
    }

    /// Gives an image a name, by which formulas can read it.
    #[must_use]
    pub fn with_image(mut self, name: impl Into<String>, image: Image) -> Self {
        self.images.insert(name.into(), image);
        self
    }

    /// Adds a biome after the earlier ones. Columns that none takes are bare rock, in a biome named `none`.
    /// A terrain with no biomes of its own has `ocean`, `mountains`, `beach` and `plains`.
    #[must_use]
    pub fn with_biome(mut self, biome: BiomeRule) -> Self {
        self.biomes.push(biome);
        self
    }

    /// Gives the land rivers and lakes.
    #[must_use]
    pub fn with_rivers(self, rivers: Rivers) -> Self {
        Self { rivers: Some(rivers), ..self }
    }

    /// Sets the material under every cover. The default is `stone`.
    #[must_use]
    pub fn with_rock(self, material: impl Into<String>) -> Self {
        Self { rock: material.into(), ..self }
    }

    /// Sets the highest voxel of the sea, which covers all lower ground. The default is 0.
    #[must_use]
    pub fn with_sea_level(self, sea_level: i32) -> Self {
        Self { sea_level, ..self }
    }

    /// Sets the seed. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the solid amount at the surface.
    #[must_use]
    pub fn with_iso(self, iso: Iso) -> Self {
        Self { iso, ..self }
    }

    /// Starts from a table whose ids the terrain keeps.
    #[must_use]
    pub fn with_materials(self, materials: Materials) -> Self {
        Self { materials, ..self }
    }

    /// The names and colours of its materials: those of the noise terrain, and then the rest by name.
    #[doc(hidden)]
    pub fn palette(&self) -> Result<Materials, MapError> {
        let covers = self.biomes.iter().flat_map(|biome| &biome.cover).map(|layer| &layer.0);
        let mut palette = Noise::palette();
        for name in covers.chain([&self.rock]).collect::<BTreeSet<_>>() {
            palette.intern(name, GREY)?;
        }
        Ok(palette)
    }

    /// Checks and compiles the definition.
    pub fn build(self) -> Result<Formula, FormulaError> {
        crate::compile::compile(self)
    }
}
