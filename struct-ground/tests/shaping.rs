//! What shaped ground promises, on the reference and on the tuned path.

use map_format::{DenseMap, GridBox, GridPos, Hash, Iso, Lod, Region, WORLD_LIMIT, Word, below};
use struct_ground::{Pad, Pads, Shaped};
use struct_model::{Bury, Level};
use terrain_field::{Flat, Noise, Terrain};
use test_kit::effort;

const ISO: Iso = Iso::DEFAULT;

fn area(min: [i32; 3], size: [u32; 3]) -> GridBox {
    GridBox::new(min, size).unwrap()
}

fn mountains(seed: u64) -> Noise {
    Noise::builder().with_seed(seed).with_hills(50).with_mountains(160).build().unwrap()
}

/// The height at which a column's solid amount crosses the iso level.
fn surface(terrain: &dyn Terrain, x: i32, z: i32) -> f64 {
    let top = terrain.column(x, z).soil();
    let [under, over] =
        [top, top + 1].map(|y| f64::from(terrain.word(GridPos::new(x, y, z)).solid()));
    assert!(under >= 128.0 && over < 128.0, "the top of {x}, {z} is not its surface");
    f64::from(top) + (under - 128.0) / (under - over)
}

#[test]
fn the_tuned_path_equals_the_reference_in_any_order_of_pads() {
    let mut changed = 0;
    for case in 0..48 {
        let hash = Hash::new(case);
        let draw = |purpose, count| below(hash.draw(purpose), count);
        let centre = [0, WORLD_LIMIT - 70, 30 - WORLD_LIMIT][case as usize % 3];
        let iso = Iso::new([128, 1 + draw(0, 255)][case as usize % 2]).unwrap();
        let noise = Noise::builder().with_seed(case).with_iso(iso).build().unwrap();
        let flat = Flat::builder().with_sea_level(draw(1, 4) as i32).build().unwrap();
        let base: &dyn Terrain = if case % 4 == 3 { &flat } else { &noise };
        let top = base.column(centre + 20, centre + 20).soil();
        let pad = |i: u32| {
            let draw = |purpose, count| draw(100 * (i + 1) + purpose, count);
            let min = [
                centre + draw(0, 50) as i32,
                top - 10 + draw(1, 20) as i32,
                centre + draw(2, 50) as i32,
            ];
            let bounds = area(min, [3, 4, 5].map(|axis| 1 + draw(axis, 12)));
            let level = Level::new()
                .with_margin(draw(6, 4))
                .with_blend(draw(7, 65))
                .with_max_change(draw(8, 129));
            match draw(9, 4) {
                0 => Pad::new(bounds, Bury::new().with_margin(1 + draw(6, 3)), 0),
                _ => Pad::new(bounds, level, min[1]).flooded(base),
            }
        };
        let count = 1 + draw(2, 8);
        let (pads, reversed) =
            (Pads::new((0..count).map(pad)), Pads::new((0..count).rev().map(pad)));
        let bounds = area(
            [centre - 30, top - 30 + draw(3, 30) as i32, centre - 30],
            [60 + draw(4, 40), 35, 60 + draw(5, 40)],
        );
        let region = Region::new(bounds, Lod::new(draw(6, 5).saturating_sub(2)).unwrap()).unwrap();
        let [mut plain, mut expected, mut tuned] = [(); 3].map(|()| DenseMap::new(region).unwrap());
        let shaped = Shaped::new(base, &pads, iso);
        base.fill(&mut plain);
        shaped.reference().fill(&mut expected);
        Shaped::new(base, &reversed, iso).fill(&mut tuned);
        let wrong = expected.iter().zip(tuned.words()).find(|((_, a), b)| a != *b);
        assert_eq!(wrong, None, "case {case}");
        assert!(
            expected.iter().step_by(53).all(|(at, word)| shaped.word(at) == word),
            "case {case}"
        );
        changed += usize::from(plain != expected);
    }
    assert!(changed > 40, "only {changed} cases changed the terrain");
}

#[test]
fn the_tuned_path_equals_the_reference_under_a_pad_far_from_the_land() {
    let base = mountains(1);
    for (top, level) in [(40_001, 0), (-33_000, 0), (70_003, 1), (-70_000, 4), (99_000, 10)] {
        let side = 3 << level;
        let pad = Pad::new(area([0; 3], [side / 3, 1, side]), Level::new().with_margin(0), top);
        let pads = Pads::new([pad]);
        let bounds = area([0, top.min(0) - 300, 0], [side, top.unsigned_abs() + 600, side + 1]);
        let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
        let [mut plain, mut expected, mut tuned] = [(); 3].map(|()| DenseMap::new(region).unwrap());
        base.fill(&mut plain);
        Shaped::new(&base, &pads, ISO).reference().fill(&mut expected);
        Shaped::new(&base, &pads, ISO).fill(&mut tuned);
        assert!(tuned == expected && expected != plain, "a top of {top} at level {level}");
    }
}

#[test]
fn a_pad_is_level_and_sealed_and_eases_into_the_land() {
    let (mut fitted, mut caves) = (0, 0);
    for case in 0..effort(30, 120) {
        let (base, x) = (mountains(case % 4), 97 * case as i32);
        let house = area([x, 0, 0], [9, 5, 7]);
        let Some(pad) = Pad::fitted(&base, house, Level::new(), None) else { continue };
        let pads = Pads::new([pad]);
        let (shaped, top) = (Shaped::new(&base, &pads, ISO), pad.top());
        fitted += 1;
        for GridPos { x: cx, z, .. } in area([x - 13, 0, -13], [35, 1, 33]).positions() {
            let off = (x - 1 - cx).max(cx - x - 9).max(-1 - z).max(z - 7);
            let (old, new) = (surface(&base, cx, z), surface(&shaped, cx, z));
            let wanted = f64::from(top) + 0.5;
            let word = |terrain: &dyn Terrain, y| terrain.word(GridPos::new(cx, y, z));
            if off <= 0 {
                assert!((new - wanted).abs() < 0.04, "{new} is not {wanted}");
                assert!((top - 7..=top).all(|y| word(&shaped, y).is_solid(ISO)));
                assert!((top + 1..top + 30).all(|y| !word(&shaped, y).is_solid(ISO)));
                caves += (top - 7..base.column(cx, z).soil()).any(|y| !word(&base, y).is_solid(ISO))
                    as u32;
            } else if off > 10 {
                assert!((top - 30..top + 30).all(|y| word(&shaped, y) == word(&base, y)));
            } else if off == 10 {
                assert!((new - old).abs() < 0.42, "a step of {} at the far end", new - old);
            }
            assert!(new > old.min(wanted) - 0.04 && new < old.max(wanted) + 0.04);
            let cover =
                |terrain: &dyn Terrain| word(terrain, terrain.column(cx, z).soil()).material();
            assert_eq!(cover(&shaped), cover(&base));
            // The sea is at 0. It covers all that lies below, and nothing above.
            let ground = shaped.column(cx, z).soil();
            assert!((ground + 1..=0).all(|y| word(&shaped, y).is_liquid(ISO)));
            assert_eq!(word(&shaped, (ground + 1).max(1)).liquid(), 0);
        }
    }
    assert!(fitted > effort(15, 80) && caves > effort(5, 50), "{fitted} pads over {caves} caves");
}

#[test]
fn blocky_ground_stays_blocky_and_keeps_its_layers() {
    let base = Flat::builder().build().unwrap();
    let pads = Pads::new(
        [(0, 6), (14, -5)].map(|(x, top)| Pad::new(area([x, 0, 0], [4; 3]), Level::new(), top)),
    );
    let shaped = Shaped::new(&base, &pads, ISO);
    let layers = |terrain: &dyn Terrain, x| {
        let mut words = [Word::AIR; 30];
        terrain.fill_column(GridPos::new(x, terrain.column(x, 1).soil() - 20, 1), &mut words);
        words
    };
    assert!((-15..35).all(|x| layers(&shaped, x) == layers(&base, x)));
    let tops: Vec<_> = (-1..19).map(|x| shaped.column(x, 1).soil()).collect();
    assert_eq!((&tops[..6], &tops[14..]), (&[6; 6][..], &[-5; 6][..]));
    assert!(tops.windows(2).all(|pair| (0..=3).contains(&(pair[0] - pair[1]))), "{tops:?}");
}

#[test]
fn a_change_past_the_limit_gives_no_pad() {
    let (base, house) = (Flat::builder().build().unwrap(), area([0; 3], [3; 3]));
    let fitted =
        |top| Pad::fitted(&base, house, Level::new().with_max_change(4), top).map(|pad| pad.top());
    assert_eq!([None, Some(4), Some(5), Some(-5)].map(fitted), [Some(0), Some(4), None, None]);
}

#[test]
fn burying_fills_sea_and_air_with_rock_but_never_a_level_floor() {
    let base = Flat::builder().with_sea_level(3).build().unwrap();
    let floor = Pad::new(area([0, 0, 0], [2; 3]), Level::new().with_margin(0).with_blend(0), 1);
    let pads = Pads::new([Pad::new(area([0, 0, 0], [6; 3]), Bury::new(), 0), floor]);
    let (shaped, rock) = (Shaped::new(&base, &pads, ISO), base.word(GridPos::new(0, -50, 0)));
    for at in area([-4, 2, -4], [14; 3]).positions() {
        let is_buried =
            area([-2; 3], [10; 3]).contains(at) && !area([0; 3], [2, 99, 2]).contains(at);
        assert_eq!(shaped.word(at), if is_buried { rock } else { base.word(at) }, "{at:?}");
    }
}
