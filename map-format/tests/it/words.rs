use map_format::{Iso, MapError, Material, Materials, Word};

#[test]
fn fields_lie_in_their_bits() {
    let word = Word::new(0x12, 0x34, Material::new(0x5678).unwrap());
    assert_eq!((word.bits(), word.with_flag(true).bits()), (0x5678_3412, 0xD678_3412));
    let full = Word::from_bits(u32::MAX);
    assert_eq!(
        (full.density(), full.viscosity(), full.material(), full.flag()),
        (255, 255, Material::MAX, true)
    );
    assert_eq!(full.with_flag(false).bits(), 0x7FFF_FFFF);
    assert_eq!(full.with_material(Material::AIR).bits(), 0x8000_FFFF);
}

#[test]
fn the_solid_amount_is_rounded_to_the_nearest() {
    for word in (0..=0xFFFF).map(Word::from_bits) {
        let exact = f64::from(word.density()) * f64::from(word.viscosity()) / 255.0;
        assert_eq!(f64::from(word.solid()), exact.round());
        assert_eq!(word.solid() + word.liquid(), word.density());
    }
}

#[test]
fn dry_and_flooded_words_keep_their_solid_amount() {
    for solid in 0..=255 {
        let (dry, wet) = (Word::dry(solid, Material::MAX), Word::flooded(solid, Material::MAX));
        assert_eq!(
            [dry.solid(), dry.liquid(), wet.solid(), wet.liquid()],
            [solid, 0, solid, 255 - solid]
        );
        assert_eq!([dry, wet].map(|word| word.is_solid(Iso::DEFAULT)), [solid >= 128; 2]);
        assert_eq!([dry, wet].map(|word| word.is_liquid(Iso::DEFAULT)), [false, solid < 128]);
    }
}

#[test]
fn values_that_do_not_fit_are_errors() {
    assert_eq!(Material::new(0x8000), Err(MapError::MaterialId(0x8000)));
    assert_eq!([Iso::new(0), Iso::new(256)], [Err(MapError::Iso(0)), Err(MapError::Iso(256))]);
}

#[test]
fn names_take_the_lowest_free_ids_until_none_is_left() {
    let mut table = Materials::new();
    table.insert(Material::from_bits(2), "chosen", [2; 3]).unwrap();
    let ids = ["a", "b", "a", "air"].map(|name| table.intern(name, [7; 3]).unwrap().id());
    assert_eq!(ids, [1, 3, 1, 0]);
    assert_eq!(table.insert(Material::MAX, "a", [0; 3]), Err(MapError::MaterialName("a".into())));
    for id in 4..=Material::MAX.id() {
        assert_eq!(table.intern(&id.to_string(), [0; 3]).unwrap().id(), id);
    }
    assert_eq!(table.intern("one more", [0; 3]), Err(MapError::MaterialsFull));
}
