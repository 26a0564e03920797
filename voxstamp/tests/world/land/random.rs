//! Random definitions, which use every function.

use test_kit::Dice;
use voxstamp::{
    DenseMap, Iso, Lod, Region, Terrain, World,
    map_format::WORLD_LIMIT,
    terrain_formula::{BiomeRule, Formula, FormulaBuilder, Image, Pixels, Rivers},
};

use crate::kit::{assert_same, check, compared};

/// Writes terms whose values are mostly within a few units of zero.
struct Writer<'a> {
    dice: &'a mut Dice,
    /// What the term may read, beside noise and the image.
    names: Vec<String>,
    place: [i32; 2],
}

impl Writer<'_> {
    fn constant(&mut self) -> String {
        format!("({})", f64::from(self.dice.offset(3000)) / 1000.0)
    }

    fn leaf(&mut self) -> String {
        let wavelength = self.dice.pick(&["1", "7.5", "33", "120", "900", "65536"]);
        match self.dice.roll(9) {
            0 => self.constant(),
            1 => format!("distance({}, {}) / 3000", self.place[0], self.place[1]),
            2 => "drawn".into(),
            3..6 if !self.names.is_empty() => {
                self.names[self.dice.roll(self.names.len() as u32) as usize].clone()
            }
            _ => {
                let kind = self.dice.pick(&["noise", "noise", "ridged", "cells", "eroded"]);
                format!("{kind}({wavelength}, {})", 1 + self.dice.roll(4))
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.dice.roll(if depth > 1 { 6 } else { 3 }) {
            0..3 => {
                let operator = self.dice.pick(&["<", ">", "<=", ">=", "<", ">", "==", "!="]);
                format!("{} {operator} {}", self.term(depth.saturating_sub(1)), self.term(0))
            }
            3 => format!("!({})", self.condition(depth - 1)),
            which => format!(
                "({} {} {})",
                self.condition(depth - 1),
                ["&&", "||"][which as usize - 4],
                self.condition(1)
            ),
        }
    }

    fn term(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.leaf();
        }
        let (a, depth) = (self.term(depth - 1), self.dice.roll(depth));
        match self.dice.roll(18) {
            0 | 1 => format!("({a} + {})", self.term(depth)),
            2 => format!("({a} - {})", self.term(depth)),
            3 => format!("({a} * {})", self.term(depth)),
            4 => {
                format!("({a} / ({}(0.3 + abs({}))))", self.dice.pick(&["", "-"]), self.term(depth))
            }
            5 => format!("({a} {} {})", self.dice.pick(&["*", "/"]), self.constant()),
            6 => format!("{}({a}, {})", self.dice.pick(&["min", "max"]), self.term(depth)),
            7 => format!("clamp({a}, {}, {})", self.term(0), self.term(depth)),
            8 => format!("mix({a}, {}, {})", self.term(depth), self.term(0)),
            9 => format!("select({}, {a}, {})", self.condition(depth), self.term(0)),
            10 => format!("smoothstep({}, {}, {a})", self.constant(), self.constant()),
            11 => format!("smoothstep(-0.2, 0.1 + abs({}), {a})", self.term(0)),
            12 => format!(
                "spline({a}, -1, {}, -0.01, {}, 0.7, {})",
                self.constant(),
                self.constant(),
                self.term(0)
            ),
            13 => format!("terrace({a}, 0.3, {})", self.dice.share()),
            14 => format!("warp({}, 40 * {a}, -9 * {})", self.plain_term(depth), self.term(0)),
            15 => format!("over(drawn, {a})"),
            16 => format!("floor(3 * {a}) / 3"),
            _ => format!("(-{a} + ({}))", self.condition(depth)),
        }
    }

    /// One that can be warped.
    fn plain_term(&mut self, depth: u32) -> String {
        Writer { dice: self.dice, names: Vec::new(), place: self.place }.term(depth)
    }
}

/// A definition, which may overflow or cost too much, and the place that its image and distances lie around.
fn definition(dice: &mut Dice) -> (FormulaBuilder, [i32; 2]) {
    let place = [0; 2].map(|_| dice.pick(&[0, -70_000, WORLD_LIMIT - 150, 150 - WORLD_LIMIT]));
    let (width, height) = (1 + dice.roll(9), 1 + dice.roll(9));
    let pixel =
        |_| if dice.one_in(3) { dice.pick(&[0, u16::MAX]) } else { dice.roll(1 << 16) as u16 };
    let pixels = Pixels::new(width, height, (0..width * height).map(pixel).collect()).unwrap();
    let image = (Image::new(pixels)
        .with_at(place[0] + dice.offset(20), place[1] + dice.offset(20)))
    .with_scale(dice.pick(&[0.5, 1.0, 4.0, 13.37]))
    .with_range(3.0 * dice.share() - 1.0, 3.0 * dice.share() - 1.0)
    .with_fade(dice.roll(40))
    .with_smooth(!dice.one_in(4));
    let mut writer = Writer { dice, names: Vec::new(), place };
    let field = writer.term(2);
    writer.names.push("field".into());
    let height =
        format!("{} * {} + 9 * noise(200, 2)", writer.dice.pick(&[3, 10, 60]), writer.term(3));
    let mut land = Formula::builder(height).with_field("field", field).with_image("drawn", image);

    writer.names.extend(["height / 20", "slope", "min(river / 9, 3)"].map(String::from));
    for index in 0..writer.dice.roll(4) {
        let cover = (0..writer.dice.roll(4))
            .map(|layer| (format!("soil{layer}{index}"), 1 + writer.dice.roll(5)));
        let rule = BiomeRule::new(format!("biome{index}")).with_cover(cover.collect::<Vec<_>>());
        land = land.with_biome(rule.with_where(writer.condition(2)));
    }
    if !writer.dice.one_in(4) {
        let noise =
            format!("noise3({}, {})", writer.dice.pick(&[6, 14, 50, 400]), 1 + writer.dice.roll(2));
        let rest = writer.condition(1);
        let hollow = writer.dice.pick(&[
            "depth > 5 &&",
            "y / 9 < field ||",
            "",
            "depth / (2 + slope) < 9 &&",
        ]);
        land = land.with_hollow(format!(
            "{hollow} ({noise} > 0.1 + field / 9 || {rest} && abs(y + 9) < 3)"
        ));
    }
    let rivers = Rivers::new().with_spacing(64 + dice.roll(40)).with_valley(4 + dice.roll(28));
    (
        if dice.one_in(2) { land.with_rivers(rivers) } else { land }
            .with_sea_level(dice.offset(20) - 10),
        place,
    )
}

/// A world on random land, and some regions at its surface.
pub(crate) fn world(seed: u64) -> (World, Vec<Region>) {
    let dice = &mut Dice::new(seed);
    let iso = dice.maybe(3, Iso::DEFAULT, |_, dice| Iso::new(1 + dice.roll(255)).unwrap());
    let attempt = |_| {
        let (land, place) = definition(dice);
        Some((World::builder(seed).with_iso(iso).with_formula_terrain(land).build().ok()?, place))
    };
    let (world, place) = (0..30).find_map(attempt).expect("most definitions are sound");
    let region = |level: u32| {
        let size =
            [1 + dice.roll(36), 8 + dice.roll(50), 1 + dice.roll(40)].map(|side| side << level);
        let bounds = super::around(&world, place.map(|at| at + dice.offset(30)), size);
        Region::new(bounds, Lod::new(level).unwrap()).unwrap()
    };
    let regions = [0, 1 + seed as u32 % 3].map(region).into();
    (world, regions)
}

/// `parity::land` holds the GPU to the same.
#[test]
fn every_simd_level_equals_the_reference_within_the_intervals() {
    check(160, 200, 0..u64::MAX, |seed| {
        let (world, regions) = world(seed);
        let (land, iso) = (world.formula_terrain().unwrap(), world.iso());
        let (reference, tops) = (land.reference(), land.top_range().unwrap());
        let mut varied = 0;
        for region in regions {
            let fill = |land: &Formula| {
                let mut map = DenseMap::new(region).unwrap();
                land.fill(&mut map);
                map
            };
            let (expected, some) =
                (fill(&reference), Vec::from_iter(region.positions().step_by(499)));
            let columns: Vec<_> = some.iter().map(|at| [at.x, at.z]).collect();
            let found: Vec<_> = some
                .iter()
                .map(|&at| (reference.column(at.x, at.z), reference.biome(at)))
                .collect();
            for (&[x, z], (column, _)) in columns.iter().zip(&found) {
                assert!(tops.contains(&column.rock()) && tops.contains(&column.water()));
                assert!(
                    column.is_waterside()
                        || column.water() == column.soil()
                        || Some(column.water()) <= land.highest_open_water()
                );
                let [top, over] =
                    [0, 1].map(|up| reference.word([x, column.soil() + up, z].into()));
                let is_bottomless =
                    f64::from(column.soil() + 128) <= sample(&reference, "height", x, z);
                assert!(!over.is_solid(iso) && (top.is_solid(iso) || is_bottomless));
            }
            for tuned in land.at_every_level() {
                assert_eq!(tuned.scattered(&columns).unwrap(), found);
                some.iter().for_each(|&at| assert_eq!(Some(tuned.word(at)), expected.get(at)));
                assert_same(&fill(&tuned), &expected);
                let (shape, first) = (region.shape(), region.first().y);
                let bottoms = Vec::from_iter((0..shape.x * shape.z).map(|i| first + i as i32 % 5));
                let mut words = vec![voxstamp::Word::AIR; 2 * bottoms.len()];
                tuned.fill_columns(region, &bottoms, &mut words);
                for index in (0..words.len() as u32).step_by(97) {
                    let (x, up, z) = (index / shape.z / 2, index / shape.z % 2, index % shape.z);
                    let y = bottoms[(x * shape.z + z) as usize] + up as i32;
                    let at = voxstamp::GridPos { y, ..region.grid_pos([x, 0, z].into()) };
                    assert_eq!(words[index as usize], reference.word(at));
                }
            }
            for field in land.fields() {
                let values = land.sample(field.name(), region).unwrap();
                assert!(
                    values.iter().all(|value| field.range().contains(value)),
                    "{}",
                    field.name()
                );
                assert_eq!(
                    values[0],
                    sample(&reference, field.name(), region.first().x, region.first().z)
                );
                compared(values.len(), "values");
            }
            varied += usize::from(expected.words().iter().any(|word| *word != expected.words()[0]));
        }
        varied
    });
}

fn sample(land: &Formula, field: &str, x: i32, z: i32) -> f64 {
    land.sample(field, crate::kit::region([x, 0, z], [1; 3])).unwrap()[0]
}
