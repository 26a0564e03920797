//! The structures of a world that are made of pieces.

use std::sync::Arc;

use map_format::{Iso, Materials};
use struct_assemble::{AssembleError, Assembler, Assembly, Subject};
use struct_compose::Composer;
use struct_model::Structure;
use struct_place::Rules;

use crate::{DefinitionError, error::top};

/// Where an assembly's pools and pieces are defined, which decides the key of a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Home {
    /// Under `[pools]` and `[structures]`.
    WorldFile,
    /// In a builder, a generator or a pack.
    Elsewhere,
}

/// An assembly of a definition.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) name: String,
    pub(super) assembly: Assembly,
    pub(super) home: Home,
}

/// A checked assembly, whose materials have no ids yet.
pub(super) struct Checked {
    pub(super) name: String,
    pub(super) assembler: Arc<Assembler>,
    /// Stand-ins that name every material of its layouts.
    pub(super) swatches: Vec<(String, Structure)>,
}

/// Checks a definition's assemblies, beside its other `structures`. `materials` and `biomes` are the terrain's.
pub(super) fn check_all(
    drafts: &[Draft],
    structures: &[(String, Structure)],
    (materials, biomes): (&Materials, &[String]),
    iso: Iso,
) -> Result<Vec<Checked>, DefinitionError> {
    let assembler = |draft: &Draft| {
        Assembler::new_with_biomes(&draft.assembly, materials, biomes, iso)
            .map_err(|e| draft.fault(e))
    };
    let assemblers = drafts.iter().map(assembler).collect::<Result<Vec<_>, _>>()?;
    let of_stamps = structures.iter().filter_map(|(_, structure)| structure.ground());
    let grounds: Vec<_> = of_stamps.chain(assemblers.iter().flat_map(Assembler::grounds)).collect();
    let assemblers = assemblers.into_iter().map(|own| own.beside(grounds.iter().copied()));
    drafts.iter().zip(assemblers).map(|(draft, assembler)| draft.checked(assembler)).collect()
}

impl Draft {
    fn checked(&self, assembler: Assembler) -> Result<Checked, DefinitionError> {
        let swatches = Composer::swatches(&assembler).map_err(|error| self.fault(error.into()))?;
        let named = |(piece, swatch)| match self.home {
            Home::WorldFile => (piece, swatch),
            Home::Elsewhere => (self.name.clone(), swatch),
        };
        let swatches = swatches.into_iter().map(named).collect();
        Ok(Checked { name: self.name.clone(), assembler: Arc::new(assembler), swatches })
    }

    fn fault(&self, error: AssembleError) -> DefinitionError {
        let own = top("structures").field(&self.name);
        let key = match (error.subject(), self.home) {
            (Subject::Setting(key), _) => own.field(key),
            (Subject::Pool(pool), Home::WorldFile) => top("pools").field(pool),
            (Subject::Member { pool, index, .. }, Home::WorldFile) => {
                top("pools").field(pool).field("pieces").item(*index)
            }
            (Subject::Piece(piece), Home::WorldFile) => top("structures").field(piece),
            _ => return DefinitionError::new(own, error),
        };
        DefinitionError::new(key, error.flaw().clone())
    }
}

impl Checked {
    pub(super) fn composer(
        &self,
        materials: &mut Materials,
        rules: Rules,
    ) -> Result<Arc<Composer>, DefinitionError> {
        let fault = |error| DefinitionError::new(top("structures").field(&self.name), error);
        Composer::new(&self.assembler, materials, rules).map(Arc::new).map_err(fault)
    }
}
