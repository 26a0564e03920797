//! What a voxel is to a walker.

use map_format::{Iso, MaterialInfo, Materials, Word};

/// A block that fills no more of its voxel than this, in 4,096ths, is a plant, a torch or a carpet.
const SLIGHT: u32 = 640;

/// What a voxel is to a walker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Passage {
    /// Air, or something slight such as a flower.
    Open,
    /// It is in the way, and can be stood on. Slabs and stairs count as whole blocks.
    Solid,
    /// It is in the way, and cannot be stood on: a fence, a pane, or a voxel that is not known.
    Barrier,
    /// A door or a gate, which the walker opens.
    Door,
    /// A trapdoor, which can be stood on or climbed through.
    Hatch,
    /// A ladder or a vine.
    Ladder,
    /// Water or lava.
    Liquid,
}

impl Passage {
    /// In the order of declaration.
    pub(crate) const ALL: [Self; 7] = [
        Self::Open,
        Self::Solid,
        Self::Barrier,
        Self::Door,
        Self::Hatch,
        Self::Ladder,
        Self::Liquid,
    ];

    /// That of a solid voxel of a material, told by its name and its shape.
    pub fn of(material: &MaterialInfo) -> Self {
        let name = material.block().name().rsplit(':').next().unwrap_or_default();
        let has = |wanted: &[&str]| name.split('_').any(|word| wanted.contains(&word));
        let shape = material.shape();
        let volume = shape.boxes().iter().map(|part| {
            (0..3).map(|axis| u32::from(part.max()[axis] - part.min()[axis])).product::<u32>()
        });
        // A torch on a wall has the word too, but not at the end.
        let is_wall = name.ends_with("wall") && !has(&["sign", "torch"])
            || material.block().name().starts_with("walls:");
        match () {
            () if has(&["trapdoor"]) => Self::Hatch,
            () if has(&["door", "gate"]) => Self::Door,
            () if has(&["ladder", "vine", "vines", "scaffolding"]) => Self::Ladder,
            () if shape.is_cube() || name == "barrier" => Self::Solid,
            () if is_wall || has(&["fence", "pane", "bars", "bar"]) => Self::Barrier,
            () if volume.sum::<u32>() <= SLIGHT => Self::Open,
            () => Self::Solid,
        }
    }

    /// Whether a walker's body can be in it.
    #[inline]
    pub fn admits(self) -> bool {
        matches!(self, Self::Open | Self::Door | Self::Hatch | Self::Ladder)
    }

    /// Whether a walker can stand on it.
    #[inline]
    pub fn carries(self) -> bool {
        matches!(self, Self::Solid | Self::Hatch | Self::Ladder)
    }
}

/// Reads the words of one world.
#[derive(Clone, Debug)]
pub struct Walker {
    /// By material id.
    passages: Vec<Passage>,
    iso: Iso,
}

impl Walker {
    /// One that knows these materials. Any other is a whole block.
    pub fn new(materials: &Materials, iso: Iso) -> Self {
        let ids = || materials.iter().map(MaterialInfo::id);
        let mut passages =
            vec![Passage::Solid; ids().max().map_or(0, |id| usize::from(id.id()) + 1)];
        for row in ids().filter_map(|id| materials.get(id)) {
            passages[usize::from(row.id().id())] = Passage::of(row);
        }
        Self { passages, iso }
    }

    /// What a word is to it.
    #[inline]
    pub fn passage(&self, word: Word) -> Passage {
        if word.density() < self.iso.level() {
            Passage::Open
        } else if !word.is_solid(self.iso) {
            Passage::Liquid
        } else {
            *self.passages.get(usize::from(word.material().id())).unwrap_or(&Passage::Solid)
        }
    }
}
