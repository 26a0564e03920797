//! Random worlds, and boxes at their surface.

use proptest::prelude::*;
use voxstamp::{
    Blend, Check, Datum, Entry, Facing, Flat, Grid, GridBox, GridPos, Hash, Height, IVec3, Iso,
    Layer, Lod, Noise, Region, Rotate, Scatter, Snap, Stamp, Structure, Voxel, Word, World,
    map_format::{Chance, WORLD_LIMIT, below},
    struct_plan::Layout,
};

pub(crate) struct Dice(Hash);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Hash::new(seed))
    }

    pub(crate) fn roll(&mut self, count: u32) -> u32 {
        self.0 = self.0.with(1);
        below(self.0.draw(0), count)
    }

    pub(crate) fn offset(&mut self, most: u32) -> i32 {
        self.roll(2 * most + 1) as i32 - most as i32
    }

    pub(crate) fn one_in(&mut self, count: u32) -> bool {
        self.roll(count) == 0
    }

    fn share(&mut self) -> f64 {
        f64::from(self.roll(101)) / 100.0
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len() as u32) as usize]
    }

    /// Changes a value one time in `count`.
    fn maybe<T>(&mut self, count: u32, value: T, change: impl FnOnce(T, &mut Self) -> T) -> T {
        if self.one_in(count) { change(value, self) } else { value }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) seed: u64,
    /// Its Y is the sea level.
    pub(crate) center: [i32; 3],
    pub(crate) size: [u32; 3],
    pub(crate) level: u32,
    pub(crate) chunk_size: u32,
    pub(crate) flat: bool,
    pub(crate) blend: Blend,
    /// Whether stamps may have chances and material sets.
    pub(crate) varied: bool,
    /// Whether layers may have spacing and avoidance.
    pub(crate) spaced: bool,
}

pub(crate) fn coordinate() -> impl Strategy<Value = i32> + Clone {
    let edge = WORLD_LIMIT;
    prop_oneof![-60..60, -1_000_000..0, edge - 40..=edge, -edge..=40 - edge]
}

pub(crate) fn cases() -> impl Strategy<Value = Case> {
    let level = prop_oneof![3 => Just(0u32), 2 => 1..4u32];
    let chunk_size = prop_oneof![Just(16u32), Just(32), 5..40u32];
    let blend = prop_oneof![2 => Just(Blend::Strongest), 1 => Just(Blend::ChannelMax)];
    let place = ([coordinate(), coordinate(), coordinate()], [20..64u32, 20..64u32, 20..64u32]);
    (any::<u64>(), place, level, chunk_size, prop::bool::weighted(0.3), blend).prop_map(
        |(seed, (center, size), level, chunk_size, flat, blend)| {
            let center =
                [center[0], center[1].clamp(80 - WORLD_LIMIT, WORLD_LIMIT - 20), center[2]];
            Case { seed, center, size, level, chunk_size, flat, blend, varied: true, spaced: true }
        },
    )
}

impl Case {
    pub(crate) fn world(&self) -> World {
        let (dice, sea) = (&mut Dice::new(self.seed), self.center[1]);
        let iso = dice.maybe(3, Iso::DEFAULT, |_, dice| Iso::new(40 + dice.roll(200)).unwrap());
        let mut world = World::builder(self.seed).with_blend(self.blend).with_iso(iso);
        world = match self.flat {
            true => world.with_flat_terrain(
                Flat::builder().with_height(sea + dice.offset(6)).with_sea_level(sea),
            ),
            false => {
                let noise = Noise::builder().with_sea_level(sea).with_hills(dice.roll(40));
                world.with_noise_terrain(
                    noise.with_mountains(dice.roll(90)).with_caves(!dice.one_in(5)),
                )
            }
        };
        for name in ["a", "b", "c"] {
            world = world.with_structure(name, self.structure(dice, name == "a"));
        }
        for index in 0..1 + dice.roll(3) {
            world = world.with_layer(self.layer(dice, index));
        }
        world.build().unwrap()
    }

    /// A box that the surface crosses, cut at the world's edge.
    pub(crate) fn bounds(&self, world: &World) -> GridBox {
        let [x, _, z] = self.center;
        let y = world.terrain().unwrap().column(x, z).soil().clamp(-WORLD_LIMIT, WORLD_LIMIT);
        let half = IVec3::from(self.size.map(|side| side as i32 / 2));
        let center = GridPos::new(x, y, z);
        GridBox::from_corners(center, center).grown(half, half + 1).intersection(GridBox::WORLD)
    }

    pub(crate) fn region(&self, world: &World) -> Region {
        Region::new(self.bounds(world), Lod::new(self.level).unwrap()).unwrap()
    }

    pub(crate) fn structure(&self, dice: &mut Dice, long: bool) -> Structure {
        let stamps: Vec<_> = (0..1 + dice.roll(2)).map(|_| self.stamp(dice, long)).collect();
        let turns = [Rotate::None, Rotate::Yaw, Rotate::Tilt, Rotate::YawTilt, Rotate::All];
        let mut structure = Structure::from_variants(stamps)
            .with_rotate(dice.pick(&turns))
            .with_mirror(dice.one_in(2));
        structure =
            dice.maybe(3, structure, |s, dice| s.with_foundation("stone", 2 + dice.roll(24)));
        structure = dice.maybe(4, structure, |s, dice| s.with_clearance(dice.roll(6)));
        if dice.one_in(3) && self.varied {
            structure = structure.with_material_set("red", ["red", "blue", "stone"]);
        }
        dice.maybe(3, structure, |structure, dice| {
            let (x, z) = (dice.offset(4), dice.offset(4));
            let checks = [
                Check::solid([x, -2, z]),
                Check::air([x, 6, z]),
                Check::liquid([x, 0, z]),
                Check::new([x, -7, z]).with_material("stone"),
                Check::new([x, 1, z]).with_solid(0..=200).with_liquid(0..=100),
            ];
            structure.with_check(checks[dice.roll(5) as usize].clone())
        })
    }

    fn stamp(&self, dice: &mut Dice, long: bool) -> Stamp {
        let mut stamp = Stamp::builder();
        let ids = ["red", "blue", "stone"].map(|name| stamp.material(name, [9; 3]).unwrap());
        let mut size = [0; 3].map(|_| 1 + dice.roll(12));
        size[dice.roll(3) as usize] += if long { dice.roll(48) } else { 0 };
        let kinds = 1 + dice.roll(7);
        for _ in 0..dice.roll(500) {
            let (id, amount) = (dice.pick(&ids), dice.roll(256) as u8);
            let voxel = match dice.roll(kinds) {
                0 => Voxel::blended(amount, id),
                1 if self.varied => Voxel::solid(id).with_chance(Chance::ratio(amount.into(), 256)),
                2 => Voxel::forced(Word::dry(amount, id)),
                3 => Voxel::AIR,
                4 => Voxel::CARVE,
                5 => Voxel::liquid(id),
                _ => Voxel::solid(id),
            };
            stamp.set(size.map(|side| dice.roll(side) as i32), voxel);
        }
        stamp.set([0; 3], Voxel::solid(ids[0]));
        stamp.marker("spot", size.map(|side| dice.roll(side) as i32), dice.pick(&Facing::ALL));
        if dice.one_in(3) {
            stamp.anchor([0; 3].map(|_| dice.offset(5)));
        }
        for _ in 0..dice.roll(2) * dice.roll(4) * u32::from(self.varied) {
            stamp.slice_chance(dice.roll(size[1]) as i32, Chance::ratio(1, 2));
        }
        stamp.build().unwrap()
    }

    fn layer(&self, dice: &mut Dice, index: u32) -> Layer {
        let layout = layout(dice);
        let is_confined = matches!(layout, Layout::Grid(grid) if !grid.overlap());
        let mut layer = Layer::new(format!("layer {index}"), layout);
        for _ in 0..1 + dice.roll(3) {
            let name = dice.pick(if is_confined { &["b", "c"] } else { &["a", "b", "c"] });
            layer = layer.with_entry(self.entry(dice, name, matches!(layout, Layout::Grid(_))));
        }
        let (spacing, avoid) = (dice.roll(30), dice.roll(2 * index + 1));
        if self.spaced && spacing < 10 {
            layer = layer.with_spacing(spacing);
        }
        if self.spaced && avoid < index {
            layer = layer.with_avoid(format!("layer {avoid}"));
        }
        layer
    }

    fn entry(&self, dice: &mut Dice, name: &str, grid: bool) -> Entry {
        let sea = self.center[1];
        let mut entry =
            dice.maybe(2, Entry::new(name), |entry, dice| entry.with_frequency(dice.share()));
        let biomes =
            if self.flat { &["plains"][..] } else { &["plains", "forest", "ocean", "taiga"] };
        entry = dice.maybe(4, entry, |entry, _| entry.with_biomes(biomes.iter().copied()));
        entry = dice.maybe(3, entry, |entry, dice| {
            let height = match dice.one_in(2) {
                true => Height::new(Datum::Surface, -12, dice.offset(6), 14),
                false => Height::new(Datum::Zero, sea - 30, sea + dice.offset(9), sea + 20),
            };
            entry.with_height(
                height.with_power(3.0 * dice.share()).with_multiplier(0.5 + 2.0 * dice.share()),
            )
        });
        if !grid {
            return entry;
        }
        entry = entry
            .with_snap(dice.pick(&[Snap::Soil, Snap::Rock, Snap::Water]))
            .with_sink(dice.offset(3));
        entry = entry.with_water_depth(0..=dice.pick(&[0, 5, 99, 99]));
        entry = dice.maybe(5, entry, |entry, _| entry.with_elevation(sea - 8..=sea + 16));
        dice.maybe(4, entry, |entry, dice| entry.with_max_slope(dice.share()))
    }
}

pub(crate) fn layout(dice: &mut Dice) -> Layout {
    if dice.one_in(2) {
        let scatter = Scatter::new(12 + dice.roll(20)).with_points(0.2 + 2.0 * dice.share());
        return scatter.with_falloff(1.2 + 2.0 * dice.share()).into();
    }
    let cell = 5 + dice.roll(20);
    let grid = Grid::new(cell).with_margin(dice.roll(3)).with_overlap(cell < 12 || dice.one_in(2));
    let grid = dice.maybe(3, grid, |grid, dice| grid.with_jitter(dice.share()));
    dice.maybe(3, grid, |grid, dice| grid.with_cluster(8 + dice.roll(60), 0.3 + 0.7 * dice.share()))
        .into()
}
