use std::collections::HashSet;

use map_format::{Chance, Hash, IVec3, Iso};
use struct_model::{
    Facing, Form, Stamp, Voxel, VoxelKind,
    generate::{Generator, Ruin, Tower, Vault},
};

use crate::{around, faces, flood, marker, solids, voxel};

const LEVEL: [IVec3; 4] = [IVec3::X, IVec3::Z, IVec3::NEG_X, IVec3::NEG_Z];

fn towers() -> impl Iterator<Item = Stamp> {
    let pool = |height| Tower::new().with_height(height..=height).pool(Hash::new(height.into()), 4);
    (18..=46)
        .step_by(test_kit::effort(7, 1))
        .chain([128])
        .flat_map(move |height| pool(height).unwrap())
}

/// Where someone two voxels tall can walk. A step up or down needs headroom over the lower end.
fn walk(stamp: &Stamp, start: IVec3) -> HashSet<IVec3> {
    let body = solids(stamp);
    let free = |at: IVec3, height| (0..height).all(|y| !body.contains(&(at + IVec3::Y * y)));
    let stands = |at: IVec3| free(at, 2) && body.contains(&(at - IVec3::Y));
    assert!(stands(start));
    flood(start, |from| {
        let steps = LEVEL.iter().flat_map(|&side| [-1, 0, 1].map(|y| from + side.with_y(y)));
        let headroom = |to: IVec3| to.y == from.y || free(if to.y < from.y { to } else { from }, 3);
        steps.filter(|&to| stands(to) && headroom(to)).collect()
    })
}

fn made_of(stamp: &Stamp, name: &str) -> Vec<IVec3> {
    let id = stamp.materials().id(name).unwrap();
    solids(stamp)
        .into_iter()
        .filter(|&at| voxel(stamp, at).unwrap().word().material() == id)
        .collect()
}

#[test]
fn a_tower_has_its_door_at_the_anchor_over_a_flat_bottom() {
    for tower in towers() {
        assert_eq!(marker(&tower, "door"), IVec3::ZERO);
        assert!((0..3).all(|y| voxel(&tower, [0, y, 0]) == Some(Voxel::AIR)));
        let body = solids(&tower);
        assert!([[-2, 0, 0], [2, 0, 0], [0, 4, 0]].iter().all(|&at| body.contains(&at.into())));
        assert!(
            body.iter().all(|&at| voxel(&tower, at).unwrap().word().flag()),
            "walls are forced"
        );
        let footing = tower.footing(Facing::Down, Iso::DEFAULT);
        assert!(footing.iter().all(|at| at.y == tower.anchor().y - 1));
        let mut ground_floor =
            tower.voxels().filter(|(at, v)| at.y == tower.anchor().y && v.word().flag());
        assert!(ground_floor.all(|(at, _)| footing.contains(&(at - IVec3::Y))));
    }
}

#[test]
fn every_floor_of_a_tower_is_reached_on_foot_and_has_windows_and_light() {
    for tower in towers() {
        let reached = walk(&tower, IVec3::ZERO);
        let [middle, chest, lookout] =
            ["spawn", "chest", "lookout"].map(|name| marker(&tower, name));
        assert!([middle, chest, lookout, IVec3::Z * 2].iter().all(|at| reached.contains(at)));
        assert!(lookout.y >= 10);
        let (lights, wall) = (made_of(&tower, "light"), -middle.z);
        for y in (0..lookout.y).step_by(5) {
            assert!(reached.contains(&middle.with_y(y)), "floor {y} of {tower:?}");
            assert!(
                lights.iter().any(|at| (y..y + 4).contains(&at.y)
                    && (*at - middle).with_y(0).length_squared() < 9)
            );
            let eye = middle.with_y(y + 1);
            let open =
                |side: IVec3| (0..=wall).all(|i| voxel(&tower, eye + side * i) == Some(Voxel::AIR));
            assert_eq!(LEVEL.into_iter().filter(|&side| open(side)).count(), 3);
        }
        let mut indoors = reached.iter().filter(|at| at.y < lookout.y && at.z < 0);
        assert!(indoors.all(|&at| (at - middle).with_y(0).length_squared() >= wall * wall
            || voxel(&tower, at) == Some(Voxel::AIR)));
        // Along the parapet, merlons and gaps take turns.
        let body = solids(&tower);
        let parapet = body.iter().filter(|at| {
            at.y == lookout.y && (**at - middle).with_y(0).length_squared() > wall * wall
        });
        let (merlons, gaps): (Vec<&IVec3>, Vec<_>) =
            parapet.partition(|&&at| body.contains(&(at + IVec3::Y)));
        assert!(merlons.len() >= 8 && gaps.len() >= 8);
    }
}

#[test]
fn a_vault_is_buried_sealed_and_keeps_its_water() {
    for width in 13..=30 {
        let vaults = Vault::new().with_width(width..=width).with_form(Form::Blocky);
        for vault in vaults.pool(Hash::new(width.into()), 3).unwrap() {
            assert_eq!(vault.anchor().y - (vault.size().y as i32 - 1), 6);
            assert!(vault.voxels().all(|(_, voxel)| matches!(voxel.kind(), VoxelKind::Forced(_))));
            let hollow = vault.voxels().filter(|(_, voxel)| voxel.word().solid() == 0);
            let (water, air): (Vec<_>, Vec<_>) =
                hollow.partition(|(_, v)| v.word().liquid() == 255);
            assert!(water.len() >= 27 && air.len() > 200);
            assert!(
                air.iter()
                    .chain(&water)
                    .flat_map(|(at, _)| around(*at))
                    .all(|at| vault.get(at).is_some())
            );
            for (at, _) in water {
                assert!(
                    faces(at)
                        .iter()
                        .all(|&next| next.y > at.y || vault.get(next) != Some(Voxel::AIR))
                );
            }
            assert!(walk(&vault, marker(&vault, "spawn")).contains(&marker(&vault, "chest")));
        }
    }
}

#[test]
fn a_ruin_lets_the_sea_in_and_crumbles_by_chance() {
    for ruin in Ruin::new().pool(Hash::new(0), 12).unwrap() {
        let count =
            |test: fn(Voxel) -> bool| ruin.voxels().filter(|&(_, voxel)| test(voxel)).count();
        assert_eq!(count(|voxel| matches!(voxel.kind(), VoxelKind::Forced(_))), 0);
        assert!(count(|voxel| voxel == Voxel::CARVE) > 1000);
        assert!(count(|voxel| voxel.chance() < Chance::ALWAYS) > 30);
        assert_eq!(solids(&ruin).iter().map(|at| at.y).max(), Some(14), "an arch stands");
        assert_eq!(voxel(&ruin, marker(&ruin, "chest")), Some(Voxel::CARVE));
    }
}
