//! The world that `init --pack` writes, in which each structure has been found.

use std::path::Path;

use rayon::prelude::*;
use voxstamp::{World, WorldFile, struct_pack::Realm};

use super::{Catalog, Listing, draft::Draft, plain, seed, text::shell_word};
use crate::{
    args::with_bar,
    failure::{Result, note},
};

/// A world of a pack's structures.
pub(crate) struct Starter {
    pub(crate) text: String,
    /// The flags with which `preview` shows the sample.
    pub(crate) preview_flags: String,
}

impl Starter {
    /// Writes the world for a file in `folder`, which must exist, and prints its warnings.
    pub(crate) fn new(catalog: &Catalog, folder: &Path) -> Result<Self> {
        let (mut draft, sample) = (Draft::new(catalog, folder)?, catalog.showpiece()?);
        draft.seed = with_bar("Choosing a seed", |_| seed::best(&draft, sample, folder));
        let mut lost = not_found(&draft, sample, folder)?;
        if !lost.is_empty() {
            draft.eased.extend(lost);
            lost = not_found(&draft, sample, folder)?;
        }
        let warn = |warning: String| note(plain(&format!("warning: {warning}")));
        catalog.warnings.iter().for_each(|warning| warn(warning.to_string()));
        draft.remarks().into_iter().for_each(warn);
        for name in lost.into_iter().map(|id| &draft.names[id]) {
            let word = shell_word(name);
            warn(format!(
                "no `{name}` was found; `voxstamp locate WORLD {word}` tells what drops it"
            ));
        }
        let is_seen = draft.seed.is_some() && sample.start.realm() != Realm::Underground;
        let name = shell_word(&draft.names[&*sample.id]);
        let preview_flags = if is_seen { String::new() } else { format!(" --around {name}") };
        Ok(Self { text: draft.text(sample), preview_flags })
    }
}

/// Loads the draft, and gives the ids of the structures that `locate` misses with its default radius.
fn not_found<'a>(draft: &Draft<'a>, sample: &Listing, folder: &Path) -> Result<Vec<&'a str>> {
    let file = WorldFile::from_text(&draft.text(sample), folder);
    let world = with_bar("Loading", |tell| file.builder_with_progress(tell)?.build())?;
    let is_found = |world: &World, name: &str| {
        let found =
            world.default_radius(name, [0; 3]).and_then(|far| world.locate(name, [0; 3], far));
        found.is_ok_and(|found| found.is_some())
    };
    let lost = draft.names.par_iter().filter(|(_, name)| !is_found(&world, name));
    Ok(with_bar("Finding each structure", |_| lost.map(|(&id, _)| id).collect()))
}
