use map_format::{GridBox, Hash, noise::Octave};
use terrain_field::Terrain;

use crate::{
    Corridor, Draft, Exit, Failure, ONE, RouteError, curve,
    ground::Obstacles,
    lattice::Lattice,
    search::{Attempt, search},
};

/// The distance between the patches of land that roads like and dislike, so that they bend even on a plain.
const MEANDER: u32 = 72;
/// The length of the slight curves within those bends.
const SWAY: u32 = 48;

/// How the roads of one kind are built.
#[derive(Clone, Debug)]
pub struct Router {
    pub(crate) width: i32,
    /// The most fine rise along one voxel.
    pub(crate) grade: i32,
    pub(crate) longest_bridge: u32,
    pub(crate) longest_tunnel: u32,
    pub(crate) meander: Octave,
    sway: Octave,
}

impl Router {
    /// The widest road.
    pub const MAX_WIDTH: u32 = 15;
    /// The gentlest grade that can be asked for.
    pub const MIN_GRADE: f64 = 0.03125;
    /// The longest bridge and tunnel, unless they are set.
    pub const DEFAULT_SPAN: u32 = 96;

    /// Roads of a width in voxels, which rise by at most `grade` along one voxel. `hash` decides their bends.
    pub fn new(hash: Hash, width: u32, grade: f64) -> Result<Self, RouteError> {
        if !(1..=Self::MAX_WIDTH).contains(&width) {
            return Err(RouteError::Width(width));
        } else if !(Self::MIN_GRADE..=1.0).contains(&grade) {
            return Err(RouteError::Grade(grade));
        }
        Ok(Self {
            width: width as i32,
            grade: (grade * f64::from(ONE)) as i32,
            longest_bridge: Self::DEFAULT_SPAN,
            longest_tunnel: Self::DEFAULT_SPAN,
            meander: Octave::new(hash, MEANDER),
            sway: Octave::new(hash.with(1), SWAY),
        })
    }

    /// Sets the most voxels of a path that one bridge may carry. With 0 there are no bridges.
    #[must_use]
    pub fn with_longest_bridge(self, longest_bridge: u32) -> Self {
        Self { longest_bridge, ..self }
    }

    /// Sets the most voxels of a path that one tunnel may hold. With 0 there are no tunnels.
    #[must_use]
    pub fn with_longest_tunnel(self, longest_tunnel: u32) -> Self {
        Self { longest_tunnel, ..self }
    }

    /// How far beyond its corridor a road can change the land.
    #[doc(hidden)]
    pub fn margin(&self) -> i32 {
        crate::road::radius(self.width, crate::ground::WIDEST_BANK) + curve::MOST_SWAY
    }

    /// Finds a course from an exit of the corridor's first place to one of its second, which keeps out of the
    /// boxes of `buildings`. It makes at most three searches, each of which sees a point of the corridor once.
    pub fn draft(
        &self,
        terrain: &dyn Terrain,
        corridor: Corridor,
        exits: [&[Exit]; 2],
        buildings: &[GridBox],
    ) -> Result<Draft, Failure> {
        let obstacles = Obstacles::new(terrain, corridor, self.margin(), buildings);
        let mut lattice = Lattice::new(self, terrain, corridor, &obstacles);
        let mut furthest = Failure::Exit;
        for attempt in [Attempt::Forward, Attempt::Backward, Attempt::Careful] {
            let course = match search(self, &mut lattice, exits, &obstacles, attempt) {
                Ok(course) => course,
                // A search that has seen all it can reach would see the same again.
                Err(failure) => return Err(furthest.max(failure)),
            };
            let line = curve::line(&course.corners, self.sway, |at| lattice.is_barred(at));
            match Draft::new(self, terrain, line, course.heights, &obstacles) {
                Ok(draft) => return Ok(draft),
                Err(failure) => furthest = furthest.max(failure),
            }
        }
        Err(furthest)
    }
}
