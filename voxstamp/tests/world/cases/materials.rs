//! Random rules about materials: ties, priorities, fixed ids and `replace`.

use voxstamp::{Material, Structure, Version, WorldBuilder};

use super::Dice;

/// The materials of every random stamp. The last one turns, in a stamp that has states.
pub(crate) const NAMES: [&str; 4] = ["red", "blue", "stone", "mod:oak_log[axis=x]"];

pub(crate) fn with_replace(structure: Structure, dice: &mut Dice) -> Structure {
    structure
        .with_replace(dice.pick(&[&["stone"][..], &["dirt", "grass", "stone"]]).iter().copied())
}

pub(crate) fn with_priorities(world: WorldBuilder, dice: &mut Dice) -> WorldBuilder {
    NAMES[..3].iter().fold(world, |world, name| world.with_material_priority(*name, dice.offset(1)))
}

/// Gives some materials ids at random. High ones leave a key no room for the id.
pub(crate) fn with_ids(world: WorldBuilder, dice: &mut Dice) -> WorldBuilder {
    let step = dice.pick(&[1, 2000]);
    let mut ids: Vec<_> = (1..16).map(|id| Material::from_bits(id * step)).collect();
    ids.sort_by_cached_key(|_| dice.roll(1000));
    let names = NAMES.into_iter().chain(["grass", "water"]);
    names.zip(ids).fold(world, |world, (name, id)| world.with_material_id(name, id))
}

pub(crate) fn with_ties(world: WorldBuilder, dice: &mut Dice) -> WorldBuilder {
    let world = world.with_version(dice.pick(&[Version::V1, Version::V2]));
    let world = dice.maybe(2, world, with_priorities);
    dice.maybe(2, world, with_ids)
}
