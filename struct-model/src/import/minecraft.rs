//! What Minecraft's formats share: the container, blocks and their markers.

use std::collections::BTreeMap;

use glam::IVec3;

use super::{
    ImportError, Limit, Model, blocks,
    content::{Entry, Label},
    detect::{self, AS_SCHEM},
    inflate,
    tag::{Compound, Tag},
};
use crate::Facing;

/// Reads NBT, gzipped or not, in whichever format its tags show.
pub(super) fn read(bytes: &[u8]) -> Result<Model, ImportError> {
    let inflated = bytes.starts_with(detect::GZIP).then(|| inflate::gzip(bytes)).transpose()?;
    let bytes = inflated.as_deref().unwrap_or(bytes);
    detect::refuse_related(bytes)?;
    if !bytes.starts_with(detect::NBT) {
        return Err(ImportError::UnknownFormat);
    }
    let mut root = Tag::root(bytes)?.compound()?;
    if let Some(wrapped) = root.get("Schematic").filter(|tag| tag.is_compound()) {
        root = wrapped.compound()?;
    }

    let related = |what, cure| Err(ImportError::RelatedFormat { what, cure });
    if root.has("Regions") {
        related("a Litematica .litematic file", AS_SCHEM)
    } else if root.has("Width") && root.get("Blocks").is_some_and(|tag| tag.bytes().is_ok()) {
        related("an old MCEdit .schematic file", AS_SCHEM)
    } else if root.has("Width") {
        #[cfg(feature = "schem")]
        return super::schem::read(&root);
        #[cfg(not(feature = "schem"))]
        Err(ImportError::FeatureOff("`schem`"))
    } else if root.has("size_x") {
        related("a Structurize .blueprint file", AS_SCHEM)
    } else if root.has("size") || root.has("blocks") {
        #[cfg(feature = "nbt")]
        return super::nbt::read(&root);
        #[cfg(not(feature = "nbt"))]
        Err(ImportError::FeatureOff("`nbt`"))
    } else {
        related("NBT data without a structure, such as level.dat", "use a .schem or structure .nbt")
    }
}

/// The entry of a block. `direction` is its `orientation` state, such as `west_up`, or else its `facing`.
pub(super) fn entry(name: &str, direction: Option<&str>) -> Entry {
    let front = direction.and_then(|direction| direction.split('_').next());
    let facing = Facing::ALL.into_iter().find(|facing| Some(facing.name()) == front);
    let block = name.strip_prefix("minecraft:").unwrap_or(name);
    let kind = ["jigsaw", "structure_block"].into_iter().find(|&kind| kind == block);
    let marker = kind.map(|kind| (kind, facing.unwrap_or(Facing::North)));
    Entry { forced: true, marker, ..Entry::new(name, blocks::minecraft_fill(name)) }
}

/// Records what the data of a jigsaw or structure block says about its marker.
pub(super) fn add_label(
    labels: &mut BTreeMap<[i32; 3], Label>,
    at: IVec3,
    data: &Compound,
) -> Result<(), ImportError> {
    let mut name = None;
    // The last key is Minecraft's own spelling, from before jigsaws had names.
    for key in ["metadata", "name", "attachement_type"] {
        if name.is_none() {
            name = data.string(key)?.filter(|name| !name.is_empty()).map(String::from);
        }
    }
    let facing = match data.string("rotation")?.as_deref() {
        Some("CLOCKWISE_90") => Some(Facing::East),
        Some("CLOCKWISE_180") => Some(Facing::South),
        Some("COUNTERCLOCKWISE_90") => Some(Facing::West),
        _ => None,
    };
    labels.insert(at.to_array(), Label { name, facing });
    Limit::Markers.check(labels.len())
}
