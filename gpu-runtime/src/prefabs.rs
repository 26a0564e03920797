//! Puts the tables of a pipeline's own prefabs on the device. Others come with each batch that needs them.

use struct_place::{
    Prefab, SharedRules,
    gpu::{Catalog, TablesError},
};

use crate::{
    Gpu, GpuError,
    buffers::{Buffers, encode},
    layout::Slot,
};

pub(crate) fn upload(
    gpu: &Gpu,
    buffers: &mut Buffers,
    rules: SharedRules,
    prefabs: &[Prefab],
) -> Result<Catalog, GpuError> {
    let made = Catalog::new(rules, prefabs, gpu.binding_limit() / 4);
    let (catalog, tables) = made.map_err(|error| refusal(gpu.binding_limit(), error))?;
    buffers.write(gpu, Slot::Prefabs, &encode(&tables.prefabs))?;
    buffers.write(gpu, Slot::PlaceWords, bytemuck::cast_slice(&tables.words))?;
    Ok(catalog)
}

pub(crate) fn refusal(binding_limit: u64, error: TablesError) -> GpuError {
    match error {
        TablesError::TooLarge(words) => GpuError::Limit {
            what: "bytes of stamps in one GPU buffer",
            needed: 4 * words,
            limit: binding_limit,
            cure: "use fewer or smaller stamps, or the CPU backend",
        },
        TablesError::NoCoding => GpuError::Mismatch(
            "with so many materials and priorities, the GPU has no room for a forced voxel that is \
             neither dry nor flooded; use fewer of them, `Word::dry` or `Word::flooded`, or the CPU backend",
        ),
    }
}
