//! What the dungeon's pieces share: a palette, dice, a sealed shell and one shape of door.

use glam::IVec3;
use map_format::{GridBox, Hash, Material, Word, below};
use struct_model::{Facing, ModelError, Stamp, StampBuilder, Voxel};

/// The marker, and the kind, of an ordinary connector.
pub(super) const DOOR: &str = "doorway";
/// The same for the lower end of a stair.
pub(super) const FOOT: &str = "stair foot";
pub(super) const SIDES: [Facing; 4] = [Facing::North, Facing::South, Facing::East, Facing::West];

/// A material's name and colour.
pub(super) type Swatch = (&'static str, [u8; 3]);

pub(super) const MASONRY: Swatch = ("masonry", [122, 122, 132]);
pub(super) const CRACKED: Swatch = ("cracked_masonry", [104, 104, 115]);
pub(super) const FLAGSTONE: Swatch = ("flagstone", [172, 160, 140]);
pub(super) const MOSS: Swatch = ("moss", [88, 120, 62]);

pub(super) fn solid(material: Material) -> Voxel {
    Voxel::forced(Word::dry(255, material))
}

/// Every piece names all of these, so that a world's ids do not depend on its seed.
#[derive(Clone, Copy)]
pub(super) struct Paints {
    pub(super) masonry: Voxel,
    pub(super) flagstone: Voxel,
    pub(super) marble: Voxel,
    pub(super) wood: Voxel,
    pub(super) planks: Voxel,
    pub(super) books: Voxel,
    pub(super) banner: Voxel,
    pub(super) gold: Voxel,
    pub(super) light: Voxel,
    pub(super) water: Voxel,
}

/// A piece in the making. Its anchor, at zero, is the first voxel over the middle of its floor.
pub(super) struct Chamber {
    builder: StampBuilder,
    pub(super) paints: Paints,
    /// The walls lie at plus and minus its X and Z, and the ceiling at its Y.
    pub(super) half: IVec3,
    hash: Hash,
    rolls: u32,
}

impl Chamber {
    pub(super) fn new(hash: Hash) -> Result<Self, ModelError> {
        let mut builder = Stamp::builder();
        builder.anchor(IVec3::ZERO);
        let water = Voxel::liquid(builder.material("water", [48, 128, 190])?);
        let mut paint = |(name, color): Swatch| builder.material(name, color).map(solid);
        let paints = Paints {
            masonry: paint(MASONRY)?,
            flagstone: paint(FLAGSTONE)?,
            marble: paint(("marble", [226, 222, 206]))?,
            wood: paint(("wood", [112, 80, 52]))?,
            planks: paint(("planks", [172, 128, 80]))?,
            books: paint(("books", [70, 96, 138]))?,
            banner: paint(("banner", [204, 48, 56]))?,
            gold: paint(("gold", [232, 184, 48]))?,
            light: paint(("light", [255, 204, 104]))?,
            water,
        };
        Ok(Self { builder, paints, half: IVec3::ZERO, hash, rolls: 0 })
    }

    /// A number from `low` to `high`.
    pub(super) fn roll(&mut self, low: i32, high: i32) -> i32 {
        self.rolls += 1;
        low + below(self.hash.draw(self.rolls), (high - low + 1) as u32) as i32
    }

    /// Fills the box between two corners, both included.
    pub(super) fn fill(&mut self, a: impl Into<IVec3>, b: impl Into<IVec3>, voxel: Voxel) {
        let (a, b) = (a.into(), b.into());
        for at in GridBox::from_corners(a.min(b), a.max(b) + 1).positions() {
            self.builder.set(at.to_vec(), voxel);
        }
    }

    /// Fills a box and its mirror images in X and in Z.
    pub(super) fn fill_four(&mut self, a: [i32; 3], b: [i32; 3], voxel: Voxel) {
        for flip in [[1, 1, 1], [-1, 1, 1], [1, 1, -1], [-1, 1, -1]].map(IVec3::from) {
            self.fill(IVec3::from(a) * flip, IVec3::from(b) * flip, voxel);
        }
    }

    pub(super) fn set(&mut self, at: impl Into<IVec3>, voxel: Voxel) {
        self.builder.set(at, voxel);
    }

    pub(super) fn mark(&mut self, name: &str, at: impl Into<IVec3>, facing: Facing) {
        self.builder.marker(name, at, facing);
    }

    /// A sealed, paved room whose first free layer is at `floor`.
    pub(super) fn shell(&mut self, half: impl Into<IVec3>, floor: i32) {
        let (half, paints) = (half.into(), self.paints);
        self.half = half;
        self.fill([-half.x, floor - 1, -half.z], half, paints.masonry);
        self.fill([1 - half.x, floor, 1 - half.z], half - 1, Voxel::AIR);
        self.fill(
            [1 - half.x, floor - 1, 1 - half.z],
            (half - 1).with_y(floor - 1),
            paints.flagstone,
        );
    }

    /// Opens an arch in the middle of a wall, with a connector of this kind at its foot.
    pub(super) fn arch(&mut self, kind: &str, side: Facing, floor: i32) {
        let foot = (side.to_vec() * self.half).with_y(floor);
        let across = side.to_vec().cross(IVec3::Y);
        self.fill(foot - across, foot + across + 2 * IVec3::Y, Voxel::AIR);
        self.set(foot + 3 * IVec3::Y, Voxel::AIR);
        self.fill(foot - across - IVec3::Y, foot + across - IVec3::Y, self.paints.flagstone);
        self.mark(kind, foot, side);
    }

    pub(super) fn doors(&mut self, sides: &[Facing]) {
        sides.iter().for_each(|&side| self.arch(DOOR, side, 0));
    }

    /// A light on a low stand, in each quarter of the room.
    pub(super) fn braziers(&mut self, x: i32, floor: i32, z: i32) {
        self.fill_four([x, floor, z], [x, floor, z], self.paints.marble);
        self.fill_four([x, floor + 1, z], [x, floor + 1, z], self.paints.light);
    }

    pub(super) fn chest(&mut self, at: [i32; 3], facing: Facing) {
        self.set(at, self.paints.planks);
        self.mark("chest", at, facing);
    }

    pub(super) fn build(self) -> Result<Stamp, ModelError> {
        self.builder.build()
    }
}
