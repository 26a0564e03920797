//! What every reader produces: cells that point into palettes, on right-handed Y-up axes.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use map_format::{BlockState, Chance};

use super::{
    blocks::{self, Fill},
    error::ImportError,
    format::Format,
    limit::Limit,
};
use crate::{Facing, Marker, MarkerData};

pub(super) const JIGSAW: &str = "jigsaw";

/// A position in a palette.
pub(super) type State = u16;

#[derive(Clone)]
pub(super) struct Content {
    pub(super) format: Format,
    pub(super) version: Option<u32>,
    pub(super) cells: Cells,
    /// One for each variant, all of one length.
    pub(super) palettes: Vec<Vec<Entry>>,
    /// How many cells have each state.
    pub(super) counts: Vec<u64>,
    /// The file's own box.
    pub(super) bounds: Option<Bounds>,
    /// The chance that each Y slice stays, from y = 0.
    pub(super) slices: Vec<Chance>,
    pub(super) details: Details,
    /// The limit that the file would pass with its states, which the palettes therefore lack.
    pub(super) states_excess: Option<Limit>,
}

impl Content {
    /// Every state in `cells` must lie within the palettes.
    pub(super) fn new(
        format: Format,
        cells: Cells,
        palettes: Vec<Vec<Entry>>,
        bounds: Option<Bounds>,
    ) -> Self {
        let mut counts = vec![0; palettes.first().map_or(0, Vec::len)];
        cells.for_each(|_, state| counts[state] += 1);
        let (slices, details) = (Vec::new(), Details::default());
        Self {
            format,
            version: None,
            cells,
            palettes,
            counts,
            bounds,
            slices,
            details,
            states_excess: None,
        }
    }

    /// Fails if the variants together have too many jigsaw and structure blocks.
    pub(super) fn check_markers(&self) -> Result<(), ImportError> {
        let entries = self.palettes.iter().flat_map(|palette| palette.iter().zip(&self.counts));
        let markers = entries.filter(|(entry, _)| entry.marker.is_some());
        Limit::Markers.check(markers.map(|(_, count)| count).sum::<u64>())
    }
}

/// What a Minecraft file holds beside its blocks.
#[derive(Clone, Default)]
pub(super) struct Details {
    /// Of jigsaw and structure blocks.
    pub(super) labels: BTreeMap<[i32; 3], Label>,
    pub(super) blocks: BTreeMap<[i32; 3], MarkerData>,
    pub(super) entities: Vec<Marker>,
    /// The limit at which `blocks` and `entities` were cut short.
    pub(super) excess: Option<Limit>,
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
    pub(super) state: BlockState,
    /// The name in the file, if an import has put it under a namespace.
    pub(super) written: Option<String>,
    /// Only a Luanti node has one.
    pub(super) param2: Option<u8>,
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
        Self {
            state: BlockState::new::<&str, &str>(name, []),
            written: None,
            param2: None,
            fill,
            forced: false,
            chance: Chance::ALWAYS,
            swatch: None,
            marker: None,
        }
    }

    pub(super) fn minecraft(state: BlockState) -> Self {
        // An `orientation` is a front and a top, such as `west_up`.
        let direction = state.property("orientation").or(state.property("facing"));
        let facing = direction.and_then(|both| Facing::from_name(both.split('_').next()?));
        let block = state.name().strip_prefix("minecraft:").unwrap_or(state.name());
        let kind = [JIGSAW, "structure_block"].into_iter().find(|&kind| kind == block);
        let marker = kind.map(|kind| (kind, facing.unwrap_or(Facing::North)));
        let plain = Self::new("", blocks::minecraft_fill(state.name()));
        Self { state, forced: true, marker, ..plain }
    }

    /// The entry in a format that stores a whole selection, most of whose air only surrounds the structure.
    pub(super) fn in_selection(self) -> Self {
        Self { forced: self.fill != Fill::Air, ..self }
    }

    /// `taken` holds the colours of the lower indices, since a repeated colour is named with its index.
    pub(super) fn of_swatch(swatch: Swatch, taken: &mut BTreeSet<[u8; 3]>) -> Self {
        let Swatch { index, color: color @ [r, g, b], .. } = swatch;
        let suffix = if taken.insert(color) { String::new() } else { format!("-{index}") };
        let name = format!("#{r:02x}{g:02x}{b:02x}{suffix}");
        Self { swatch: Some(swatch), ..Self::new(&name, Fill::Solid) }
    }

    /// Whether it is air, or nothing at all.
    pub(super) fn is_empty(&self) -> bool {
        matches!(self.fill, Fill::Air | Fill::Keep)
    }

    pub(super) fn keeps_world(&self) -> bool {
        self.fill == Fill::Keep || self.chance == Chance::NEVER
    }
}

/// A `.vox` palette slot.
#[derive(Clone, Copy)]
pub(super) struct Swatch {
    pub(super) index: u8,
    /// The index that the editor shows, which differs once its palette has been rearranged.
    pub(super) shown: u8,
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
