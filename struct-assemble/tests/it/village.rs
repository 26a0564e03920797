//! The built-in village keeps what its documentation says.

use struct_assemble::generate::{PieceGenerator, Village};
use terrain_field::Noise;

use super::*;

fn assert_complete(layout: &PieceLayout, houses: std::ops::RangeInclusive<usize>) {
    assert!(houses.contains(&count(layout, "house")), "{} houses", count(layout, "house"));
    assert_eq!((count(layout, "square"), count(layout, "chapel")), (1, 1));
    assert!(count(layout, "field") >= 2);
}

#[test]
fn every_size_of_village_grows_on_flat_ground() {
    for (least, most) in [(0, 0), (1, 1), (4, 6), (8, 24), (60, 60), (200, 200)] {
        let village = Village::new().with_houses(least..=most).assembly(Hash::new(1)).unwrap();
        let layouts = layouts(&village, 8);
        assert_eq!(layouts.len(), 8, "{least} to {most} houses");
        layouts.iter().for_each(|layout| assert_complete(layout, least as usize..=most as usize));
    }
}

#[test]
fn on_hills_each_door_opens_on_its_street() {
    let village = assembler(&Village::new().assembly(Hash::new(2)).unwrap());
    let terrain = Noise::builder().with_seed(3).build().unwrap();
    let (mut sites, mut villages) = (0, 0);
    for site in (0..200).step_by(test_kit::effort(3, 1)) {
        let (x, z) = (site % 20 * 300, site / 20 * 300);
        let column = terrain.column(x, z);
        if column.water() > column.soil() {
            continue;
        }
        sites += 1;
        let (hash, anchor) = (Hash::new(site as u64), GridPos::new(x, column.soil() + 1, z));
        let Ok(layout) = village.assemble(&terrain, hash, anchor, Orientation::IDENTITY) else {
            continue;
        };
        villages += 1;
        assert_complete(&layout, 8..=24);
        for house in layout.pieces().iter().filter(|piece| piece.name() == "house") {
            let street = &layout.pieces()[house.parent().unwrap()];
            let stamp = &house.piece().parts()[0].structure().variants()[house.variant()];
            let gate = stamp.markers().iter().find(|marker| marker.name() == "entry").unwrap();
            let step = gate.at() - stamp.anchor() + gate.facing().to_vec();
            let step = house.anchor() + house.orientation().turn_offset(step);
            let columns = street.bounds().grown(IVec3::Y * 999, IVec3::Y * 999);
            assert!(street.name() == "street" && columns.contains(step));
            assert_eq!(house.ground().unwrap().1, terrain.column(step.x, step.z).soil());
        }
    }
    assert!(villages * 3 > sites, "{villages} villages on {sites} dry sites");
}
