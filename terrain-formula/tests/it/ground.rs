use map_format::{GridPos, Iso};
use terrain_field::Terrain;
use terrain_formula::{BiomeRule, Formula};

#[test]
fn the_first_biome_that_holds_lays_its_cover_over_the_rock() {
    let land = (Formula::builder("min(distance(0, 0), 30) + 0.5")
        .with_rock("basalt")
        .with_sea_level(3))
    .with_biome(
        BiomeRule::new("low").with_where("height < 9").with_cover([("sand", 2), ("clay", 1)]),
    )
    .with_biome(BiomeRule::new("steep").with_where("slope > 0.9"));
    let land = land.build().unwrap();
    let read = |x: i32| {
        let (materials, column) = (land.materials(), land.column(x, 0));
        let name = |depth| {
            materials
                .get(land.word([x, column.soil() - depth, 0].into()).material())
                .unwrap()
                .name()
        };
        let biome = &land.biomes()[usize::from(land.biome([x, 0, 0].into()).index())];
        format!(
            "{biome} {} {}: {}",
            column.soil(),
            column.rock(),
            [-1, 0, 1, 2, 3].map(name).join(" ")
        )
    };
    assert_eq!(read(2), "low 2 -1: water sand sand clay basalt");
    assert_eq!(read(20), "steep 20 16: air grass dirt dirt dirt");
    assert_eq!(read(90), "none 30 30: air basalt basalt basalt basalt");
}

/// A smooth mesh puts the surface where the amounts of two neighbours cross the iso level.
#[test]
fn amounts_give_the_true_surface_of_a_cliff_and_of_a_cave() {
    let crossing = |land: &Formula, y: i32| {
        let amount = |x| f64::from(land.word(GridPos::new(x, y, 0)).solid()) - 127.5;
        let x = (1..99).find(|&x| amount(x) * amount(x + 1) < 0.0).unwrap();
        f64::from(x) + amount(x) / (amount(x) - amount(x + 1))
    };
    for slope in [0.3, 1.0, 2.7, 7.0, 23.0, 55.0] {
        let land = Formula::builder(format!("{slope} * min(distance(0, 0), 99)")).build().unwrap();
        for y in (0..20).map(|step| (9.0 * slope) as i32 + step) {
            assert!(
                (crossing(&land, y) - f64::from(y) / slope).abs() < 0.04,
                "slope {slope} at {y}"
            );
        }
    }
    let land = Formula::builder("500").with_hollow("distance(0, 0) < y / 7").build().unwrap();
    assert!((30..60).all(|y| (crossing(&land, y) - f64::from(y) / 7.0).abs() < 0.04));
}

#[test]
fn a_hollow_removes_exactly_where_it_holds_and_lowers_the_top() {
    let land =
        Formula::builder("40").with_hollow("y >= 37 || depth > 9 && y > 20").build().unwrap();
    let solid: Vec<_> =
        (18..45).filter(|&y| land.word([5, y, 5].into()).is_solid(Iso::DEFAULT)).collect();
    assert_eq!(solid, [18, 19, 20, 31, 32, 33, 34, 35, 36]);
    assert_eq!(land.column(5, 5).soil(), 36);
}

#[test]
fn columns_that_are_asked_for_side_by_side_are_those_of_the_reference() {
    let rivers = terrain_formula::Rivers::new().with_spacing(64);
    let land = Formula::builder("20 + 30 * noise(90, 3)").with_rivers(rivers).build().unwrap();
    let (plain, edge) = (land.reference(), map_format::WORLD_LIMIT);
    for first in [-20, edge - 20, -edge - 20] {
        for at in (0..40).map(|nth| [first + nth, first + nth / 2]) {
            assert_eq!(land.column(at[0], at[1]), plain.column(at[0], at[1]), "{at:?}");
        }
    }
}
