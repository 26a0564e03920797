//! A second opinion, written from the documented rules. It has no reach, no clipping and no keys.

use std::collections::{BTreeSet, HashMap};

use voxstamp::{
    Blend, GridBox, GridPos, Hash, IVec3, Instance, Material, Scatter, Word, World,
    struct_model::VoxelKind, struct_plan::Planner,
};

use crate::{
    cases::{Case, Dice, cases},
    kit::{assert_same, backends, block, check, flat, instances, only, placed},
};

/// Wider than any structure of the cases, with its foundation and its rivals.
const FAR: IVec3 = IVec3::splat(130);

fn far(area: GridBox) -> GridBox {
    area.grown(FAR, FAR).intersection(GridBox::WORLD)
}

/// Forced, density, viscosity and material: the order of strength.
type Offer = (bool, u8, u8, Material);

fn offers(world: &World, instance: &Instance) -> Vec<(GridPos, Offer)> {
    let pruner = world.pruner();
    let (_, structure) =
        pruner.structure(pruner.structure_index(instance.structure()).unwrap()).unwrap();
    let (stamp, id) = (&structure.variants()[instance.variant()], |name: &str| {
        world.materials().id(name).unwrap()
    });
    let column = world.terrain().unwrap().column(instance.anchor().x, instance.anchor().z);
    let carve = |at: GridPos| match column.water() > column.soil() && at.y <= column.water() {
        true => (at, (true, 255, 0, id("water"))),
        false => (at, (true, 0, 0, Material::AIR)),
    };
    let (mut offers, mut solids) = (Vec::new(), Vec::new());
    for (at, voxel) in stamp.voxels() {
        let at = instance.anchor() + instance.orientation().turn_offset(at - stamp.anchor());
        let material = id(stamp.materials().get(voxel.word().material()).unwrap().name());
        solids.extend(voxel.word().is_solid(world.iso()).then_some(at));
        offers.push(match voxel.kind() {
            VoxelKind::Blended(solid, _) => (at, (false, solid, solid, material)),
            VoxelKind::Forced(word) => (at, (true, word.density(), word.viscosity(), material)),
            _ => carve(at),
        });
    }
    if let Some(foundation) = structure.foundation() {
        let floor = solids.iter().map(|at| at.y).min();
        solids.retain(|at| Some(at.y) == floor);
        let is_ground = |at| world.terrain().unwrap().word(at).is_solid(world.iso());
        let gap =
            |&at: &GridPos| (0..).find(|gap| is_ground(at + IVec3::NEG_Y * (gap + 1))).unwrap();
        let depth = solids.iter().map(gap).max().unwrap_or(0);
        assert!(depth <= foundation.depth() as i32);
        let under =
            solids.iter().flat_map(|&at| (1..=depth).map(move |down| at + IVec3::NEG_Y * down));
        offers.extend(under.map(|at| (at, (false, 255, 255, id(foundation.material())))));
    }
    let (min, end) = (instance.bounds().min(), instance.bounds().end());
    let above =
        GridBox::from_corners([min.x, end.y, min.z], end + IVec3::Y * structure.clearance() as i32);
    offers.extend(above.positions().map(carve));
    offers
}

fn outcome(world: &World, terrain: Word, offers: &[Offer]) -> Word {
    let forced = offers.iter().any(|offer| offer.0);
    let rivals = offers.iter().copied().filter(|offer| offer.0 == forced);
    let by_channel = world.rules().blend() == Blend::ChannelMax;
    let most = |a: Offer, b: Offer| (forced, a.1.max(b.1), a.2.max(b.2), a.3.max(b.3));
    let (_, density, viscosity, material) =
        if by_channel { rivals.reduce(most) } else { rivals.max() }.unwrap();
    let is_wet = terrain.liquid() > 0;
    let with_solid = |solid, material| {
        if is_wet { Word::flooded(solid, material) } else { Word::dry(solid, material) }
    };
    match (forced, density, viscosity) {
        (true, 0, 0) if !is_wet => Word::AIR,
        (true, 0, 0) if terrain.is_solid(world.iso()) => {
            with_solid(0, world.materials().id("water").unwrap())
        }
        (true, 0, 0) => with_solid(0, terrain.material()),
        (true, ..) => Word::new(density, viscosity, material),
        _ if by_channel => {
            with_solid(density.max(terrain.solid()), material.max(terrain.material()))
        }
        _ if density <= terrain.solid() => terrain,
        _ if density >= world.iso().level() => with_solid(density, material),
        _ => with_solid(density, terrain.material()),
    }
}

#[test]
fn painting_every_structure_far_around_gives_the_same_voxels() {
    check(48, 24, cases(), |case| {
        let case = Case { varied: false, ..case }.inland();
        let world = case.world();
        let mut expected = world.without_structures().generate(case.region(&world)).unwrap();
        let mut painted = HashMap::<_, Vec<_>>::new();
        for instance in world.instances(far(expected.region().bounds())).unwrap() {
            for (at, offer) in
                offers(&world, &instance).into_iter().filter(|(at, _)| expected.get(*at).is_some())
            {
                painted.entry(at).or_default().push(offer);
            }
        }
        for (at, offers) in painted {
            let word = expected.get_mut(at).unwrap();
            *word = outcome(&world, *word, &offers);
        }
        for mut pipeline in backends(&world) {
            assert_same(&pipeline.generate(expected.region()).unwrap(), &expected);
        }
        placed(&world, &expected)
    });
}

#[test]
fn every_origin_of_far_cells_that_can_hold_a_structure_is_found() {
    check(24, 300, cases(), |case| {
        let dice = &mut Dice::new(case.seed);
        let (size, cell) =
            ([1 + dice.roll(70), 1 + dice.roll(9), 1 + dice.roll(30)], 14 + dice.roll(16));
        let scatter = Scatter::new(cell).with_points(2.5).with_falloff(1.5);
        let world = only(flat(case.seed), block("brick", size), scatter);
        let (area, longest) = (
            GridBox::new(case.inland().center, case.size).unwrap(),
            size.into_iter().max().unwrap(),
        );
        let hash = Hash::new(case.seed).with_name("layer").with_name("thing");
        let planner = Planner::new(hash, scatter, longest).unwrap();
        let mut expected = BTreeSet::new();
        for tier in (0..planner.tiers()).filter(|tier| (tier + 1) * cell >= longest) {
            let span = planner.span(tier, far(area));
            let meets = |at: &GridPos| GridBox::new(*at, size).unwrap().meets(area);
            expected.extend(span.origins().map(|origin| origin.position()).filter(meets));
        }
        assert_eq!(
            instances(&world, area).iter().map(|i| i.bounds().min()).collect::<BTreeSet<_>>(),
            expected
        );
        expected.len()
    });
}

#[test]
fn spacing_and_avoidance_equal_a_search_of_all_pairs() {
    check(40, 200, cases(), |case| {
        let (case, dice) = (case.inland(), &mut Dice::new(case.seed));
        let (spacing, layouts) = (dice.roll(9), [0; 3].map(|_| crate::cases::layout(dice)));
        let build = |ruled: bool| {
            let mut world = flat(case.seed)
                .with_structure(
                    "long",
                    block("brick", [11, 3, 2]).with_rotate(voxstamp::Rotate::Yaw).with_clearance(2),
                )
                .with_structure("short", block("brick", [3, 4, 3]));
            for (i, layout) in layouts.into_iter().enumerate() {
                let entries = [
                    voxstamp::Entry::new("long").with_frequency(0.3),
                    voxstamp::Entry::new("short"),
                ];
                let mut layer = entries
                    .into_iter()
                    .fold(voxstamp::Layer::new(i.to_string(), layout), |l, e| l.with_entry(e));
                layer = if ruled && i < 2 { layer.with_spacing(spacing) } else { layer };
                world = world.with_layer(if ruled && i > 0 {
                    layer.with_avoid((i - 1).to_string())
                } else {
                    layer
                });
            }
            world.build().unwrap()
        };
        let area = GridBox::new([case.center[0], -8, case.center[2]], case.size).unwrap();
        let all = build(false).instances(area.grown(IVec3::splat(64), IVec3::splat(64))).unwrap();
        let (gap, rank) =
            (IVec3::splat(spacing as i32), |i: &Instance| (i.structure() == "long", i.id()));
        let mut kept: Vec<Vec<&Instance>> = Vec::new();
        for layer in 0..3usize {
            let own: Vec<_> = all.iter().filter(|i| i.layer() == layer.to_string()).collect();
            let crowded = |a: &Instance| {
                own.iter().any(|b| a.reach().grown(gap, gap).meets(b.reach()) && rank(b) > rank(a))
            };
            let hit = |a: &Instance| {
                kept.last().is_some_and(|others| others.iter().any(|b| a.reach().meets(b.reach())))
            };
            kept.push(
                own.iter().copied().filter(|a| !(hit(a) || layer < 2 && crowded(a))).collect(),
            );
        }
        let ids = |all: &mut dyn Iterator<Item = &Instance>| {
            all.filter(|i| i.reach().meets(area)).map(Instance::id).collect::<Vec<_>>()
        };
        let expected = ids(&mut kept.concat().into_iter());
        assert_eq!(ids(&mut instances(&build(true), area).iter()), expected);
        ids(&mut all.iter()).len() - expected.len()
    });
}
