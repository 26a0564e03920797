use std::collections::BTreeSet;

use map_format::{Iso, Material, Word};
use struct_model::Voxel;
use test_kit::Dice;

use super::shuffled;
use crate::{
    Blend, PlaceError, Rules,
    coding::Coding,
    resolve::{combine, key_of, weigh},
};

fn key(dice: &mut Dice, ids: u32) -> u32 {
    let material = Material::from_bits(dice.roll(ids));
    let [first, second] = [0; 2].map(|_| {
        let any = dice.roll(256) as u8;
        dice.pick(&[0, 1, 254, 255, 255, any, any])
    });
    let voxels = [
        Voxel::blended(first, material),
        Voxel::forced(Word::dry(first, material)),
        Voxel::forced(Word::flooded(first, material)),
        Voxel::forced(Word::new(first, second, material)),
        Voxel::CARVE,
    ];
    key_of(dice.pick(&voxels).word())
}

#[test]
fn the_greater_coded_key_is_the_stronger_voxel() {
    let mut forms = BTreeSet::new();
    for case in 0..24 {
        let dice = &mut Dice::new(case);
        let (count, priorities) = [(9, 1), (9, 4), (900, 3), (9000, 127)][case as usize % 4];
        let blend = if case % 3 == 0 { Blend::ChannelMax } else { Blend::Strongest };
        let rules = Rules::new().with_blend(blend).with_iso(Iso::new(1 + dice.roll(255)).unwrap());
        let rules = shuffled(rules, count, priorities, dice);
        for coding in Coding::all(rules.0) {
            for _ in 0..2000 {
                // Some ids lie beyond those that the order lists.
                let ids = dice.pick(&[count, count + 3, 1 << 15]);
                let [a, b] = [key(dice, ids), key(dice, ids)];
                if coding.holds_key(a) && coding.holds_key(b) {
                    let greater = combine(blend, coding.encode(a), coding.encode(b));
                    assert_eq!(
                        coding.decode(greater),
                        weigh(rules.0, a, b),
                        "{a:x} {b:x} {coding:?}"
                    );
                    forms.insert((coding.is_direct(), coding.is_narrow));
                }
            }
        }
    }
    assert_eq!(forms.len(), 3);
}

#[test]
fn equal_orders_make_equal_rules_and_priorities_have_a_limit() {
    let rules = |seed| shuffled(Rules::new(), 50, 5, &mut Dice::new(seed));
    assert_eq!(rules(1), rules(1));
    assert_ne!(rules(1), rules(2));
    let each =
        |count| Rules::new().with_order((1..=count).map(|i| (Material::from_bits(i), i as i32)));
    assert!(each(126).is_ok());
    assert_eq!(each(127), Err(PlaceError::TooManyPriorities(128)));
}
