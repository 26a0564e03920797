use fearless_simd::Level;
use map_format::{
    Chance, DenseMap, GridBox, Hash, Iso, Lod, Material, Materials, Region, WORLD_LIMIT, Word,
    below,
};
use struct_model::{Orientation, Stamp, Structure, Voxel};

use crate::{Blend, Placement, Placer, Prefab, Rules};

struct Dice(Hash);

impl Dice {
    fn roll(&mut self, count: u32) -> u32 {
        self.0 = self.0.with(1);
        below(self.0.draw(0), count)
    }

    fn word(&mut self, kinds: u32) -> Word {
        let amount = [0, 255, self.roll(256) as u8][self.roll(3) as usize];
        let material = Material::from_bits(self.roll(5));
        match self.roll(kinds) {
            0 => Word::dry(amount, material),
            1 => Word::flooded(amount, material),
            _ => Word::new(self.roll(256) as u8, amount, material).with_flag(self.roll(2) == 0),
        }
    }
}

fn structure(dice: &mut Dice) -> Structure {
    let mut stamp = Stamp::builder();
    let ids = ["a", "b", "c"].map(|name| stamp.material(name, [0; 3]).unwrap());
    let (size, kinds) = ([0; 3].map(|_| 1 + dice.roll(24)), 1 + dice.roll(5));
    stamp.set([0; 3], Voxel::solid(ids[0]));
    for _ in 0..dice.roll(1500) {
        let material = ids[dice.roll(3) as usize];
        let voxel = match dice.roll(kinds) {
            0 => Voxel::blended(dice.roll(256) as u8, material),
            1 => Voxel::solid(material).with_chance(Chance::ratio(dice.roll(4), 3)),
            2 => Voxel::forced(dice.word(3)),
            3 => Voxel::AIR,
            _ => Voxel::CARVE,
        };
        stamp.set(size.map(|side| dice.roll(side) as i32), voxel);
    }
    stamp.set([0; 3], Voxel::solid(ids[0]));
    for _ in 0..dice.roll(2) * dice.roll(6) {
        stamp.slice_chance(dice.roll(size[1]) as i32, Chance::ratio(1, 2));
    }
    let structure = Structure::new(stamp.build().unwrap()).with_foundation("b", dice.roll(6));
    let structure = structure.with_clearance(dice.roll(2) * dice.roll(5));
    match dice.roll(3) {
        0 => structure.with_material_set("a", ["b", "c"]).with_material_set("b", ["a", "c"]),
        _ => structure,
    }
}

fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [None];
    lower.into_iter().flatten().chain([Level::baseline(), best]).collect()
}

#[test]
fn every_instruction_level_equals_the_reference() {
    let mut changed = 0;
    for case in 0..60 {
        let dice = &mut Dice(Hash::new(case));
        let iso = Iso::new(1 + dice.roll(255)).unwrap();
        let blend = [Blend::Strongest, Blend::ChannelMax][usize::from(case % 4 == 0)];
        let rules = Rules::new().with_blend(blend).with_iso(iso).with_water(Material::from_bits(9));
        let mut materials = Materials::new();
        let prefabs =
            [0; 3].map(|_| Prefab::variants(&structure(dice), &mut materials, iso).unwrap());
        let centre = [0, WORLD_LIMIT - 70, 20 - WORLD_LIMIT][case as usize % 3];
        let placements = [0; 16].map(|_| {
            let anchor = [0; 3].map(|_| centre - 20 + dice.roll(70) as i32);
            Placement::new(&prefabs[dice.roll(3) as usize][0], anchor)
                .with_orientation(Orientation::from_index(dice.roll(48)).unwrap())
                .with_hash(dice.0)
                .with_foundation(dice.roll(6))
                .with_flood((dice.roll(2) == 0).then_some(anchor[1] + 3))
        });
        // Each placer serves maps of several shapes, so keys that it leaves behind would show.
        let mut placers: Vec<_> =
            levels().into_iter().map(|level| Placer::at_level(rules, Some(level))).collect();
        for _ in 0..4 {
            let min = [0; 3].map(|_| centre - 20 + dice.roll(30) as i32);
            let size =
                [8 + dice.roll(40), 8 + dice.roll(40), [32, 8 + dice.roll(50)][case as usize % 2]];
            let lod = Lod::new(dice.roll(2) * dice.roll(4)).unwrap();
            let region = Region::new(GridBox::new(min, size).unwrap(), lod).unwrap();
            let (mut terrain, kinds) = (DenseMap::new(region).unwrap(), 2 + dice.roll(4) / 3);
            terrain.words_mut().fill_with(|| dice.word(kinds));
            let mut expected = terrain.clone();
            Placer::reference(rules).place(&mut expected, placements);
            changed += usize::from(expected != terrain);
            for (placer, level) in placers.iter_mut().zip(levels()) {
                let mut map = terrain.clone();
                placer.place(&mut map, placements.iter().rev());
                let wrong = map.iter().zip(expected.iter()).find(|(a, b)| a != b);
                assert_eq!(wrong, None, "case {case} at {level:?}");
            }
        }
    }
    assert!(changed > 150, "only {changed} maps changed");
}
