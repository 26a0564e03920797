use std::collections::HashSet;

use map_format::{GridBox, Hash, IVec3, WORLD_LIMIT, Word};
use proptest::prelude::*;
use struct_model::{Form, ModelError, Spray, Stamp, StampBuilder, Voxel};

use crate::{SOLID, STONE, WATER, faces, flood, has_shell, seeded, solids, voxel};

/// The solid voxels of a shape, counted from `origin`, after checking that its two forms agree.
fn drawn(
    origin: IVec3,
    draw: impl Fn(&mut StampBuilder, Form) -> Result<&mut StampBuilder, ModelError>,
) -> HashSet<IVec3> {
    let [smooth, blocky] = [Form::Smooth, Form::Blocky]
        .map(|form| draw(&mut Stamp::builder(), form).unwrap().anchor(origin).build().unwrap());
    assert!(blocky.voxels().all(|(_, voxel)| voxel == SOLID));
    assert!(has_shell(&smooth));
    assert_eq!(smooth.size(), blocky.size() + 2, "the shell is one voxel thick");
    assert_eq!(solids(&smooth), solids(&blocky));
    solids(&smooth)
}

fn those(inside: impl Fn(IVec3) -> bool) -> HashSet<IVec3> {
    let all = GridBox::from_corners([-9; 3], [10; 3]).positions();
    all.map(|at| at.to_vec()).filter(|&at| inside(at)).collect()
}

fn origins() -> impl Strategy<Value = IVec3> {
    let coordinate = prop_oneof![-20..20, Just(WORLD_LIMIT), Just(-WORLD_LIMIT)];
    proptest::array::uniform3(coordinate).prop_map(IVec3::from)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn shapes_match_their_equations(o in origins(), r in 0..9u32, size in [1..9u32, 1..9u32, 1..9u32]) {
        let near = |v: IVec3| v.length_squared() as u32 <= r * r + r;
        prop_assert_eq!(drawn(o, |b, form| b.sphere(o, r, SOLID, form)), those(near));
        prop_assert_eq!(
            drawn(o, |b, form| b.cylinder(o, r, size[1], SOLID, form)),
            those(|at| near(at.with_y(0)) && (0..size[1] as i32).contains(&at.y))
        );
        prop_assert_eq!(
            drawn(o, |b, form| b.cuboid(o, size, SOLID, form)),
            those(|at| at.as_uvec3().cmplt(size.into()).all())
        );
    }

    #[test]
    fn a_capsule_joins_its_ends(to in [-40..40, -40..40, -40..40], r in 1..4u32) {
        let to = IVec3::from(to);
        let body = drawn(IVec3::ZERO, |b, form| b.capsule([0; 3], to, r, SOLID, form));
        let joined = flood(to, |at| faces(at).into_iter().filter(|at| body.contains(at)).collect());
        prop_assert!(joined == body && body.contains(&IVec3::ZERO));
        for at in body {
            let (at, to) = (at.as_dvec3(), to.as_dvec3());
            let nearest = to * (at.dot(to) / to.length_squared().max(1.0)).clamp(0.0, 1.0);
            prop_assert!(at.distance(nearest) < f64::from(r) + 0.65);
        }
    }
}

#[test]
fn a_spray_is_seeded_and_keeps_to_its_box() {
    let sprayed = |spray: &Spray, seed| {
        drawn(IVec3::ZERO, |b, form| b.spray(spray, Hash::new(seed), SOLID, form))
    };
    let dust = Spray::new([-30, 0, 5], [60, 50, 70], 100);
    assert_eq!(sprayed(&dust, 1).len(), 100);
    assert_eq!(sprayed(&dust, 1), sprayed(&dust, 1));
    assert!(sprayed(&dust, 1).is_disjoint(&sprayed(&dust, 2)));
    assert!(sprayed(&dust.clone().with_radius(1..=2), 1).is_superset(&sprayed(&dust, 1)));
    let full = sprayed(&Spray::new([-1; 3], [3; 3], 400), 1);
    assert_eq!(full, those(|at| at.abs().max_element() <= 1));
}

#[test]
fn a_shell_never_harms_what_is_there() -> Result<(), ModelError> {
    let wall = Voxel::forced(Word::dry(255, STONE));
    let mut builder = Stamp::builder();
    builder.cuboid([0; 3], [5; 3], wall, Form::Smooth)?.cuboid(
        [1; 3],
        [3; 3],
        Voxel::AIR,
        Form::Smooth,
    )?;
    let stamp =
        builder.sphere([2; 3], 0, Voxel::solid(WATER), Form::Smooth)?.anchor([0; 3]).build()?;
    let row = [-1, 0, 1, 2].map(|x| voxel(&stamp, [x, 2, 2]).unwrap());
    assert_eq!(row, [Voxel::blended(65, STONE), wall, Voxel::AIR, Voxel::blended(183, WATER)]);

    for hollow in [Voxel::AIR, Voxel::CARVE, Voxel::liquid(WATER)] {
        assert_eq!(
            Stamp::builder().sphere([0; 3], 1, hollow, Form::Smooth)?.build()?.voxel_count(),
            19
        );
    }
    Ok(())
}

#[test]
fn a_smooth_shape_stands_on_its_body() -> Result<(), ModelError> {
    let [smooth, blocky] = [Form::Smooth, Form::Blocky]
        .map(|form| Stamp::builder().cuboid([3; 3], [4, 2, 5], SOLID, form)?.build());
    assert_eq!(solids(&smooth?), solids(&blocky?));
    Ok(())
}

#[test]
fn absurd_shapes_are_errors_and_draw_nothing() {
    use ModelError::{OutOfRange, TooLong, TooManyVoxels};
    let (mut b, form, o, max) = (Stamp::builder(), Form::Smooth, IVec3::ZERO, u32::MAX);
    assert!(matches!(b.cuboid(o, [max; 3], SOLID, form), Err(TooLong(_))));
    assert!(matches!(b.cuboid(o, [4000; 3], SOLID, form), Err(TooManyVoxels)));
    assert!(matches!(b.cuboid(o, [1, 0, 1], SOLID, form), Err(OutOfRange { .. })));
    assert!(matches!(b.sphere(o, max, SOLID, form), Err(TooLong(_))));
    assert!(matches!(b.sphere(o, 1000, SOLID, form), Err(TooManyVoxels)));
    assert!(matches!(b.sphere(IVec3::MAX, 1, SOLID, form), Err(OutOfRange { .. })));
    assert!(matches!(b.capsule(IVec3::MIN, IVec3::MAX, 1, SOLID, form), Err(TooLong(_))));
    assert!(matches!(b.cylinder(o, max, max, SOLID, form), Err(TooLong(_))));
    let backwards = std::ops::RangeInclusive::new(3, 2);
    let dust = |count| Spray::new(o, [9; 3], count);
    for spray in [dust(max), dust(0), dust(1).with_radius(backwards), dust(1).with_radius(0..=max)]
    {
        assert!(b.spray(&spray, Hash::new(0), SOLID, form).is_err(), "{spray:?}");
    }
    assert_eq!(b.build().unwrap().voxel_count(), 0);
}
