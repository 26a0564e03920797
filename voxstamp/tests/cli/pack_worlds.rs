//! The worlds of `init --pack`: each structure is found, as often as its pack says, on land that suits it.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use voxstamp::{GridBox, GridPos, World, WorldFile};

use crate::{Folder, packs::archive};

/// A hut that lies underground, unless `changes` say otherwise.
fn structure(name: &str, changes: Value) -> (String, String) {
    let mut json = json!({ "type": "jigsaw", "start_pool": "t:cells", "size": 1,
        "max_distance_from_center": 16, "start_height": { "absolute": 0 }, "biomes": "#minecraft:is_overworld" });
    json.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    (format!("main/data/t/worldgen/structure/{name}.json"), json.to_string())
}

fn set(name: &str, members: &[(&str, u32)], mut placement: Value) -> (String, String) {
    let member = |(name, weight): &(&str, u32)| json!({ "structure": format!("t:{name}"), "weight": weight });
    (placement["type"], placement["separation"]) = (json!("random_spread"), json!(2));
    let json = json!({ "structures": members.iter().map(member).collect::<Value>(), "placement": placement });
    (format!("main/data/t/worldgen/structure_set/{name}.json"), json.to_string())
}

struct Started {
    folder: Folder,
    world: World,
    warnings: String,
}

impl Started {
    fn new(files: &[(String, String)]) -> Self {
        let folder = Folder::new();
        let more = Vec::from_iter(files.iter().map(|(path, text)| (&**path, text.as_bytes())));
        folder.write("p.zip", archive(&more));
        let outcome = folder.run("init --pack p.zip");
        assert!(outcome.code == 0 && !outcome.stderr.contains("was found"), "{}", outcome.stderr);
        let text = String::from_utf8(folder.read("world.toml")).unwrap();
        let world =
            WorldFile::from_text(&text, folder.0.path()).builder().unwrap().build().unwrap();
        Self { folder, world, warnings: outcome.stderr }
    }

    /// One structure, in a set with a site in each 256².
    fn alone(name: &str, changes: Value) -> Self {
        Self::new(&[structure(name, changes), set("own", &[(name, 1)], json!({ "spacing": 16 }))])
    }

    /// Those in a square of 8,192, of which there must be some.
    fn anchors(&self, name: &str) -> Vec<GridPos> {
        let all =
            self.world.instances(GridBox::new([4096, -512, 4096], [8192, 1024, 8192]).unwrap());
        let own = all.unwrap().into_iter().filter(|own| own.structure() == name);
        let anchors = Vec::from_iter(own.map(|own| own.anchor()));
        assert!(anchors.len() > 10, "{name}: {}", anchors.len());
        anchors
    }

    /// The heights of each over the soil, and over the water or else the soil.
    fn heights(&self, name: &str) -> Vec<[i32; 2]> {
        let over = |at: GridPos| {
            let column = self.world.terrain().unwrap().column(at.x, at.z);
            [at.y - column.soil(), at.y - column.water()]
        };
        self.anchors(name).into_iter().map(over).collect()
    }
}

#[test]
fn a_rare_set_has_its_sites_and_shares_them_by_weight() {
    let started = Started::new(&[
        structure("common", json!({})),
        structure("scarce", json!({})),
        set("both", &[("common", 4), ("scarce", 1)], json!({ "spacing": 8, "frequency": 0.25 })),
    ]);
    // A quarter of 64² cells is 1,024 sites.
    let [common, scarce] = ["common", "scarce"].map(|name| started.anchors(name).len());
    assert!((740..900).contains(&common) && (165..245).contains(&scarce), "{common} {scarce}");
}

#[test]
fn an_exclusion_zone_that_would_cover_all_land_is_narrowed_with_a_warning() {
    let zone = json!({ "other_set": "t:dense", "chunk_count": 12 });
    let started = Started::new(&[
        structure("many", json!({})),
        structure("shy", json!({})),
        set("dense", &[("many", 1)], json!({ "spacing": 10 })),
        set("apart", &[("shy", 1)], json!({ "spacing": 16, "exclusion_zone": zone })),
    ]);
    assert!(
        started.warnings.contains("`apart` keeps less than 192 from `dense`"),
        "{}",
        started.warnings
    );
    let (many, shy) = (started.anchors("many"), started.anchors("shy"));
    let is_near = |a: &GridPos, b: &GridPos| a.x.abs_diff(b.x).max(a.z.abs_diff(b.z)) < 32;
    assert!(
        shy.len() > 200 && !shy.iter().any(|a| many.iter().any(|b| is_near(a, b))),
        "{}",
        shy.len()
    );
}

#[test]
fn a_range_of_heights_in_the_sky_stays_a_range() {
    let range = json!({ "type": "uniform", "min_inclusive": { "absolute": 140 }, "max_inclusive": { "absolute": 200 } });
    let heights = Started::alone("isle", json!({ "start_height": range })).heights("isle");
    let heights: BTreeSet<_> = heights.into_iter().map(|[_, over_water]| over_water).collect();
    assert!(heights.len() > 40 && heights.iter().all(|own| (70..145).contains(own)), "{heights:?}");
}

#[test]
fn a_ship_floats_on_deep_water() {
    let changes = json!({ "start_height": { "absolute": 62 }, "biomes": ["ocean", "beach"] });
    let heights = Started::alone("ship", changes).heights("ship");
    assert!(heights.iter().all(|&[soil, water]| soil > 3 && water.abs() <= 2), "{heights:?}");
}

#[test]
fn heights_that_mean_nothing_here_give_open_ground_and_say_what_to_set() {
    for (changes, why) in [
        (json!({ "start_height": { "absolute": 32 }, "biomes": "nether_wastes" }), "the Nether"),
        (json!({ "type": "mod:own" }), "a mod's code"),
    ] {
        let started = Started::alone("fort", changes);
        let warning =
            started.warnings.lines().find(|line| line.contains("`t:fort` stands on open ground"));
        assert!(
            warning.is_some_and(|line| line.contains(why) && line.contains("`sink`")),
            "{}",
            started.warnings
        );
        let heights = started.heights("fort");
        assert!(heights.iter().all(|[soil, _]| (0..=2).contains(soil)), "{heights:?}");
        let listed = &started.folder.json("inspect p.zip --id t:fort")["structures"][0];
        assert!(listed["exact"] == false && listed["lacks"]["height"].to_string().contains(why));
    }
}

#[test]
fn the_default_radius_reaches_a_rare_structure() {
    let rare = set("far", &[("relic", 1)], json!({ "spacing": 4096, "frequency": 0.1 }));
    let pool = json!({ "elements": [{ "element": { "location": "t:hut" } }] }).to_string();
    let pool = ("main/data/t/worldgen/template_pool/relics.json".to_owned(), pool);
    let relic = structure("relic", json!({ "start_pool": "t:relics" }));
    let Started { folder, .. } = Started::new(&[relic, pool, rare]);
    let anchor = folder.json("locate world.toml relic")["anchor"].clone();
    assert!([0, 2].iter().any(|&axis| anchor[axis].as_i64().unwrap().abs() > 16_384), "{anchor}");
    folder.ok("preview world.toml --around relic --width 32 --backend cpu");
    assert_eq!(folder.json("inspect p.zip --id t:relic")["structures"][0]["exact"], true);
}
