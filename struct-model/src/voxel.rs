use map_format::{Chance, Material, Word};

/// One voxel of a stamp. A position without one is *skipped*: the world there stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Voxel {
    /// The flag forces. A forced density of 0 is air with viscosity 255, and carves with viscosity 0.
    pub(crate) word: Word,
    /// The chance of appearing, out of 256.
    pub(crate) odds: u16,
}

/// What a [`Voxel`] does to the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VoxelKind {
    /// Raises the solid amount, and leaves the rest of the voxel as it is.
    Blended(u8, Material),
    /// Replaces the whole word.
    Forced(Word),
    /// Forced air that removes only solid, so that water fills the space.
    Carve,
}

impl Voxel {
    /// Forced dry air, which keeps a room empty even under water.
    pub const AIR: Self = Self::certain(Word::AIR.with_flag(true));
    /// Forced air that removes only solid.
    pub const CARVE: Self = Self::certain(Word::new(0, 0, Material::AIR).with_flag(true));
    pub(crate) const SKIPPED: Self = Self { word: Word::AIR, odds: 0 };

    const fn certain(word: Word) -> Self {
        Self { word, odds: 256 }
    }

    /// A blended voxel. A solid amount of 0 does nothing, so a stamp skips it.
    pub const fn blended(solid: u8, material: Material) -> Self {
        Self::certain(Word::dry(solid, material))
    }

    /// A fully solid blended voxel.
    pub const fn solid(material: Material) -> Self {
        Self::blended(255, material)
    }

    /// A forced voxel. Any word of density 0 gives [`Voxel::AIR`].
    pub const fn forced(word: Word) -> Self {
        if word.density() == 0 { Self::AIR } else { Self::certain(word.with_flag(true)) }
    }

    /// A voxel full of liquid. Only forced voxels can hold any.
    pub const fn liquid(material: Material) -> Self {
        Self::forced(Word::flooded(0, material))
    }

    /// The same voxel with a chance of appearing, to the nearest 1/256. A chance above 0 stays above 0.
    #[must_use]
    pub const fn with_chance(self, chance: Chance) -> Self {
        let odds = ((chance.threshold() + (1 << 22)) >> 23) as u16;
        Self { odds: if odds == 0 && chance.threshold() > 0 { 1 } else { odds }, ..self }
    }

    /// The same voxel of another material. Air and carving have none, and stay as they are.
    #[must_use]
    pub const fn with_material(self, material: Material) -> Self {
        if self.word.density() == 0 {
            return self;
        }
        Self { word: self.word.with_material(material), ..self }
    }

    /// The chance of appearing.
    pub const fn chance(self) -> Chance {
        Chance::ratio(self.odds as u32, 256)
    }

    /// What the voxel does.
    pub const fn kind(self) -> VoxelKind {
        if !self.word.flag() {
            VoxelKind::Blended(self.word.density(), self.word.material())
        } else if self.word.bits() == Self::CARVE.word.bits() {
            VoxelKind::Carve
        } else {
            VoxelKind::Forced(self.word.with_flag(false))
        }
    }

    /// The voxel as a word, whose flag is set if it is forced or carves.
    pub const fn word(self) -> Word {
        self.word
    }

    pub(crate) const fn is_skipped(self) -> bool {
        self.odds == 0 || (self.word.density() == 0 && !self.word.flag())
    }
}
