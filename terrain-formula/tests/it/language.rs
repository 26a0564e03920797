use map_format::Region;
use terrain_field::Terrain;
use terrain_formula::{Formula, Image, Pixels};

use crate::heights;

#[test]
fn each_operator_and_function_gives_its_value() {
    for (formula, expected) in [
        ("1 + 2 * 3 - 8 / 4 / 2", 6.0),
        ("-(1 + T) * -2", 12.0),
        ("6 * T * 0.1", 3.0),
        ("-T * 60 / 300", -1.0),
        ("1000 * T / 100000", 0.05),
        ("15 / max(T, 1)", 3.0),
        (
            "(T < 5) + 2 * (T <= 5) + 4 * (T == 5) + 8 * (T != 5) + 16 * (T >= 5) + 32 * (T > 5)",
            22.0,
        ),
        ("T > 9 && T > 0 || !(T > 6)", 1.0),
        ("abs(2 - T) + floor(-T / 2)", 0.0),
        ("min(9, T, 7) + max(1, T)", 10.0),
        ("clamp(T, 0, 3) + clamp(T, 7, 9)", 10.0),
        ("mix(10, 30, T / 20)", 15.0),
        ("select(T > 4, 1, 2)", 1.0),
        ("smoothstep(4, 8, T)", 0.156),
        ("smoothstep(8, 4, T)", 0.844),
        ("smoothstep(0, 5 + T, T)", 0.5),
        ("spline(T, 0, 1, 4, 9, 8, -7)", 5.0),
        ("spline(T, 6, 1, 7, 2) + spline(T, 0, 1, 2, 3 + T)", 9.0),
        ("terrace(T, 4) + terrace(T + 2.5, 4)", 10.0),
        ("terrace(T + 2.9, 4, 0)", 4.0),
        ("warp(distance(0, 0), 2, 8)", 13.0),
    ] {
        // It is 5 at the column 3,4, and not a constant.
        let formula = formula.replace('T', "min(distance(0, 0), 9)");
        let found = heights(&formula, [3, 4], 1)[0];
        let slack = if f64::fract(expected) == 0.0 { 0.0 } else { 0.001 };
        assert!((found - expected).abs() <= slack, "{formula} is {found}");
    }
}

#[test]
fn distance_is_as_exact_far_out_and_stops() {
    let far = 1 << 30;
    assert_eq!(heights(&format!("distance({far}, -{far})"), [far - 300, 400 - far], 1), [500.0]);
    assert_eq!(heights(&format!("distance({far}, 0)"), [-far, 0], 1), [16_000.0]);
}

#[test]
fn a_noise_is_seeded_by_its_field_and_its_place_among_the_noises() {
    let sample = |fields: &[(&str, &str)], name| {
        let land = fields
            .iter()
            .fold(Formula::builder("0"), |land, &(name, text)| land.with_field(name, text));
        land.build().unwrap().sample(name, Region::full([0; 3], [9; 3]).unwrap()).unwrap()
    };
    let alone = sample(&[("b", "noise(20)")], "b");
    assert_eq!(
        alone,
        sample(&[("a", "noise(20)"), ("b", "(1 + 0) * min(noise(20), 2 + noise(20))")], "b")
    );
    assert_ne!(alone, sample(&[("a", "noise(20)")], "a"));
    assert!(sample(&[("b", "noise(20) - noise(20)")], "b").iter().any(|&value| value != 0.0));
}

#[test]
fn a_warp_moves_fields_and_images() {
    let image =
        Image::new(Pixels::new(3, 2, vec![0, 900, 65_535, 7, 40_000, 9]).unwrap()).with_scale(5.0);
    let land = (Formula::builder("0").with_image("drawn", image))
        .with_field("plain", "noise(20, 2) + ridged(9) + over(drawn, cells(9))")
        .with_field("moved", "warp(warp(plain, 3, 0), 4, -2)");
    let land = land.build().unwrap();
    let sample = |name, min| land.sample(name, Region::full(min, [20, 1, 20]).unwrap());
    assert_eq!(sample("moved", [-9, 0, 0]), sample("plain", [-2, 0, -2]));
}

#[test]
fn an_image_never_overshoots_and_can_be_turned_over_or_left_sharp() {
    let row = |image: fn(Image) -> Image| {
        let step =
            Image::new(Pixels::new(4, 1, vec![0, 0, 65_535, 65_535]).unwrap()).with_scale(4.0);
        let land = Formula::builder("step").with_image("step", image(step)).build().unwrap();
        land.sample("height", Region::full([-1, 0, 7], [15, 1, 1]).unwrap()).unwrap()
    };
    let smooth = row(|image| image.with_range(0.0, 32.0));
    assert_eq!(
        smooth.iter().map(|value| value.round() as i32).collect::<Vec<_>>()[..10],
        [0, 0, 0, 0, 0, 0, 5, 16, 27, 32]
    );
    assert_eq!(
        row(|image| image.with_range(3.0, -1.0).with_smooth(false))[5..9],
        [3.0, 3.0, -1.0, -1.0]
    );
}

#[test]
fn intervals_are_tight_where_the_function_shows_it() {
    let tops = |formula| {
        Formula::builder(formula).with_sea_level(-99).build().unwrap().top_range().unwrap()
    };
    // The default covers are four deep.
    assert_eq!(tops("spline(noise(9), -1, 7, 0, -20, 1, 30)"), -24..=30);
    assert_eq!(tops("mix(10, 50 * noise(9), ridged(9))"), -54..=50);
}
