//! What a world file says of its land, and how a change to it shows.

use voxstamp::{
    Hash, Version, World,
    terrain_formula::{BiomeRule, Formula, Rivers},
};

use super::{CONTINENT, HEIGHTMAP, ISLAND, around, drawn, load, try_load};
use crate::kit::{area, whole};

#[test]
fn a_builder_says_the_same_as_a_file() {
    let file = load(
        "version = 3
        seed = 5
        [terrain]
        kind = 'formula'
        height = '20 * hills + 9'
        hollow = 'noise3(30) > 0.3'
        rock = 'granite'
        sea_level = 4
        rivers = { spacing = 99, width = [4, 9], valley = 20 }
        fields.hills = 'noise(200, 3)'
        biomes = [{ name = 'steep', where = 'slope > 0.2', cover = [{ material = 'scree', depth = 2 }] }, { name = 'rest' }]",
    );
    let land = (Formula::builder("20*hills+9").with_field("hills", "noise(200,3)"))
        .with_hollow("noise3(30) > 0.3")
        .with_rock("granite")
        .with_sea_level(4)
        .with_rivers(Rivers::new().with_spacing(99).with_width(4, 9).with_valley(20))
        .with_biome(BiomeRule::new("steep").with_where("slope > 0.2").with_cover([("scree", 2)]))
        .with_biome(BiomeRule::new("rest"));
    let built =
        World::builder(5).with_version(Version::V3).with_formula_terrain(land).build().unwrap();
    let region = whole(around(&file, [0, 0], [64, 32, 64]));
    assert_eq!(file.generate(region).unwrap(), built.generate(region).unwrap());
    assert_eq!(file.digest(), built.digest());
}

#[test]
fn the_digest_and_diff_notice_a_changed_formula_or_pixel_and_nothing_else() {
    let (old, nowhere) = (load(ISLAND), area([9000, 0, 9000], [1, 1, 1]));
    let is_changed = |new: World| {
        let diff = old.diff(&new, nowhere).unwrap();
        assert_eq!([!diff.is_empty(), old.digest() != new.digest()], [diff.is_land_changed(); 2]);
        diff.is_land_changed()
    };
    let mut image = drawn();
    image[70_000] ^= 1;
    assert!(is_changed(try_load(ISLAND, image).unwrap()));
    assert!(is_changed(load(&ISLAND.replace("12 *", "12.001 *"))));
    assert!(is_changed(load(&ISLAND.replace("fade = 96", "fade = 97"))));
    assert!(!is_changed(load(&ISLAND.replace("12 * ", "(12)*"))));
    assert!(!is_changed(load(&ISLAND.replace("height =", "fields.spare = 'noise(9)'\nheight ="))));
}

#[test]
fn a_mistake_has_its_line_and_its_key() {
    for (text, old, new, wanted) in [
        (
            CONTINENT,
            "ridged(700",
            "ridge(700",
            "line 15: terrain.fields.peaks: there is no function `ridge`",
        ),
        (
            CONTINENT,
            "slope > 1.2",
            "slope",
            "line 25: terrain.biomes[1].where: a condition is needed",
        ),
        (CONTINENT, "[3, 18]", "[3, 90]", "line 11: terrain.rivers.width: this is 90; use 3 to 40"),
        (ISLAND, "scale = 1", "scale = 0", "line 12: terrain.images.start.scale: this is 0"),
        (HEIGHTMAP, "scale = 4", "scale = nan", "line 3: terrain.scale: this is NaN"),
        (HEIGHTMAP, ", range = [-60, 60]", "", "line 3: terrain.range: this key is missing"),
        (HEIGHTMAP, "drawn", "lost", "line 3: terrain.file: "),
    ] {
        let message = try_load(&text.replace(old, new), drawn()).unwrap_err().to_string();
        assert!(message.starts_with(wanted), "{message}");
    }
    assert!(try_load(HEIGHTMAP, vec![0; 1000]).unwrap_err().to_string().contains("1000 bytes"));
}

/// A world file keeps its voxels for good. Never change these digests.
#[test]
fn the_voxels_are_frozen() {
    let every_function = "version = 3
        terrain.kind = 'formula'
        terrain.hollow = 'noise3(50, 2) * (1 + slope) > 0.4 || y / 3 < -20 && depth != 9'
        terrain.height = '''terrace(warp(60 * eroded(300, 5), 20 * cells(40, 2), 9), 7)
            + mix(floor(9 * ridged(50)), 9 / (1 + distance(3, 4)), clamp(noise(70), 0, 1))'''";
    let digest = |text: &str| {
        let world = load(text).without_structures();
        let river = (text == CONTINENT).then(|| super::rivers::some(&world, 1).remove(0));
        let river = river.iter().flat_map(|river| [river[0], river[river.len() - 1]]);
        let places = [[0, 0], [130, -120], [-70_000, 1 << 29]].into_iter().chain(river);
        let maps =
            places.map(|at| world.generate(whole(around(&world, at, [64, 48, 64]))).unwrap());
        maps.flat_map(|map| map.into_words())
            .fold(Hash::new(0), |hash, word| hash.with(word.bits()))
            .draw(0)
    };
    assert_eq!(
        [CONTINENT, ISLAND, HEIGHTMAP, every_function].map(digest),
        [3877107484, 887109393, 3416026589, 3951346777]
    );
}
