//! The pieces that are worth the way. Each keeps the ways between its doors free.

use map_format::Hash;
use struct_model::{
    Facing::{East, North, South, West},
    ModelError, Stamp, Voxel,
};

use super::chamber::{Chamber, SIDES};

/// Two rows of pillars around an inlaid floor.
pub(super) fn hall(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, x, z) = (c.paints, c.roll(5, 7), 5 + 3 * c.roll(0, 1));
    c.shell([x, 7, z], 0);
    for row in (2..z - 1).step_by(3) {
        c.fill_four([x - 3, 0, row], [x - 3, 6, row], paints.marble);
        c.fill_four([0, 6, row], [x - 1, 6, row], paints.wood);
    }
    c.fill_four([0, -1, 0], [0, -1, z - 1], paints.marble);
    c.fill_four([0, -1, 0], [x - 1, -1, 0], paints.marble);
    c.fill_four([0, -1, 0], [1, -1, 1], paints.marble);
    c.set([0, -1, 0], paints.banner);
    c.braziers(x - 1, 0, z - 1);
    c.mark("spawn", [0, 0, 0], North);
    c.doors(&SIDES);
    c.build()
}

/// Tombs on both sides of an aisle.
pub(super) fn crypt(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, z) = (c.paints, 4 + 2 * c.roll(0, 2));
    c.shell([6, 5, z], 0);
    for row in (2..z).step_by(2) {
        c.fill_four([2, 0, row], [4, 0, row], paints.marble);
        c.fill_four([5, 0, row], [5, 1, row], paints.masonry);
    }
    c.fill_four([5, 2, 2], [5, 2, 2], paints.light);
    c.chest([5, 0, z - 1], West);
    c.mark("spawn", [0, 0, 0], North);
    let doors = c.roll(2, 3) as usize;
    c.doors(&SIDES[..doors]);
    c.build()
}

/// Shelves along the walls, and reading tables on a floor of planks.
pub(super) fn library(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, x, z) = (c.paints, c.roll(6, 7), c.roll(6, 7));
    c.shell([x, 6, z], 0);
    c.fill_four([0, -1, 0], [x - 1, -1, z - 1], paints.planks);
    c.fill_four([0, -1, 0], [0, -1, z - 1], paints.banner);
    for (y, shelf) in (0..5).zip([paints.wood, paints.books].into_iter().cycle()) {
        c.fill_four([x - 1, y, 2], [x - 1, y, z - 1], shelf);
        c.fill_four([2, y, z - 1], [x - 1, y, z - 1], shelf);
    }
    c.fill_four([2, 0, 2], [3, 0, 3], paints.wood);
    c.fill_four([3, 1, 3], [3, 1, 3], paints.light);
    c.chest([1 - x, 0, 0], East);
    c.doors(&[North, South, East]);
    c.build()
}

/// Four pools between two causeways.
pub(super) fn cistern(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, x, z) = (c.paints, c.roll(6, 8), c.roll(6, 8));
    c.shell([x, 6, z], 0);
    c.fill([-x, -3, -z], [x, -2, z], paints.masonry);
    c.fill_four([2, -2, 2], [x - 1, -1, z - 1], paints.water);
    let (pillar_x, pillar_z) = (x / 2 + 1, z / 2 + 1);
    c.fill_four([pillar_x, -2, pillar_z], [pillar_x, 5, pillar_z], paints.marble);
    c.fill_four([pillar_x, 2, pillar_z], [pillar_x, 2, pillar_z], paints.light);
    c.doors(&SIDES);
    c.build()
}

/// Heaps of gold, and two chests.
pub(super) fn treasury(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let paints = c.paints;
    c.shell([5, 5, 5], 0);
    c.fill_four([0, -1, 0], [4, -1, 4], paints.marble);
    for (x, z) in (-4..=4_i32).flat_map(|x| (0..=4).map(move |z| (x, z))) {
        let height = (x.abs() + z + c.roll(-1, 1) - 3) / 2;
        if height > 0 && x.abs() > 1 {
            c.fill([x, 0, z], [x, height - 1, z], paints.gold);
        }
    }
    c.chest([-1, 0, 4], North);
    c.chest([1, 0, 4], North);
    c.fill([0, -1, -4], [0, -1, 4], paints.banner);
    for x in [-4, 4] {
        c.set([x, 0, -4], paints.marble);
        c.set([x, 1, -4], paints.light);
    }
    c.doors(&[North]);
    c.build()
}

/// A carpet between pillars, up three steps to a throne.
pub(super) fn throne_room(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, x) = (c.paints, c.roll(9, 10));
    c.shell([x, 11, 13], 0);
    for step in 0..3 {
        c.fill_four([x - 3 + step, 10 - step, 0], [x - 1, 10, 12], paints.masonry);
    }
    for row in [2, 6, 10] {
        c.fill_four([6, 0, row], [6, 10, row], paints.marble);
        c.fill_four([5, 0, row], [5, 0, row], paints.marble);
        c.fill_four([5, 1, row], [5, 1, row], paints.light);
        c.fill_four([x - 1, 2, row - 2], [x - 1, 6, row - 2], paints.banner);
    }
    c.fill([-1, -1, -12], [1, -1, 6], paints.banner);
    for step in 0..3 {
        c.fill([step - 4, step, 7 + step], [4 - step, step, 12], paints.marble);
        c.fill([-1, step, 7 + step], [1, step, 10], paints.banner);
    }
    c.fill([-1, 3, 11], [1, 4, 12], paints.gold);
    c.set([0, 4, 11], Voxel::AIR);
    c.fill([-1, 5, 12], [1, 5, 12], paints.gold);
    c.set([0, 6, 12], paints.gold);
    c.chest([-4, 1, 12], North);
    c.chest([4, 1, 12], North);
    c.mark("boss", [0, 0, 3], North);
    c.doors(&[North]);
    c.build()
}
