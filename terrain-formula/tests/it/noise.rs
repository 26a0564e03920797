use map_format::{GridBox, Lod, Region};
use terrain_formula::Formula;

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// A grid shows as a direction in which the noise changes less, or as places at which it is always calm.
#[test]
fn noise_is_the_same_in_every_direction_and_at_every_place() {
    const SIDE: usize = 400;
    for (level, corner) in [(0, 0), (0, (1 << 30) - 500), (4, -(1 << 30)), (10, 1 << 29)] {
        // Eight samples to a wavelength.
        let land = Formula::builder(format!("noise({})", 8 << level))
            .with_seed(level.into())
            .build()
            .unwrap();
        let bounds = GridBox::new(
            [corner, 0, corner],
            [SIDE as u32, 1, SIDE as u32].map(|side| side << level),
        );
        let values = land
            .sample("height", Region::new(bounds.unwrap(), Lod::new(level).unwrap()).unwrap())
            .unwrap();
        let variance = mean(values.iter().map(|value| value * value));
        assert!(
            mean(values.iter().copied()).abs() < 0.03 && (0.33..0.42).contains(&variance.sqrt()),
            "{variance}"
        );

        let likeness = |[x, z]: [usize; 2]| {
            mean(values.iter().zip(&values[x * SIDE + z..]).map(|(a, b)| a * b)) / variance
        };
        let near = [[5, 0], [4, 3], [3, 4], [0, 5], [3, SIDE - 4], [4, SIDE - 3]]
            .map(|[x, z]| likeness([x - usize::from(z > 9), z]));
        assert!(near.iter().all(|one| (one - near[0]).abs() < 0.08), "{near:?}");
        for far in [[16, 0], [0, 16], [32, 32], [64, 0], [0, 128], [21, 13]] {
            assert!(likeness(far).abs() < 0.05, "{far:?}");
        }
        for phase in 0..8 {
            let own = mean(values.iter().skip(phase).step_by(8).map(|value| value * value));
            assert!((own / variance - 1.0).abs() < 0.1);
        }
    }
}

#[test]
fn no_noise_jumps_even_where_its_coordinates_wrap() {
    // The lattice of the shortest wraps several times along this line.
    let line = Region::full([(1 << 30) - 300_000, 0, 77], [300_000, 1, 1]).unwrap();
    let sample = |formula: &str, region| {
        Formula::builder(formula).build().unwrap().sample("height", region).unwrap()
    };
    let moved = sample("warp(noise(1), 0.02, 0)", line);
    assert!(sample("noise(1)", line).iter().zip(moved).all(|(a, b)| (a - b).abs() < 0.15));
    for kind in ["noise", "ridged", "cells", "eroded"] {
        let values = sample(
            &format!("{kind}(2000, 4)"),
            Region::full([-9000, 0, 5], [20_000, 1, 1]).unwrap(),
        );
        assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02), "{kind}");
        assert!(values.iter().any(|value| (value - values[0]).abs() > 0.3), "{kind}");
    }
}
