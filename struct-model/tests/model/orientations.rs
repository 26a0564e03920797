use std::collections::HashSet;

use map_format::{GridBox, IVec3, UVec3};
use struct_model::{Facing, Orientation, Rotate};

fn axes(orientation: Orientation) -> [IVec3; 3] {
    IVec3::AXES.map(|axis| orientation.turn_offset(axis))
}

#[test]
fn the_48_are_distinct_and_the_second_half_mirrors() {
    assert_eq!(Orientation::all().map(axes).collect::<HashSet<_>>().len(), 48);
    for orientation in Orientation::all() {
        let [x, y, z] = axes(orientation);
        assert_eq!(x.cross(y).dot(z), if orientation.index() < 24 { 1 } else { -1 });
        assert_eq!(orientation.is_mirrored(), orientation.index() >= 24);
        assert_eq!(Orientation::from_index(orientation.index()), Some(orientation));
    }
    assert_eq!(Orientation::from_index(48), None);
}

#[test]
fn the_index_is_mirror_then_tilt_then_yaw() {
    let quarters = |v: IVec3, axis: IVec3, count| {
        (0..count).fold(v, |v, _| axis.cross(v) + axis * axis.dot(v))
    };
    let offset = IVec3::new(2, 3, 5);
    for orientation in Orientation::all() {
        let index = orientation.index();
        let mirrored = if index < 24 { offset } else { offset.with_x(-2) };
        let tilted = match index % 24 / 4 {
            4 => quarters(mirrored, IVec3::Z, 1),
            5 => quarters(mirrored, IVec3::Z, 3),
            tilt => quarters(mirrored, IVec3::X, tilt),
        };
        assert_eq!(
            orientation.turn_offset(offset),
            quarters(tilted, IVec3::Y, index % 4),
            "{index}"
        );
    }
}

#[test]
fn each_rotate_is_the_set_that_it_names() {
    use Facing::{Down, South, Up};
    for (rotate, count, ups) in [
        (Rotate::None, 1, &[Up][..]),
        (Rotate::Yaw, 4, &[Up]),
        (Rotate::Tilt, 3, &[Up, South, Down]),
        (Rotate::YawTilt, 12, &Facing::ALL),
        (Rotate::All, 24, &Facing::ALL),
    ] {
        let [plain, both] = [false, true].map(|m| rotate.orientations(m).collect::<HashSet<_>>());
        assert_eq!((plain.len(), both.len()), (count, 2 * count));
        assert!(plain.contains(&Orientation::IDENTITY) && plain.is_subset(&both));
        assert!(both.iter().all(|o| o.is_mirrored() != plain.contains(o)));
        let found: HashSet<_> = both.iter().map(|o| o.turn_facing(Up)).collect();
        assert_eq!(found, ups.iter().copied().collect(), "{rotate:?}");
    }
}

#[test]
fn voxels_offsets_and_facings_turn_together() {
    for size in [[1, 1, 9], [2, 4, 6], [1, 2, 3], [8, 1, 2], [5, 5, 5]].map(UVec3::from) {
        let voxels = |size| GridBox::new([0; 3], size).unwrap().positions().map(|at| at.to_vec());
        for o in Orientation::all() {
            let turned: HashSet<_> = voxels(size).map(|at| o.turn_voxel(at, size)).collect();
            assert_eq!(turned, voxels(o.turn_size(size)).collect(), "the box starts at zero");
            // An anchor may lie outside the box.
            for anchor in [IVec3::ZERO, size.as_ivec3() / 2, IVec3::new(-3, 11, 1)] {
                let origin = o.turn_voxel(anchor, size);
                for at in voxels(size) {
                    assert_eq!(o.turn_voxel(at, size), origin + o.turn_offset(at - anchor));
                }
                for facing in Facing::ALL {
                    let ahead = o.turn_voxel(anchor + facing.to_vec(), size);
                    assert_eq!(ahead, origin + o.turn_facing(facing).to_vec());
                    assert_eq!(o.source(o.turn_facing(facing)), facing);
                }
            }
        }
    }
}
