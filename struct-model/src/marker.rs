use glam::IVec3;

use crate::MarkerData;

/// One of the six axis directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Facing {
    /// +X.
    East,
    /// −X.
    West,
    /// +Y.
    Up,
    /// −Y.
    Down,
    /// +Z.
    South,
    /// −Z.
    North,
}

impl Facing {
    /// All six, in the order of declaration.
    pub const ALL: [Self; 6] =
        [Self::East, Self::West, Self::Up, Self::Down, Self::South, Self::North];

    /// The unit vector.
    pub fn to_vec(self) -> IVec3 {
        IVec3::AXES[self as usize / 2] * (1 - 2 * (self as i32 % 2))
    }

    /// The name in lower case, such as `north`.
    pub fn name(self) -> &'static str {
        ["east", "west", "up", "down", "south", "north"][self as usize]
    }

    /// The direction with this [name](Facing::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|facing| facing.name() == name)
    }
}

/// A named point in a stamp, such as a chest or a spawn point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marker {
    pub(crate) name: String,
    pub(crate) at: IVec3,
    pub(crate) facing: Facing,
    pub(crate) data: MarkerData,
}

impl Marker {
    /// A marker that no stamp holds.
    #[doc(hidden)]
    pub fn new(name: &str, at: IVec3, facing: Facing, data: MarkerData) -> Self {
        Self { name: name.to_owned(), at, facing, data }
    }

    /// What it marks.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is, from the stamp's lowest corner. It always lies within the stamp's box.
    pub fn at(&self) -> IVec3 {
        self.at
    }

    /// Which way it looks.
    pub fn facing(&self) -> Facing {
        self.facing
    }

    /// What it carries, such as a chest's loot table.
    pub fn data(&self) -> &MarkerData {
        &self.data
    }
}
