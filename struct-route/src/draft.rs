use std::sync::Arc;

use map_format::GridBox;
use terrain_field::Terrain;

use crate::{
    Corridor, Failure, Road, Router,
    curve::Step,
    ground::{self, Ground, Obstacles, column_of},
    profile::profile,
};

/// A road's course, with the heights that it would have if there were no other road.
#[derive(Clone, Debug)]
pub struct Draft {
    router: Router,
    ground: Vec<Ground>,
    alone: Arc<Road>,
}

impl Draft {
    pub(crate) fn new(
        router: &Router,
        terrain: &dyn Terrain,
        line: Vec<Step>,
        [first, last]: [i32; 2],
        obstacles: &Obstacles,
    ) -> Result<Self, Failure> {
        let mut columns: Vec<[i32; 2]> = line.iter().map(|step| step.at.into()).collect();
        columns.sort_unstable();
        // A column has one height, so a road cannot cross itself.
        let is_simple = columns.windows(2).all(|pair| pair[0] != pair[1]);
        let ground = ground::sample(terrain, &line, router.width, obstacles).filter(|_| is_simple);
        let ground = ground.ok_or(Failure::Course)?;
        let pins = [(0, first), (line.len() - 1, last)];
        let profile = profile(router, &line, &ground, &pins).ok_or(Failure::Grade)?;
        let spared = obstacles.beside(&line, router.margin()).into();
        let alone = Road::new(router.width, &line, &ground, (first, &profile), spared);
        Ok(Self { router: router.clone(), ground, alone: Arc::new(alone) })
    }

    /// A box around its path.
    pub fn bounds(&self) -> GridBox {
        self.alone.bounds()
    }

    /// Whether its middle runs anywhere on another's surface, at whatever height.
    pub fn touches(&self, other: &Self) -> bool {
        self.alone.path().iter().any(|&at| other.alone.surface(column_of(at)).is_some())
    }

    /// Whether it may touch a road in a corridor, which reaches `margin` beyond that.
    #[doc(hidden)]
    pub fn may_touch(&self, corridor: &Corridor, margin: i32) -> bool {
        let mut sampled = self.alone.path().iter().step_by(8);
        sampled.any(|&at| corridor.may_meet(ground::shaft(column_of(at), margin + 8)))
    }

    /// The road. Where it [touches](Draft::touches) one of `seniors`, it has the height of the first such.
    pub fn finish(&self, seniors: &[&Road]) -> Result<Arc<Road>, Failure> {
        let path = self.alone.path();
        let mut pins = vec![(0, path[0].y), (path.len() - 1, path[path.len() - 1].y)];
        for (index, &at) in path.iter().enumerate() {
            let height = seniors.iter().find_map(|senior| senior.surface(column_of(at)));
            pins.extend(height.map(|height| (index, height)));
        }
        if pins.iter().all(|&(index, y)| path[index].y == y) {
            return Ok(self.alone.clone());
        }
        let line: Vec<_> = self.alone.knots.iter().map(|knot| knot.step).collect();
        let profile = profile(&self.router, &line, &self.ground, &pins).ok_or(Failure::Crossing)?;
        let (profile, spared) = ((path[0].y, &profile), self.alone.spared.clone());
        Ok(Arc::new(Road::new(self.router.width, &line, &self.ground, profile, spared)))
    }

    /// The memory that it holds.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.ground[..]) + self.alone.bytes()
    }
}
