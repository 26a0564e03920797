//! Every SIMD level gives the triangles of the plain reference.

use glam::IVec3;
use map_format::{GridBox, GridPos, Hash, Iso, Material, Materials, Region, Word, below, simd};
use map_mesh::{Mesher, Meshes, Padded, Style};
use test_kit::Dice;

use crate::kit::{Land, STONE, WATER, materials};

/// All that is known of one corner of a triangle, with floats as their bits.
type Corner = ([u32; 3], [u32; 3], Material, u8);

/// For each pass, its number of vertices and its triangles' corners. The vertices' order does not show.
fn surface(meshes: &Meshes) -> [(usize, Vec<Corner>); 3] {
    [meshes.solid(), meshes.clear(), meshes.water()].map(|mesh| {
        let corner = |&index: &u32| {
            let i = index as usize;
            let [position, normal] = [mesh.positions()[i], mesh.normals()[i]];
            let (material, occlusion) = (mesh.materials()[i], mesh.occlusion()[i]);
            (position.map(f32::to_bits), normal.map(f32::to_bits), material, occlusion)
        };
        (mesh.positions().len(), mesh.indices().iter().map(corner).collect())
    })
}

/// Blobs of one kind of word over sloping ground. `kinds` bounds the kinds, and `ids` the materials.
fn land(seed: u64, kinds: u32, ids: u32) -> impl Fn(GridPos) -> Word + Copy {
    move |at| {
        let hash = |at: IVec3| Hash::new(seed).with(at.dot(IVec3::new(1 << 20, 1 << 10, 1)) as u32);
        let (blob, own) = (hash(at.to_vec() >> 2), hash(at.to_vec()));
        let material = Material::from_bits(1 + below(blob.draw(0), ids));
        let ground = (200 + 7 * at.x - 60 * at.y + 5 * at.z).clamp(0, 255) as u8;
        match below(blob.draw(1), kinds) {
            0 => Word::dry(ground, STONE),
            1 => Word::dry(own.draw(2) as u8, material),
            2 => Word::dry(255, material),
            // Cells with no slope have no normal of their own.
            3 => Word::dry([1, 254][(at.x + at.y + at.z) as usize & 1], material),
            4 => Word::flooded(ground, if ground < 128 { WATER } else { material }),
            5 => Word::AIR,
            _ => Word::from_bits(own.draw(3) & 0x8007_FFFF),
        }
    }
}

fn assert_parity(mesher: &Mesher, chunk: &Padded, counts: &mut [usize; 3]) {
    for style in [Style::Cubes, Style::Smooth] {
        let mesher = mesher.clone().with_style(style);
        let expected = surface(&mesher.clone().with_simd(None).mesh(chunk));
        counts.iter_mut().zip(&expected).for_each(|(count, pass)| *count += pass.1.len());
        for (name, level) in simd::levels() {
            let meshes = mesher.clone().with_simd(Some(level)).mesh(chunk);
            assert!(surface(&meshes) == expected, "{chunk:?} as {style:?} with {name}");
        }
    }
}

#[test]
fn every_instruction_level_gives_the_triangles_of_the_reference() {
    let mut counts = [0; 3];
    for case in 0..test_kit::effort(42, 420) {
        let dice = &mut Dice::new(case ^ test_kit::seed() << 32);
        let iso = dice.maybe(2, Iso::DEFAULT, |_, dice| Iso::new(1 + dice.roll(255)).unwrap());
        let table = if dice.one_in(5) { Materials::new() } else { materials() };
        let mesher = Mesher::new(&table, iso).with_occlusion(!dice.one_in(3)).with_sea_level(2);
        let word = land(dice.roll(u32::MAX).into(), 1 + case as u32 % 7, dice.pick(&[2, 8]));

        // One side may pass a tile's.
        let mut size = [0; 3].map(|_| 1 + dice.roll(10));
        size[case as usize % 3] += dice.roll(36);
        let chunk = Padded::from_fn(Region::full([0; 3], size).unwrap(), word).unwrap();
        assert_parity(&mesher, &chunk, &mut counts);

        let inner = GridBox::new([0; 3], [1; 3]).unwrap();
        let mixed = Land::new(8, inner, |_| dice.roll(2) * dice.roll(4), word);
        let chunk = Padded::copy(&mixed.table, IVec3::ZERO.into()).unwrap();
        assert_parity(&mesher, &chunk, &mut counts);
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn one_odd_sample_keeps_a_chunk_from_counting_as_plain() {
    let (mesher, mut counts) = (Mesher::new(&materials(), Iso::DEFAULT), [0; 3]);
    let words = [Word::AIR, Word::dry(255, STONE), Word::flooded(0, WATER)];
    for (usual, odd) in words.iter().flat_map(|&usual| words.map(|odd| (usual, odd))) {
        for place in [[0; 3], [2, 3, 4], [2, 3, 5], [-1, 0, 0]] {
            let word = |at: GridPos| if at.to_array() == place { odd } else { usual };
            let chunk = Padded::from_fn(Region::full([0; 3], [3, 4, 5]).unwrap(), word).unwrap();
            assert_parity(&mesher, &chunk, &mut counts);
        }
    }
    assert!(counts[0] > 0 && counts[2] > 0, "{counts:?}");
}
