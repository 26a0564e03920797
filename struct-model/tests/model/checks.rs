use map_format::{Iso, Word};
use struct_model::Check;

use crate::{STONE, WATER};

#[test]
fn every_word_passes_the_one_shorthand_that_describes_it() {
    let checks = [Check::solid([0; 3]), Check::liquid([0; 3]), Check::air([0; 3])];
    for iso in [1, 128, 255].map(|level| Iso::new(level).unwrap()) {
        for word in (0..=0xFFFF).map(Word::from_bits) {
            let (solid, liquid) = (word.is_solid(iso), word.is_liquid(iso));
            let passed = checks.each_ref().map(|check| check.passes(word, iso, None));
            assert_eq!(passed, [solid, liquid, !solid && !liquid], "{word:?} {iso:?}");
        }
    }
}

#[test]
fn ranges_and_materials_narrow_a_check() {
    let passing = |check: Check, material| -> Vec<u8> {
        (0..=255)
            .filter(|&s| check.passes(Word::flooded(s, STONE), Iso::DEFAULT, material))
            .collect()
    };
    assert_eq!(passing(Check::solid([0; 3]).with_solid(100..=129), None), [128, 129]);
    assert_eq!(passing(Check::new([0; 3]).with_liquid(5..=6), Some(STONE)), [249, 250]);
    assert_eq!(passing(Check::new([0; 3]), Some(WATER)), [0u8; 0]);
}
