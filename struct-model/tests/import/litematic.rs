use fastnbt::nbt;
use struct_model::import::{Format, ImportOptions, Limit, Model, Overwrite};

use crate::{assert_over, assert_refused, everything, files::*, named, stamp, stamp_with};

#[test]
fn indices_straddle_longs_in_the_order_x_z_y() {
    for count in [2, 5, 33, 100] {
        let names: Vec<_> = (0..count).map(|index| format!("a:{index}")).collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let cells: Vec<_> = (0..60).map(|cell| cell * 7 % count).collect();
        let file = packed(&litematic(&[region([9, -9, 9], [3, 4, 5], &names, &cells)]));
        let (model, stamp) = (Model::read(&file).unwrap(), stamp(&file));
        assert_eq!(
            (model.format(), model.version(), stamp.voxel_count()),
            (Format::Litematic, Some(6), 60)
        );
        for ([x, y, z], name) in named(&stamp) {
            assert_eq!(name, names[cells[((y * 5 + z) * 3 + x) as usize]]);
        }
    }
}

#[test]
fn a_negative_size_runs_down_from_the_position_while_the_data_runs_up() {
    let pair = region([5, 0, 0], [-2, 1, -1], &["a:low", "a:high"], &[0, 1]);
    let file = packed(&litematic(&[pair, region([0; 3], [1; 3], &["a:origin"], &[0])]));
    assert_eq!(
        named(&stamp(&file)),
        [([0; 3], "a:origin"), ([4, 0, 0], "a:low"), ([5, 0, 0], "a:high")]
    );
}

#[test]
fn air_never_erases_another_region_and_cells_in_none_keep_the_world() {
    let row = |x, cells: &[usize]| {
        region([x, 0, 0], [cells.len() as i32, 1, 1], &["air", "stone"], cells)
    };
    let file = packed(&litematic(&[row(0, &[1, 0, 0]), row(0, &[0, 1, 0]), row(4, &[1])]));
    let xs = |options| stamp_with(&file, &options).voxels().map(|(at, _)| at.x).collect::<Vec<_>>();
    assert_eq!(xs(ImportOptions::new()), [0, 1, 4]);
    assert_eq!(xs(ImportOptions::new().with_overwrite(Overwrite::All)), [0, 1, 2, 4]);
}

#[test]
fn blocks_count_from_the_lowest_corner_and_entities_from_the_position() {
    let mut row =
        region([7, 0, 0], [-3, 1, 1], &["minecraft:stone", "minecraft:chest"], &[0, 1, 0]);
    row = with(row, "TileEntities", nbt!([{ "x": 1, "y": 0, "z": 0, "LootTable": "a:b" }]));
    row = with(row, "Entities", nbt!([{ "id": "minecraft:cat", "Pos": [-1.5, 0.0, 0.5] }]));
    let stamp = stamp_with(&packed(&litematic(&[row])), &everything());
    let markers: Vec<_> =
        stamp.markers().iter().map(|m| (m.name(), m.at().x, m.data().text("LootTable"))).collect();
    assert_eq!(markers, [("minecraft:chest", 1, Some("a:b")), ("minecraft:cat", 0, None)]);
}

#[test]
fn claims_are_checked_before_memory_is_set_aside() {
    let dot = |position, size| region(position, size, &["stone"], &[0]);
    let file = |regions: &[_]| packed(&litematic(regions));
    assert_over(&file(&[dot([0; 3], [i32::MIN; 3])]), Limit::Cells);
    assert_over(&file(&[dot([i32::MIN; 3], [1; 3]), dot([i32::MAX; 3], [1; 3])]), Limit::Cells);
    assert_refused(&file(&[dot([0; 3], [512; 3])]), "fewer blocks");
    assert_refused(&file(&[region([0; 3], [1; 3], &["stone"], &[3])]), "not in the palette");
    assert_refused(&packed(&with(litematic(&[]), "Version", nbt!(99))), "version 99");
    assert_eq!(stamp(&file(&[])).voxel_count(), 0);
}
