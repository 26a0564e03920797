//! MagicaVoxel files.
//!
//! dot_vox is not used here: it drops the ids by which nodes and layers refer to each other, and passes
//! over a chunk that it cannot parse.

mod chunks;
mod scene;

use std::collections::BTreeSet;

use super::{
    Format, ImportError, Model,
    content::{Bounds, Cells, Content, Entry, Fill, Swatch},
};

pub(super) fn read(bytes: &[u8]) -> Result<Model, ImportError> {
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
        let color @ [r, g, b] = file.colors[usize::from(index) - 1];
        let suffix = if taken.insert(color) { String::new() } else { format!("-{index}") };
        let name = format!("#{r:02x}{g:02x}{b:02x}{suffix}");
        Entry { swatch: Some(Swatch { index, color }), ..Entry::new(&name, Fill::Solid) }
    };
    let palette = (0..=255).map(entry).collect();
    let content = Content::new(Cells::Scene { models, instances }, vec![palette], bounds);
    Ok(Model { format: Format::Vox, version: Some(file.version), content })
}
