use std::fmt;

/// A file format that can be imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// MagicaVoxel.
    Vox,
    /// Luanti schematic.
    Mts,
    /// Sponge schematic.
    Schem,
    /// Minecraft structure.
    Nbt,
    /// Litematica schematic.
    Litematic,
}

impl Format {
    /// The usual extension, which is also the name of the format's Cargo feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vox => "vox",
            Self::Mts => "mts",
            Self::Schem => "schem",
            Self::Nbt => "nbt",
            Self::Litematic => "litematic",
        }
    }

    pub(super) fn is_minecraft(self) -> bool {
        matches!(self, Self::Schem | Self::Nbt | Self::Litematic)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
