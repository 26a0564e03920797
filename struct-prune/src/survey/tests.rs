//! What is kept for later questions changes no answer.

use map_format::{GridBox, Hash, Lod, below};
use struct_model::{Form, Level, Stamp, Structure, Voxel};
use struct_plan::Grid;
use terrain_field::Noise;

use super::{Need, Survey, SurveyCache, Surveyor};
use crate::{Entry, Layer, Pruner, Query};

fn town() -> (Noise, Pruner) {
    let block = |size: [u32; 3]| {
        let mut stamp = Stamp::builder();
        let voxel = Voxel::solid(stamp.material("brick", [0; 3]).unwrap());
        Structure::from(stamp.cuboid([0; 3], size, voxel, Form::Blocky).unwrap().build().unwrap())
    };
    let terrain = Noise::builder().with_seed(3).with_mountains(0).build().unwrap();
    let wet = |name| Entry::new(name).with_water_depth(0..=999);
    let pruner = (Pruner::builder(1).with_terrain(&terrain))
        .with_structure("hall", block([21, 4, 9]).with_ground(Level::new()))
        .with_structure("bush", block([5, 2, 5]))
        .with_layer(Layer::new("halls", Grid::new(40)).with_entry(wet("hall")))
        .with_layer(Layer::new("bushes", Grid::new(7)).with_entry(wet("bush")))
        .build();
    (terrain, pruner.unwrap())
}

/// Boxes near the ground, within 192 of the origin.
fn boxes() -> impl Iterator<Item = GridBox> {
    (0..120).map(|case| {
        let draw = |purpose, count| below(Hash::new(test_kit::seed() ^ case).draw(purpose), count);
        let min = [draw(0, 256) as i32 - 192, draw(1, 40) as i32 - 20, draw(2, 256) as i32 - 192];
        GridBox::new(min, [1 + draw(3, 128), 1 + draw(4, 12), 1 + draw(5, 128)]).unwrap()
    })
}

#[test]
fn remembered_buildings_are_those_that_judging_finds() {
    let ((terrain, pruner), kept, mut total) = (town(), SurveyCache::new(1 << 20), 0);
    for area in boxes() {
        let [remembered, judged] = [&kept, &SurveyCache::for_one_question()].map(|cache| {
            let surveyor = Surveyor::new(&pruner.book, &terrain, cache);
            let found = surveyor.on_base(vec![Some(Need::all(area)), None]).unwrap().remove(0);
            Vec::from_iter(found.kept.iter().map(|own| *own.site()))
        });
        total += judged.len();
        assert_eq!(remembered, judged, "{area}");
    }
    assert!(total > 20 && kept.bytes() > 0, "{total}");
}

#[test]
fn a_part_of_a_lot_has_what_it_has_alone() {
    let ((terrain, pruner), mut total) = (town(), 0);
    let (cache, lots) = (SurveyCache::for_one_question(), SurveyCache::new(8 << 20));
    let lot = GridBox::new([-192, -64, -192], [384, 128, 384]).unwrap();
    let sorted = |survey: Survey| {
        let mut sites = Vec::from_iter(survey.sites());
        sites.sort_by_key(|site| site.id());
        sites
    };
    for (level, part) in (0..5).cycle().zip(boxes()) {
        let query = |area| Query::new(area).with_far(Lod::new(level).unwrap());
        let shared = pruner.survey_part(&terrain, [&cache, &lots], &query(lot), part);
        let alone = sorted(pruner.survey(&terrain, &cache, &query(part)).unwrap());
        total += alone.len();
        assert_eq!(sorted(shared.unwrap().0), alone, "{part} at level {level}");
    }
    assert!(total > 200 && lots.bytes() > 0, "{total}");
}
