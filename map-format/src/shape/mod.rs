//! How a material looks, guessed from its block's name and properties.

mod luanti;
mod minecraft;
mod parts;

use glam::IVec3;
#[doc(hidden)]
pub use luanti::FACEDIRS;

use crate::BlockState;

/// A hint for drawing a material: the boxes that it fills within its voxel, and how much light it stops.
///
/// It follows from the material's name, and never bears on generation. Minecraft's and Luanti's usual
/// blocks are known, with those of mods that are named alike. Any other material is an opaque cube.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    boxes: Vec<ShapeBox>,
    opacity: u8,
}

/// A box within a voxel, in sixteenths from the voxel's lowest corner, on the world's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeBox {
    min: [u8; 3],
    max: [u8; 3],
}

impl Shape {
    /// The shape of a block state. A name without a namespace, such as a terrain's `grass`, is a cube.
    pub fn of(state: &BlockState) -> Self {
        let Some((namespace, name)) = state.name().split_once(':') else {
            return Self { boxes: vec![ShapeBox::CUBE], opacity: u8::MAX };
        };
        let block = Named { namespace, name, state };
        let boxes = luanti::boxes(block).or_else(|| minecraft::boxes(block));
        Self { boxes: boxes.unwrap_or_else(|| vec![ShapeBox::CUBE]), opacity: opacity(block) }
    }

    /// The boxes, which may overlap. An invisible block, such as a barrier, has none.
    pub fn boxes(&self) -> &[ShapeBox] {
        &self.boxes
    }

    /// Whether it fills its voxel.
    pub fn is_cube(&self) -> bool {
        self.boxes == [ShapeBox::CUBE]
    }

    /// How much of what lies behind it is hidden: 255 for most materials, and less for glass and ice.
    /// Liquid is told by a voxel's word, and not here.
    pub fn opacity(&self) -> u8 {
        self.opacity
    }

    /// Whether it is an opaque cube, and so hides the faces of its neighbours.
    pub fn is_opaque_cube(&self) -> bool {
        self.is_cube() && self.opacity == u8::MAX
    }
}

impl ShapeBox {
    /// The length of a voxel's side.
    pub const SIDE: u8 = 16;
    const CUBE: Self = Self { min: [0; 3], max: [Self::SIDE; 3] };

    /// The lowest corner.
    pub fn min(self) -> [u8; 3] {
        self.min
    }

    /// The highest corner, which is above the lowest on every axis and at most [`ShapeBox::SIDE`].
    pub fn max(self) -> [u8; 3] {
        self.max
    }

    /// The box after its block, which stood upright and faced north, is turned to these directions.
    fn turned(self, top: IVec3, front: IVec3) -> Self {
        let half = i32::from(Self::SIDE / 2);
        let [a, b] = [self.min, self.max].map(|corner| {
            let [x, y, z] = corner.map(|c| i32::from(c) - half);
            front.cross(top) * x + top * y - front * z + half
        });
        let [min, max] = [a.min(b), a.max(b)].map(|corner| corner.to_array().map(|c| c as u8));
        Self { min, max }
    }
}

/// A state with its name taken apart.
#[derive(Clone, Copy)]
struct Named<'a> {
    namespace: &'a str,
    name: &'a str,
    state: &'a BlockState,
}

impl<'a> Named<'a> {
    /// Whether the name ends in one of `endings`, which are whole words apart by spaces.
    fn ends(self, endings: &str) -> bool {
        let at_word = |start: &str| start.is_empty() || start.ends_with('_');
        endings.split(' ').any(|ending| self.name.strip_suffix(ending).is_some_and(at_word))
    }

    /// Whether one of `words`, which are apart by spaces, is a word of the name.
    fn has(self, words: &str) -> bool {
        self.name.split('_').any(|word| words.split(' ').any(|other| other == word))
    }

    fn get(self, key: &str) -> Option<&'a str> {
        self.state.property(key)
    }

    fn is(self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }
}

fn opacity(block: Named) -> u8 {
    if block.has("stained tinted") && block.has("glass") {
        150
    } else if block.has("glass") || block.namespace == "xpanes" && block.has("pane") {
        70
    } else if matches!(block.name, "ice" | "frosted_ice" | "slime_block" | "honey_block") {
        190
    } else if block.ends("cobweb nether_portal") {
        120
    } else {
        u8::MAX
    }
}
