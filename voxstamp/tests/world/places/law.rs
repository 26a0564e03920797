//! Graded streets, doors and late spacing obey the law.

use voxstamp::{GridBox, IVec3, Lod, Pipeline, Region};

use super::{first, square};
use crate::kit::{assert_same, case_text, generate, instances, load_case, placed};

#[test]
fn a_part_of_each_case_is_the_same_alone_in_any_batch_and_on_every_backend() {
    for (case, name) in [
        ("streets", "village"),
        ("amended", "hamlet"),
        ("one-beside-each", "post"),
        ("dungeon-in-daylight", "dungeon"),
        ("loops-and-locks", "dungeon"),
        ("drape-overlap", "dungeon"),
    ] {
        let world = load_case(&case_text(case));
        let instance = &first(&world, name, 1)[0];
        let draped =
            instance.pieces().iter().rfind(|piece| piece.piece().drapes() && !piece.is_cap());
        let at = draped
            .map(|piece| piece.anchor())
            .or(instance.locks().first().map(|own| own.joint().at()));
        let at = at.unwrap_or(instance.anchor());
        let bounds = GridBox::from_corners(at, at).grown(IVec3::splat(20), IVec3::splat(20));
        for level in [0, 1] {
            let map = generate(&world, Region::new(bounds, Lod::new(level).unwrap()).unwrap());
            assert_eq!(placed(&world, &map), 1, "{case}");
            // Thin chunks of a new world, whose cache is cold, cut every bank and street.
            let mut cold = Pipeline::new(&load_case(&case_text(case))).with_chunk_size(5).unwrap();
            assert_same(&cold.generate(map.region()).unwrap(), &map);
        }
    }
}

#[test]
fn a_coarse_sample_of_a_graded_village_is_its_voxel() {
    let world = load_case(&case_text("streets"));
    let bounds = first(&world, "village", 1)[0].reach();
    let [fine, coarse] = [0, 2].map(|level| {
        world.generate(Region::new(bounds, Lod::new(level).unwrap()).unwrap()).unwrap()
    });
    assert!(coarse.iter().all(|(at, word)| fine.get(at) == Some(word)));
}

#[test]
fn late_spacing_gives_the_same_sites_in_any_box() {
    let of_stamps = case_text("one-beside-each")
        .replace("generator = \"village\"", "generator = 'tower'")
        .replace("cell = 256", "cell = 64");
    for text in [case_text("one-beside-each"), of_stamps.replace("within = 3", "within = 12")] {
        let world = load_case(&text);
        let all = instances(&world, square(0));
        let posts: Vec<_> = all.iter().filter(|own| own.structure() == "post").collect();
        assert!(posts.len() > 1);
        for part in square(0)
            .halves()
            .into_iter()
            .flat_map(GridBox::halves)
            .chain(posts.iter().map(|own| own.bounds()))
        {
            let expected: Vec<_> = all
                .iter()
                .filter(|own| own.structure() == "post" && own.reach().meets(part))
                .collect();
            let found = world.instances(part).unwrap();
            assert_eq!(
                found.iter().filter(|own| own.structure() == "post").collect::<Vec<_>>(),
                expected
            );
        }
    }
}
