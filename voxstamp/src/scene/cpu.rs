//! Paints a scene on the CPU: fill, shape, compose, place.

use std::{
    cell::{Cell, OnceCell},
    time::Duration,
};

use map_format::{DenseMap, GridBox, Region};
use struct_ground::Patch;
use struct_place::{Placer, Rules};
use struct_prune::Standing;
use terrain_field::far::{self, Top};

use super::Scene;
use crate::clock::Instant;

thread_local! {
    // Taken while in use, since a terrain may start another call on this thread.
    static PLACER: Cell<Option<Placer>> = const { Cell::new(None) };
}

/// Which code paints. Each gives the same words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Tuned,
    Reference,
    /// Shapes the ground by the reference, which reads no column that a pad does not reach.
    Frugal,
}

/// Where a chunk's base terrain comes from.
#[derive(Clone, Copy)]
pub(crate) enum Base<'a> {
    /// The scene's terrain.
    Terrain,
    /// The map holds it already.
    InMap,
    From(&'a (dyn Fn(&mut DenseMap) + Sync)),
}

/// Paints chunks that lie above each other, and so share the shape of their ground.
pub(crate) struct Painter<'a> {
    scene: &'a Scene<'a>,
    patch: Option<Patch<'a>>,
    /// In the far look, the base terrain's, once a chunk has asked for them.
    tops: OnceCell<Vec<Top>>,
}

impl Scene<'_> {
    /// The painter for the chunks of one stack within the scene's box.
    pub(crate) fn painter(&self, stack: Region) -> Painter<'_> {
        let ground = self.ground().filter(|_| !self.survey.pads().is_empty() && !self.is_far());
        let ground =
            ground.map(|own| if self.style == Style::Tuned { own } else { own.reference() });
        Painter {
            scene: self,
            patch: ground.map(|ground| ground.patch(stack)),
            tops: OnceCell::new(),
        }
    }

    /// Gives a map its base terrain.
    pub(super) fn fill(&self, map: &mut DenseMap, base: Base) {
        match base {
            Base::Terrain => self.terrain.iter().for_each(|terrain| terrain.fill(map)),
            Base::InMap => {}
            Base::From(fill) => fill(map),
        }
    }

    /// Paints chunks that have the same columns.
    pub(crate) fn paint_stack(&self, maps: &mut [DenseMap]) {
        let bounds = maps.iter().map(|map| map.region().bounds()).reduce(GridBox::union);
        let Some(stack) = bounds.and_then(|all| Region::new(all, maps[0].region().lod()).ok())
        else {
            return;
        };
        let near: Vec<_> =
            self.standing().iter().filter(|own| own.meets(self.seen(stack))).collect();
        let painter = self.painter(stack);
        for map in maps {
            let bounds = self.seen(map.region());
            painter.paint(
                map,
                Base::Terrain,
                near.iter().copied().filter(|own| own.reach().meets(bounds)),
            );
        }
    }

    /// Paints one chunk by itself, and gives the time that its base terrain took.
    pub(crate) fn paint(&self, map: &mut DenseMap, base: Base) -> Duration {
        let bounds = self.seen(map.region());
        let standing = self.standing().iter().filter(|own| own.reach().meets(bounds));
        self.painter(map.region()).paint(map, base, standing)
    }
}

impl Painter<'_> {
    /// Paints a chunk with what reaches it, and gives the time that its base terrain took.
    pub(crate) fn paint<'s>(
        &'s self,
        map: &mut DenseMap,
        base: Base,
        standing: impl Iterator<Item = &'s Standing> + Clone,
    ) -> Duration {
        let (scene, start) = (self.scene, Instant::now());
        scene.fill(map, base);
        if let Some(terrain) = scene.terrain.filter(|_| scene.is_far()) {
            let tops = self.tops.get_or_init(|| far::tops(terrain, map.region()));
            far::cover_map(map, tops, scene.world.iso());
            let filled = start.elapsed();
            scene.sketch(map.region(), tops, standing).write(map);
            return filled;
        }
        let filled = start.elapsed();
        self.patch.iter().for_each(|patch| patch.shape(map));
        if standing.clone().next().is_none() {
            return filled;
        }
        let tiles = scene.tiles(standing.clone(), map.region());
        let is_reference = scene.style == Style::Reference;
        let mut placer = match is_reference {
            true => Placer::reference(Rules::new()),
            false => PLACER.take().unwrap_or_else(|| Placer::new(Rules::new())),
        };
        placer.set_rules(scene.world.shared_rules());
        placer.place(map, scene.placements(standing, &tiles));
        if !is_reference {
            PLACER.set(Some(placer));
        }
        filled
    }
}
