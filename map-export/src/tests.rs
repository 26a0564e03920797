//! A box that is read in parts gives the file of the whole map.

use std::{io::Cursor, num::NonZeroU32};

use map_format::{DenseMap, GridBox, GridPos, Iso, Lod, Materials, Region, Word};
use map_mesh::{Mesher, Style};

use crate::{ExportError, in_parts::*};

const BUDGET: u64 = 1 << 15;

fn materials() -> Materials {
    let mut materials = Materials::new();
    for (name, red) in [("stone", 10), ("minecraft:glass", 20), ("water", 30)] {
        materials.intern(name, [red, 0, 0]).unwrap();
    }
    materials
}

/// Slanted layers of every pass, so that each cut has something on both sides.
fn fill(map: &mut DenseMap, materials: &Materials) {
    let (region, id) = (map.region(), |name| materials.id(name).unwrap());
    let layers = [
        Word::dry(200, id("stone")),
        Word::dry(255, id("minecraft:glass")),
        Word::flooded(0, id("water")),
        Word::AIR,
    ];
    let layer = |at: GridPos| ((at.x + 2 * at.y + at.z) >> (5 + region.lod().level())) & 3;
    for (at, word) in region.positions().zip(map.words_mut()) {
        *word = layers[layer(at) as usize];
    }
}

type Writer<'a> = &'a dyn Fn(&mut Source, &mut Sink) -> Result<(), ExportError>;

#[test]
fn every_format_is_the_same_in_parts_and_holds_only_a_part() {
    let materials = &materials();
    let smooth = Mesher::new(materials, Iso::DEFAULT).with_style(Style::Smooth);
    let writers: [(&str, Writer); 4] = [
        ("npy", &npy),
        ("vox", &|source, sink| vox(source, materials, Iso::DEFAULT, sink).map(drop)),
        ("schem", &|source, sink| schem(source, materials, Iso::DEFAULT, sink).map(drop)),
        ("glb", &|source, sink| glb(source, &smooth, &Place::new(None), sink)),
    ];
    for (size, level) in [([50, 45, 70], 0), ([3, 300, 270], 0), ([1200, 9, 300], 1)] {
        let bounds = GridBox::new([-21, -9, -13], size).unwrap();
        let region = Region::new(bounds, Lod::new(level).unwrap()).unwrap();
        let mut whole = DenseMap::new(region).unwrap();
        fill(&mut whole, materials);
        for (name, write) in writers {
            let mut expected = Vec::new();
            let mut held = Source::held(&whole).with_budget(BUDGET);
            write(&mut held, &mut Sink::forward(&mut expected)).unwrap();
            for can_seek in [true, false] {
                let (mut largest, mut new, mut file) = (0, 0, Cursor::new(Vec::new()));
                let mut generate = |map: &mut DenseMap, is_new: bool| {
                    largest = map.words().len().max(largest);
                    new += map.words().len() * usize::from(is_new);
                    fill(map, materials);
                    Ok(())
                };
                let chunk = NonZeroU32::new(7).unwrap();
                let source = Source::generated(region, chunk, &mut generate);
                let sink = if can_seek { Sink::new(&mut file) } else { Sink::forward(&mut file) };
                write(&mut source.with_budget(BUDGET), &mut { sink }).unwrap();
                assert!(file.into_inner() == expected, "{name} {size:?} {can_seek}");
                assert_eq!(new, whole.words().len(), "{name} {size:?}");
                // A model of a `.vox` is read whole.
                assert!(name == "vox" || largest as u64 <= 2 * BUDGET, "{name} {size:?}");
            }
        }
    }
}

#[test]
fn no_shape_of_box_has_a_large_part() {
    let long = 1 << 20;
    for size in
        [[32, 256, 50_000], [50_000, 256, 32], [1, long, 512], [1, 1, 1 << 29], [long, 1, 512]]
    {
        let region = Region::full([-5; 3], size).unwrap();
        let mut never = |_: &mut DenseMap, _| unreachable!();
        let source = Source::generated(region, NonZeroU32::new(32).unwrap(), &mut never);
        let ways: [Vec<_>; 4] = [
            source.tiles().collect(),
            source.slabs().collect(),
            source.in_order([0, 1, 2]).collect(),
            source.in_order([1, 2, 0]).collect(),
        ];
        for parts in ways {
            assert!(parts.iter().all(|part| part.voxels() <= 1 << 25), "{size:?}");
            assert_eq!(parts.iter().map(|part| part.voxels()).sum::<u128>(), region.voxels());
        }
    }
}
