//! The terrain that a definition chose, and the forms in which a world holds it.

use std::sync::Arc;

use map_format::{Iso, Materials};
use terrain_field::{Flat, FlatBuilder, Noise, NoiseBuilder, Terrain, TerrainError, WgslTerrain};
use terrain_formula::{Formula, FormulaBuilder, FormulaError, Step};

use crate::{DefinitionError, error::top};

#[derive(Clone)]
pub(super) enum TerrainChoice {
    Flat(FlatBuilder),
    Noise(NoiseBuilder),
    Formula(Box<FormulaBuilder>),
    Own(Arc<dyn Terrain>),
}

impl Default for TerrainChoice {
    fn default() -> Self {
        Self::Noise(Noise::builder())
    }
}

impl TerrainChoice {
    /// The names and colours of a built-in terrain, which takes the ids that it is given.
    pub(super) fn palette(&self) -> Result<Option<Materials>, DefinitionError> {
        match self {
            Self::Flat(_) => Ok(Some(Flat::palette())),
            Self::Noise(_) => Ok(Some(Noise::palette())),
            Self::Formula(formula) => formula
                .palette()
                .map(Some)
                .map_err(|error| DefinitionError::new(top("terrain"), error)),
            Self::Own(_) => Ok(None),
        }
    }
}

/// One terrain in each form that it has.
#[derive(Clone, Default)]
pub(super) struct Terrains {
    pub(super) rust: Option<Arc<dyn Terrain>>,
    /// The plain twin of a tuned terrain.
    pub(super) reference: Option<Arc<dyn Terrain>>,
    pub(super) wgsl: Option<WgslTerrain>,
    pub(super) formula: Option<Formula>,
}

impl Terrains {
    /// `wgsl` takes the place of the choice's own. A built-in terrain takes its ids from `materials`.
    pub(super) fn new(
        choice: Option<TerrainChoice>,
        wgsl: Option<WgslTerrain>,
        seed: u64,
        iso: Iso,
        materials: Materials,
    ) -> Result<Self, DefinitionError> {
        let mut terrains = Self::default();
        match choice {
            None => {}
            Some(TerrainChoice::Own(terrain)) => terrains.rust = Some(terrain),
            Some(TerrainChoice::Flat(flat)) => {
                terrains.rust =
                    Some(Arc::new(flat.with_materials(materials).build().map_err(fault)?));
            }
            Some(TerrainChoice::Noise(noise)) => {
                let noise = noise.with_seed(seed).with_iso(iso).with_materials(materials);
                let noise = noise.build().map_err(fault)?;
                terrains.reference = Some(Arc::new(noise.reference()));
                terrains.rust = Some(Arc::new(noise));
            }
            Some(TerrainChoice::Formula(formula)) => {
                let formula = formula.with_seed(seed).with_iso(iso).with_materials(materials);
                let formula = formula.build().map_err(formula_fault)?;
                terrains.reference = Some(Arc::new(formula.reference()));
                terrains.rust = Some(Arc::new(formula.clone()));
                terrains.formula = Some(formula);
            }
        }
        terrains.wgsl = wgsl.or_else(|| terrains.rust.as_ref()?.wgsl());
        Ok(terrains)
    }

    pub(super) fn materials(&self) -> Materials {
        let wgsl = || self.wgsl.as_ref().map(|wgsl| wgsl.materials().clone());
        self.rust.as_ref().map(|rust| rust.materials()).or_else(wgsl).unwrap_or_default()
    }
}

fn fault(error: TerrainError) -> DefinitionError {
    match error {
        TerrainError::OutOfRange { key, .. } => {
            DefinitionError::new(top("terrain").field(key), error)
        }
        _ => DefinitionError::new(top("terrain"), error),
    }
}

fn formula_fault(mut error: FormulaError) -> DefinitionError {
    let key = error.take_key().iter().fold(top("terrain"), |key, step| match step {
        Step::Name(name) => key.field(name),
        Step::Item(index) => key.item(*index),
    });
    DefinitionError::new(key, error)
}
