//! Merged faces, occlusion and shapes.

use glam::{IVec3, Vec3};
use map_format::{GridBox, GridPos, Hash, Iso, Material, Materials, Region, Word};
use map_mesh::{Mesher, Meshes, Padded, Pass, Style};

use crate::kit::{
    GLASS, GRASS, ISO, SLAB, STONE, WATER, area, expected_faces, faces, liquid_shows, mesh, mesher,
    solid_shows, triangles,
};

/// Blobs of 3³ voxels with some noise, so that faces merge in many ways.
fn jumble(at: GridPos) -> Word {
    let draw = |at: IVec3| Hash::new(1).with(at.dot(IVec3::new(1 << 16, 1 << 8, 1)) as u32).draw(0);
    let noisy = draw(at.to_vec()).is_multiple_of(16);
    match draw(at.to_vec() / if noisy { 1 } else { 3 }) / 16 % 6 {
        0 => Word::dry(255, STONE),
        1 => Word::dry(128, GRASS),
        2 => Word::flooded(127, WATER),
        3 => Word::dry(200, Material::MAX),
        _ => Word::dry(127, STONE),
    }
}

#[test]
fn the_rectangles_cover_each_open_face_once() {
    for (size, occlusion) in [([1, 1, 1], true), ([35, 7, 66], true), ([9, 33, 32], false)] {
        let meshes = mesh(&mesher().with_occlusion(occlusion), size, jumble);
        let voxels = GridBox::new([0; 3], size).unwrap();
        let solid = faces(&triangles(meshes.solid(), IVec3::ZERO));
        let water = faces(&triangles(meshes.water(), IVec3::ZERO));
        assert!(solid == expected_faces(voxels, jumble, solid_shows));
        assert!(water == expected_faces(voxels, jumble, liquid_shows));
        if size != [1; 3] {
            assert!(water.len() > 500 && meshes.water().indices().len() / 6 < water.len());
            assert!(meshes.solid().indices().len() / 6 < solid.len());
        }
    }
}

#[test]
fn solid_and_liquid_are_as_the_word_says_at_every_iso_level() {
    for level in [1, 2, 77, 128, 254, 255] {
        let iso = Iso::new(level).unwrap();
        let word = |at: GridPos| match at.y {
            0 => Word::new(at.x as u8, at.z as u8, STONE),
            _ => Word::AIR,
        };
        let meshes = mesh(&Mesher::new(&Materials::new(), iso), [256, 1, 256], word);
        let words = || GridBox::new([0; 3], [256, 1, 256]).unwrap().positions().map(word);
        let tops = |mesh| triangles(mesh, IVec3::ZERO).iter().map(|t| t.area().y.max(0.0)).sum();
        let tops: [f32; 2] = [meshes.solid(), meshes.water()].map(tops);
        assert_eq!(tops[0], words().filter(|word| word.is_solid(iso)).count() as f32);
        assert_eq!(tops[1], words().filter(|word| word.is_liquid(iso)).count() as f32);
    }
}

#[test]
fn occlusion_counts_the_cubes_before_each_corner() {
    let (meshes, mut seen) = (mesh(&mesher(), [12, 34, 12], jumble), [0; 4]);
    for triangle in triangles(meshes.solid(), IVec3::ZERO) {
        let normal = triangle.normals[0];
        let middle = triangle.corners.iter().sum::<Vec3>() / 3.0;
        for (corner, occlusion) in triangle.corners.into_iter().zip(triangle.occlusion) {
            let inward = (middle - corner).signum() * (1.0 - normal.abs());
            let solid = |flip: Vec3| {
                let at = (corner + (normal + inward * flip) / 2.0).floor().as_ivec3();
                u8::from(jumble(at.into()).is_solid(ISO))
            };
            let tangents = Vec3::AXES.into_iter().filter(|axis| axis.dot(normal) == 0.0);
            let beside: u8 = tangents.map(|axis| solid(1.0 - 2.0 * axis)).sum();
            assert_eq!(occlusion, if beside == 2 { 3 } else { beside + solid(Vec3::NEG_ONE) });
            seen[usize::from(occlusion)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    let reds = mesher().colors(meshes.solid()).map(|color| color[0]).collect::<Vec<_>>();
    let stone = (0..reds.len()).filter(|&i| meshes.solid().materials()[i] == STONE);
    assert!(stone.into_iter().all(|i| (reds[i] == 1.0) == (meshes.solid().occlusion()[i] == 0)));
}

#[test]
fn shapes_and_glass_hide_nothing_and_glass_comes_apart() {
    let word = |at: GridPos| match at.to_array() {
        [_, 0, _] => Word::dry(255, STONE),
        [0, 1, 0] => Word::dry(255, SLAB),
        [2 | 3, 1, 0] => Word::dry(255, GLASS),
        _ => Word::AIR,
    };
    // The floor has two sides, and the slab has a top and four half sides. Only cubes hide undersides.
    for (style, solid, clear) in [(Style::Cubes, 8.0 + 3.0, 8.0), (Style::Smooth, 8.0 + 4.0, 10.0)]
    {
        let mesher = mesher().with_style(style);
        let meshes = mesh(&mesher, [4, 2, 1], word);
        assert_eq!(
            meshes.iter().map(|(pass, _)| pass).collect::<Vec<_>>(),
            [Pass::Solid, Pass::Clear]
        );
        assert_eq!([area(meshes.solid()), area(meshes.clear())], [solid, clear]);
        assert_eq!(meshes.solid().positions().iter().map(|at| at[1]).fold(0.0, f32::max), 1.5);
        assert!(mesher.colors(meshes.clear()).all(|color| color[3] < 0.5));
    }
}

#[test]
fn without_shapes_every_material_is_an_opaque_cube() {
    let word = |at: GridPos| match at.to_array() {
        [0, 0, 0] => Word::dry(255, SLAB),
        [1, 0, 0] => Word::dry(255, GLASS),
        _ => Word::AIR,
    };
    let mesher = mesher().with_shapes(false);
    let meshes = mesh(&mesher, [2, 1, 1], word);
    assert_eq!([area(meshes.solid()), area(meshes.clear())], [10.0, 0.0]);
    assert!(mesher.colors(meshes.solid()).all(|color| color[3] == 1.0));
}

#[test]
fn meshes_that_are_reused_keep_nothing() {
    let chunk = |size| Padded::from_fn(Region::full([0; 3], [size; 3]).unwrap(), jumble).unwrap();
    let (mesher, mut meshes) = (mesher(), Meshes::default());
    mesher.mesh_into(&chunk(9), &mut meshes);
    mesher.mesh_into(&chunk(5), &mut meshes);
    assert!(!meshes.is_empty() && meshes == mesher.mesh(&chunk(5)));
}

#[test]
fn a_region_too_large_to_hold_is_refused() {
    assert!(Padded::from_fn(Region::full([0; 3], [1 << 20; 3]).unwrap(), jumble).is_err());
}
