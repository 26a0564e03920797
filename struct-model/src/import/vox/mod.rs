//! MagicaVoxel files.
//!
//! dot_vox is not used here: it drops the ids by which nodes and layers refer to each other, and passes
//! over a chunk that it cannot parse.

mod chunks;
mod scene;
mod transform;

use std::collections::BTreeSet;

use super::{
    blocks::Fill,
    content::{Bounds, Cells, Content, Entry, Swatch},
    error::ImportError,
    format::Format,
};

pub(super) fn read(bytes: &[u8]) -> Result<Content, ImportError> {
    let file = chunks::read(bytes)?;
    let instances = scene::instances(&file)?;

    let (mut bounds, mut placed) = (None, BTreeSet::new());
    for instance in &instances {
        placed.insert(instance.model);
        if let Some(Bounds { min, max }) = Bounds::of_size(file.models[instance.model].size) {
            Bounds::widen(&mut bounds, instance.place(min));
            Bounds::widen(&mut bounds, instance.place(max));
        }
    }
    // Index 0 is empty space.
    let mut models = vec![Vec::new(); file.models.len()];
    let mut used = [false; 256];
    for model in placed {
        models[model].extend(file.models[model].voxels.iter().filter(|voxel| voxel[3] != 0));
        models[model].iter().for_each(|voxel: &[u8; 4]| used[usize::from(voxel[3])] = true);
    }

    let mut taken = BTreeSet::new();
    let entry = |index: u8| {
        if !used[usize::from(index)] {
            return Entry::new("", Fill::Keep);
        }
        let slot = (1..=u8::MAX).zip(file.order).find(|&(_, &stored)| stored == index);
        let (shown, color) =
            (slot.map_or(index, |(slot, _)| slot), file.colors[usize::from(index) - 1]);
        Entry::of_swatch(Swatch { index, shown, color }, &mut taken)
    };
    let palette = (0..=255).map(entry).collect();
    let content =
        Content::new(Format::Vox, Cells::Scene { models, instances }, vec![palette], bounds);
    Ok(Content { version: Some(file.version), ..content })
}
