mod coding;
mod rules;
mod states;
mod tuned;

use map_format::Material;
use test_kit::Dice;

use crate::Rules;

/// Rules whose order lists the ids below `count` at random, with up to this many different priorities.
fn shuffled(rules: Rules, count: u32, priorities: u32, dice: &mut Dice) -> Rules {
    let mut ids: Vec<_> = (0..count).map(Material::from_bits).collect();
    ids.sort_by_cached_key(|_| dice.roll(u32::MAX));
    let priority = |id| (id, dice.roll(priorities) as i32 - priorities as i32 / 2);
    rules.with_order(ids.into_iter().map(priority)).unwrap()
}
