//! What every reader produces: cells that point into palettes, on right-handed Y-up axes.

use std::collections::BTreeMap;

use glam::IVec3;
use map_format::Chance;

use crate::Facing;

/// A position in a palette.
pub(super) type State = u16;

#[derive(Clone)]
pub(super) struct Content {
    pub(super) cells: Cells,
    /// One for each variant, all of one length.
    pub(super) palettes: Vec<Vec<Entry>>,
    /// How many cells have each state.
    pub(super) counts: Vec<u64>,
    /// The file's own box.
    pub(super) bounds: Option<Bounds>,
    /// The chance that each Y slice stays, from y = 0.
    pub(super) slices: Vec<Chance>,
    pub(super) labels: BTreeMap<[i32; 3], Label>,
}

impl Content {
    /// Every state in `cells` must lie within the palettes.
    pub(super) fn new(cells: Cells, palettes: Vec<Vec<Entry>>, bounds: Option<Bounds>) -> Self {
        let mut counts = vec![0; palettes.first().map_or(0, Vec::len)];
        cells.for_each(|_, state| counts[state] += 1);
        Self { cells, palettes, counts, bounds, slices: Vec::new(), labels: BTreeMap::new() }
    }
}

#[derive(Clone)]
pub(super) enum Cells {
    /// A whole box from zero, in the order x, then z, then y.
    Dense { size: IVec3, states: Vec<State> },
    /// Cells at distinct positions.
    Listed(Vec<(IVec3, State)>),
    /// Models of `[x, y, z, state]`, each placed any number of times. A later cell covers an earlier one.
    Scene { models: Vec<Vec<[u8; 4]>>, instances: Vec<Instance> },
}

impl Cells {
    pub(super) fn for_each(&self, mut visit: impl FnMut(IVec3, usize)) {
        match self {
            Self::Dense { size, states } => {
                for (row, states) in (0..).zip(states.chunks(size.x.max(1) as usize)) {
                    let (y, z) = (row / size.z, row % size.z);
                    for (x, &state) in (0..).zip(states) {
                        visit(IVec3::new(x, y, z), state.into());
                    }
                }
            }
            Self::Listed(cells) => cells.iter().for_each(|&(at, state)| visit(at, state.into())),
            Self::Scene { models, instances } => {
                for instance in instances {
                    for &[x, y, z, state] in &models[instance.model] {
                        visit(instance.place([x, y, z].map(i32::from).into()), state.into());
                    }
                }
            }
        }
    }
}

/// One placing of a scene's model.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub(super) model: usize,
    /// Where the model's voxel (0, 0, 0) lands.
    pub(super) origin: IVec3,
    /// Where its axes point.
    pub(super) axes: [IVec3; 3],
}

impl Instance {
    pub(super) fn place(&self, at: IVec3) -> IVec3 {
        self.origin + self.axes[0] * at.x + self.axes[1] * at.y + self.axes[2] * at.z
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) fill: Fill,
    /// Whether the file says that it replaces the world.
    pub(super) forced: bool,
    pub(super) chance: Chance,
    pub(super) swatch: Option<Swatch>,
    /// For a block that is also a marker: what holds unless the cell has its own label.
    pub(super) marker: Option<(&'static str, Facing)>,
}

impl Entry {
    pub(super) fn new(name: &str, fill: Fill) -> Self {
        let name = name.to_owned();
        Self { name, fill, forced: false, chance: Chance::ALWAYS, swatch: None, marker: None }
    }

    pub(super) fn keeps_world(&self) -> bool {
        self.fill == Fill::Keep || self.chance == Chance::NEVER
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fill {
    /// Leaves the world alone.
    Keep,
    Air,
    Solid,
    Liquid,
}

/// A `.vox` palette slot.
#[derive(Clone, Copy)]
pub(super) struct Swatch {
    pub(super) index: u8,
    pub(super) color: [u8; 3],
}

/// What a block's own data says about its marker.
#[derive(Clone)]
pub(super) struct Label {
    pub(super) name: Option<String>,
    pub(super) facing: Option<Facing>,
}

/// A box with both corners included.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) min: IVec3,
    pub(super) max: IVec3,
}

impl Bounds {
    /// The box of `size` at zero, unless it is empty.
    pub(super) fn of_size(size: IVec3) -> Option<Self> {
        (size.min_element() > 0).then(|| Self { min: IVec3::ZERO, max: size - 1 })
    }

    pub(super) fn widen(bounds: &mut Option<Self>, at: IVec3) {
        let Self { min, max } = bounds.unwrap_or(Self { min: at, max: at });
        *bounds = Some(Self { min: min.min(at), max: max.max(at) });
    }

    pub(super) fn contains(self, at: IVec3) -> bool {
        at.cmpge(self.min).all() && at.cmple(self.max).all()
    }

    pub(super) fn size(self) -> IVec3 {
        self.max - self.min + 1
    }
}
