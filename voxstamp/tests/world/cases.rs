//! Random worlds, and boxes at their surface.

mod ground;
pub(crate) mod materials;
pub(crate) mod pieces;

use proptest::prelude::*;
pub(crate) use test_kit::Dice;
use voxstamp::{
    Blend, Check, Choice, Datum, Entry, Facing, Fixed, Flat, Grid, GridBox, GridPos, Height, IVec3,
    Iso, Layer, Lod, Noise, Region, Rotate, Scatter, Snap, Stamp, Structure, Voxel, Word, World,
    WorldBuilder,
    map_format::{Chance, WORLD_LIMIT},
    struct_plan::Layout,
};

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
    /// Whether stamps may have chances, states, material sets and `replace`, and materials priorities.
    pub(crate) varied: bool,
    /// Whether layers may have spacing and avoidance.
    pub(crate) spaced: bool,
    /// Whether the first layer has a structure of pieces.
    pub(crate) pieces: bool,
    /// Whether there are stamps that shape the ground.
    pub(crate) grounded: bool,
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
            Case {
                seed,
                center,
                size,
                level,
                chunk_size,
                flat,
                blend,
                varied: true,
                spaced: true,
                pieces: false,
                grounded: false,
            }
        },
    )
}

impl Case {
    pub(crate) fn world(&self) -> World {
        let dice = &mut Dice::new(self.seed);
        let iso = dice.maybe(3, Iso::DEFAULT, |_, dice| Iso::new(40 + dice.roll(200)).unwrap());
        let mut world = World::builder(self.seed).with_blend(self.blend).with_iso(iso);
        world = self.with_terrain(world, dice);
        if self.varied {
            world = materials::with_ties(world, dice);
        }
        for name in ["a", "b", "c"] {
            world = world.with_structure(name, self.structure(dice, name == "a"));
        }
        if self.pieces {
            world = world.with_assembly("town", pieces::town(dice));
            world = dice.maybe(4, world, |world, _| world.with_layout_cache(20_000));
        }
        let layers = 1 + dice.roll(3);
        for index in 0..layers {
            world = world.with_layer(self.layer(dice, index));
        }
        if self.grounded {
            world = self.with_ground(world, dice, layers);
        }
        // A fixed layer that finds no site fails to build, so such a world goes without.
        let with_fixed = dice
            .one_in(3)
            .then(|| world.clone().with_layer(self.fixed_layer(dice, layers)).build());
        with_fixed.and_then(Result::ok).unwrap_or_else(|| world.build().unwrap())
    }

    /// Keeps clear of the world's edge, beyond which no box can be asked for.
    pub(crate) fn inland(self) -> Self {
        Self { center: self.center.map(|c| c - c.signum() * 900), ..self }
    }

    pub(crate) fn with_terrain(&self, world: WorldBuilder, dice: &mut Dice) -> WorldBuilder {
        let sea = self.center[1];
        if self.flat {
            return world.with_flat_terrain(
                Flat::builder().with_height(sea + dice.offset(6)).with_sea_level(sea),
            );
        }
        let noise = Noise::builder().with_sea_level(sea).with_hills(dice.roll(40));
        world.with_noise_terrain(noise.with_mountains(dice.roll(90)).with_caves(!dice.one_in(5)))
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
            structure = structure.with_material_set("red", materials::NAMES);
        }
        if dice.one_in(6) && self.varied {
            structure = materials::with_replace(structure, dice);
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
        let ids = materials::NAMES.map(|name| stamp.material(name, [9; 3]).unwrap());
        stamp.states(self.varied && dice.one_in(2));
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
        if self.pieces && index == 0 {
            let layer = pieces::layer(dice, format!("layer {index}"));
            return self.with_neighbours(dice, layer, index);
        }
        let layout = layout(dice);
        let is_confined = matches!(layout, Layout::Grid(grid) if !grid.overlap());
        let choice = dice.pick(&[Choice::Fair, Choice::LongestFirst]);
        let mut layer = Layer::new(format!("layer {index}"), layout).with_choice(choice);
        for _ in 0..1 + dice.roll(3) {
            let name = dice.pick(if is_confined { &["b", "c"] } else { &["a", "b", "c"] });
            layer =
                layer.with_entry(self.entry(dice, name, matches!(layout, Layout::Grid(_)), choice));
        }
        self.with_neighbours(dice, layer, index)
    }

    fn fixed_layer(&self, dice: &mut Dice, index: u32) -> Layer {
        let mut near = || self.center.map(|c| c - c.signum() * dice.roll(24) as i32);
        let ([x, _, z], point) = (near(), near());
        let origins = Fixed::new().with_column(x, z).with_point(point).with_search(dice.roll(6));
        let entry = self.entry(dice, "b", true, Choice::LongestFirst);
        let layer = Layer::fixed("fixed", origins).with_choice(Choice::LongestFirst);
        self.with_neighbours(dice, layer.with_entry(entry), index)
    }

    /// Gives a layer spacing, and rules about the layers before it.
    fn with_neighbours(&self, dice: &mut Dice, mut layer: Layer, index: u32) -> Layer {
        let [spacing, avoid, near] =
            [30, 2 * index + 1, 4 * index + 1].map(|count| dice.roll(count));
        if self.spaced && spacing < 10 {
            layer = layer.with_spacing(spacing);
        }
        if self.spaced && avoid < index {
            layer = layer.with_avoid_gap(format!("layer {avoid}"), dice.roll(2) * dice.roll(5));
        }
        if self.spaced && near < index {
            layer = layer.with_near(format!("layer {near}"), dice.roll(14));
        }
        layer
    }

    pub(crate) fn entry(&self, dice: &mut Dice, name: &str, grid: bool, choice: Choice) -> Entry {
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
        if choice == Choice::Fair {
            entry = dice.maybe(2, entry, |entry, dice| entry.with_weight(0.1 + 4.0 * dice.share()));
        }
        entry = dice.maybe(4, entry, |entry, dice| entry.with_priority(dice.offset(2)));
        entry = dice.maybe(6, entry, |entry, _| entry.with_whole(true));
        entry = dice.maybe(6, entry, |entry, dice| {
            entry.with_depth(-8 + dice.offset(6)..=dice.roll(20) as i32)
        });
        entry = dice.maybe(6, entry, |entry, dice| {
            // From far off, the squared distances need all 64 bits.
            let (from, [x, _, z]) = (dice.pick(&[0, 1]), self.center);
            let apart =
                (i64::from(x).pow(2) + i64::from(z).pow(2)).isqrt() as u32 * (1 - from as u32);
            entry.with_distance(
                [x * from, z * from],
                (apart + dice.roll(20)).saturating_sub(10)..=apart + 40,
            )
        });
        if !grid {
            return dice.maybe(3, entry, |entry, dice| {
                let snap = dice.pick(&[Snap::Floor, Snap::Floor, Snap::Ceiling, Snap::Wall]);
                entry.with_snap(snap).with_search(dice.roll(14)).with_sink(dice.offset(1))
            });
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
