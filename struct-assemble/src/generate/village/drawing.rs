//! What the village's pieces are drawn with: dice, a palette, and boxes of voxels.
//!
//! Layer 0 of every piece takes the place of the ground's top voxel, so people walk in layer 1.

use std::ops::RangeInclusive;

use glam::IVec3;
use map_format::{Hash, Word, below};
use struct_model::{Facing, ModelError, Stamp, StampBuilder, Voxel};

use crate::generate::Edition;

macro_rules! palette {
    ($($stuff:ident $name:literal $color:literal,)*) => {
        /// What a voxel is made of.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Stuff {
            $($stuff,)*
            Air,
        }

        const PALETTE: &[(&str, u32)] = &[$(($name, $color)),*];
    };
}

palette! {
    Wood "wood" 0x705034,
    Planks "planks" 0xb48c5a,
    Cobble "cobble" 0x8a847e,
    Brick "brick" 0xc8baa0,
    Plaster "plaster" 0xf0e8d6,
    Ochre "ochre" 0xe6c88c,
    Barnwood "barnwood" 0x9c4434,
    Tiles "tiles" 0xb8543a,
    Slate "slate" 0x4a6288,
    Thatch "thatch" 0xc8a456,
    Shingles "shingles" 0x7c5a48,
    Glass "glass" 0x6c9cc0,
    Light "light" 0xffcc68,
    Cloth "cloth" 0xf4f0e8,
    Banner "banner" 0xc43c3c,
    Path "path" 0xc2a878,
    Paving "paving" 0xaaa296,
    Farmland "farmland" 0x6a4a30,
    Wheat "wheat" 0xe2c050,
    Greens "greens" 0x78b848,
    Lavender "lavender" 0x9678c8,
    Pumpkin "pumpkin" 0xe4842c,
    Leaves "leaves" 0x4e8634,
    Flower "flower" 0xe8688c,
    Water "water" 0x3a6fd0,
}

/// What a connector asks for, or offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Port {
    /// Where a piece joins the one that it grew from.
    Entry,
    /// The end from which a stretch of street goes on.
    Street,
    /// The end at which a bend or a junction follows.
    Link,
    /// A place at the side of a street, for a house or a field.
    Plot,
}

impl Port {
    /// The name of the markers that stand for it in a stamp, and of the pool that it grows from.
    pub(super) fn name(self) -> &'static str {
        ["entry", "streets", "links", "plots"][self as usize]
    }
}

/// A piece in the making.
pub(super) struct Drawing {
    pub(super) edition: Edition,
    builder: StampBuilder,
    voxels: Vec<Voxel>,
    hash: Hash,
    rolls: u32,
}

impl Drawing {
    /// Every piece names the whole palette, so that a world's material ids do not depend on its seed.
    pub(super) fn new(hash: Hash, edition: Edition) -> Result<Self, ModelError> {
        let (mut builder, mut voxels) = (Stamp::builder(), Vec::new());
        for &(name, color) in PALETTE {
            let [_, color @ ..] = color.to_be_bytes();
            let material = builder.material(name, color)?;
            voxels.push(match name {
                "water" => Voxel::liquid(material),
                _ => Voxel::forced(Word::dry(255, material)),
            });
        }
        voxels.push(Voxel::AIR);
        Ok(Self { edition, builder, voxels, hash, rolls: 0 })
    }

    pub(super) fn roll(&mut self, range: RangeInclusive<i32>) -> i32 {
        self.rolls += 1;
        let count = range.end() - range.start() + 1;
        range.start() + below(self.hash.draw(self.rolls), count as u32) as i32
    }

    pub(super) fn one_in(&mut self, count: i32) -> bool {
        self.roll(1..=count) == 1
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(0..=choices.len() as i32 - 1) as usize]
    }

    pub(super) fn set(&mut self, at: impl Into<IVec3>, stuff: Stuff) {
        self.builder.set(at, self.voxels[stuff as usize]);
    }

    /// Fills the box between two corners, which are both included and may come in any order.
    pub(super) fn fill(&mut self, a: impl Into<IVec3>, b: impl Into<IVec3>, stuff: Stuff) {
        let (a, b) = (a.into(), b.into());
        let (low, high) = (a.min(b), a.max(b));
        for (x, z) in columns(low.x..=high.x, low.z..=high.z) {
            (low.y..=high.y).for_each(|y| self.set([x, y, z], stuff));
        }
    }

    pub(super) fn is(&self, at: impl Into<IVec3>, stuff: Stuff) -> bool {
        self.builder.get(at) == Some(self.voxels[stuff as usize])
    }

    /// Whether nothing was drawn at a position, not even air.
    pub(super) fn is_blank(&self, at: impl Into<IVec3>) -> bool {
        self.builder.get(at).is_none()
    }

    pub(super) fn marker(&mut self, name: &str, at: impl Into<IVec3>, facing: Facing) {
        self.builder.marker(name, at, facing);
    }

    /// Adds a connector at walking height. Its column must lie on the side of the box that it faces.
    pub(super) fn port(&mut self, port: Port, [x, z]: [i32; 2], facing: Facing) {
        self.builder.include([x, 0, z]).marker(port.name(), [x, 1, z], facing);
    }

    /// A lantern on a post.
    pub(super) fn lamp(&mut self, x: i32, z: i32) {
        self.set([x, 0, z], Stuff::Cobble);
        self.fill([x, 1, z], [x, 3, z], Stuff::Wood);
        self.set([x, 4, z], Stuff::Light);
    }

    /// The piece, anchored at walking height over the drawing's own zero.
    pub(super) fn finish(mut self) -> Result<Stamp, ModelError> {
        self.builder.anchor(IVec3::Y).build()
    }
}

pub(super) fn columns(
    x: RangeInclusive<i32>,
    z: RangeInclusive<i32>,
) -> impl Iterator<Item = (i32, i32)> {
    x.flat_map(move |x| z.clone().map(move |z| (x, z)))
}
