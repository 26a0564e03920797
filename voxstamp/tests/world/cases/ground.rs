//! Random structures that shape the ground.

use voxstamp::{Bury, Choice, Grid, Layer, Level, Snap, WorldBuilder};

use super::{Case, Dice, layout};

impl Case {
    /// Adds a layer that levels and often one that buries, after `layers` others.
    pub(super) fn with_ground(
        &self,
        mut world: WorldBuilder,
        dice: &mut Dice,
        layers: u32,
    ) -> WorldBuilder {
        let level = Level::new().with_margin(dice.roll(4)).with_blend(dice.roll(14));
        let level = level.with_max_change(2 + dice.roll(30));
        let house = self.structure(dice, false).with_ground(level);
        let entry = self.entry(dice, "house", true, Choice::Fair).with_snap(Snap::Soil);
        let mut houses = Layer::new("houses", Grid::new(14 + dice.roll(20)));
        houses = houses.with_choice(Choice::Fair).with_entry(entry);
        houses = dice.maybe(3, houses, |layer, dice| {
            layer.with_entry(self.entry(dice, "b", true, Choice::Fair))
        });
        world = world.with_structure("house", house);
        world = world.with_layer(self.with_neighbours(dice, houses, layers));
        dice.maybe(2, world, |world, dice| {
            let bury = Bury::new().with_margin(1 + dice.roll(3));
            let (vault, layout) = (self.structure(dice, false).with_ground(bury), layout(dice));
            let layout = match layout {
                voxstamp::struct_plan::Layout::Grid(grid) => grid.with_overlap(true).into(),
                scatter => scatter,
            };
            let entry = voxstamp::Entry::new("vault").with_frequency(0.2);
            let vaults = Layer::new("vaults", layout).with_entry(entry);
            let vaults = dice.maybe(2, vaults, |layer, _| layer.with_avoid("houses"));
            world.with_structure("vault", vault).with_layer(vaults)
        })
    }
}
