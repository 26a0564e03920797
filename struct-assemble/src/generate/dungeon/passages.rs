//! The pieces that lead somewhere.

use glam::IVec3;
use map_format::Hash;
use struct_model::{
    Facing::{East, North, South},
    ModelError, Orientation, Rotate, Stamp, Voxel,
};

use super::chamber::{Chamber, DOOR, FOOT, SIDES, Swatch, solid};

/// How far the floor of the gatehouse's cellar lies below the ground.
const CELLAR: i32 = 22;

pub(super) fn corridor(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let half = c.roll(2, 6);
    c.shell([2, 4, half], 0);
    c.fill_four([1, 3, 0], [1, 3, half], c.paints.masonry);
    if half >= 3 {
        c.fill_four([2, 0, 0], [2, 1, 0], c.paints.marble);
        c.fill_four([2, 2, 0], [2, 2, 0], c.paints.light);
    }
    c.doors(&[North, South]);
    c.build()
}

pub(super) fn corner(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    c.shell([2, 4, 2], 0);
    c.set([-2, 2, 0], c.paints.light);
    c.doors(&[North, East]);
    c.build()
}

pub(super) fn crossing(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    c.shell([3, 5, 3], 0);
    c.fill_four([2, 0, 2], [2, 4, 2], c.paints.marble);
    c.set([0, -1, 0], c.paints.marble);
    c.set([0, 4, 0], c.paints.light);
    let doors = c.roll(3, 4) as usize;
    c.doors(&SIDES[..doors]);
    c.build()
}

/// A flight that falls by 7 towards the south.
pub(super) fn stairs(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    c.half = IVec3::new(2, 4, 5);
    for z in -5..=5 {
        let floor = -(z + 4).clamp(0, 7);
        // The ceiling is thick enough to seal each step against the next.
        c.fill([-2, (floor - 2).max(-8), z], [2, (floor + 5).min(4), z], c.paints.masonry);
        if z.abs() < 5 {
            c.fill([-1, floor - 1, z], [1, floor - 1, z], c.paints.flagstone);
            c.fill([-1, floor, z], [1, floor + 3, z], Voxel::AIR);
        }
    }
    c.fill_four([2, -2, 0], [2, -2, 0], c.paints.light);
    c.arch(DOOR, North, 0);
    c.arch(FOOT, South, -7);
    c.build()
}

pub(super) fn wall() -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(Hash::default())?;
    c.fill([-2, -1, 0], [2, 4, 0], c.paints.masonry);
    c.mark(DOOR, [0, 0, 0], North);
    c.build()
}

/// Dark boards in the shape of an arch, studded with metal.
pub(super) fn locked_door((name, color): Swatch) -> Result<Stamp, ModelError> {
    let mut door = Stamp::builder();
    let boards = solid(door.material("oak_door", [74, 48, 32])?);
    let metal = solid(door.material(name, color)?);
    for (x, y) in (-1..=1).flat_map(|x| (0..=2).map(move |y| (x, y))).chain([(0, 3)]) {
        door.set([x, y, 0], if (x + y) % 2 == 0 { boards } else { metal });
    }
    door.anchor(IVec3::ZERO).marker(DOOR, [0, 0, 0], North).build()
}

/// A small keep in a paved court, over a shaft with a winding stair, over a cellar with four doors.
pub(super) fn gatehouse(hash: Hash) -> Result<Stamp, ModelError> {
    let mut c = Chamber::new(hash)?;
    let (paints, roof) = (c.paints, c.roll(6, 8));
    c.shell([7, 6 - CELLAR, 7], -CELLAR);
    c.braziers(6, -CELLAR, 6);
    SIDES.iter().for_each(|&side| c.arch(FOOT, side, -CELLAR));

    c.fill([-7, -1, -7], [7, -1, 7], paints.masonry);
    c.fill([-6, -1, -6], [6, -1, 6], paints.flagstone);
    c.fill([-4, 6 - CELLAR, -4], [4, roof, 4], paints.masonry);
    c.fill([-3, 6 - CELLAR, -3], [3, roof - 1, 3], Voxel::AIR);
    c.fill([-1, -CELLAR, -1], [1, roof - 1, 1], paints.masonry);
    winding_stair(&mut c);

    c.fill_four([4, 0, 4], [4, roof + 2, 4], paints.marble);
    c.fill_four([4, roof + 3, 4], [4, roof + 3, 4], paints.light);
    for along in [0, 2] {
        c.fill_four([along, roof + 1, 4], [along, roof + 1, 4], paints.masonry);
        c.fill_four([4, roof + 1, along], [4, roof + 1, along], paints.masonry);
    }
    c.fill_four([5, roof - 4, 0], [5, roof - 1, 0], paints.banner);
    c.fill_four([7, 0, 7], [7, 0, 7], paints.masonry);
    c.braziers(7, 1, 7);
    c.fill([-2, 0, 4], [2, 3, 5], paints.marble);
    c.fill([-1, 4, 4], [1, 4, 5], paints.marble);
    c.fill([-1, 0, 4], [1, 2, 5], Voxel::AIR);
    c.fill([0, 3, 4], [0, 3, 5], Voxel::AIR);
    c.mark("door", [0, 0, 5], South);
    c.build()
}

/// Steps two wide around the shaft's pillar. Each side has three, and then a landing in the corner.
fn winding_stair(c: &mut Chamber) {
    let turns: Vec<Orientation> = Rotate::Yaw.orientations(false).collect();
    for step in 0..CELLAR + 2 {
        let turn = turns[step as usize / 4 % 4];
        // The three steps behind the door are level with the court.
        let y = -1 - (step - 2).max(0);
        let along = step % 4 - 1;
        let far = if along == 2 { 3 } else { along };
        let [a, b] = [[along, y, 2], [far, y, 3]].map(|at| turn.turn_offset(at.into()));
        c.fill(a - IVec3::Y, b, c.paints.masonry);
        c.fill(a, b, c.paints.flagstone);
        if along == 0 {
            c.set(turn.turn_offset([0, y + 3, 1].into()), c.paints.light);
        }
    }
}
