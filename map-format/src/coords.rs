use std::{fmt, ops::Add};

use glam::{IVec3, UVec3};

/// Grid coordinates run from `-WORLD_LIMIT` to `WORLD_LIMIT`, both included.
pub const WORLD_LIMIT: i32 = 1 << 30;

macro_rules! position {
    ($(#[$doc:meta])* $name:ident, $scalar:ty, $vector:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name {
            /// East.
            pub x: $scalar,
            /// Up.
            pub y: $scalar,
            /// South.
            pub z: $scalar,
        }

        impl $name {
            /// The position with these coordinates.
            #[inline]
            pub const fn new(x: $scalar, y: $scalar, z: $scalar) -> Self {
                Self { x, y, z }
            }

            /// The coordinates as a vector, for arithmetic.
            #[inline]
            pub const fn to_vec(self) -> $vector {
                <$vector>::new(self.x, self.y, self.z)
            }

            /// The coordinates as `[x, y, z]`.
            #[inline]
            pub const fn to_array(self) -> [$scalar; 3] {
                [self.x, self.y, self.z]
            }
        }

        impl From<$vector> for $name {
            #[inline]
            fn from(v: $vector) -> Self {
                Self::new(v.x, v.y, v.z)
            }
        }

        impl From<[$scalar; 3]> for $name {
            #[inline]
            fn from([x, y, z]: [$scalar; 3]) -> Self {
                Self::new(x, y, z)
            }
        }

        impl Add<$vector> for $name {
            type Output = Self;

            #[inline]
            fn add(self, offset: $vector) -> Self {
                (self.to_vec() + offset).into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{},{},{}", self.x, self.y, self.z)
            }
        }
    };
}

position!(
    /// A voxel of the endless world, at full detail.
    GridPos, i32, IVec3
);
position!(
    /// A chunk: a grid position divided by the chunk size, rounded down.
    ChunkPos, i32, IVec3
);
position!(
    /// A sample of one map, counted from its lowest corner in steps of its detail level.
    MapPos, u32, UVec3
);
