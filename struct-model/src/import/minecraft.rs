//! What the readers of Minecraft's formats share: palette entries, and the data of blocks and entities.

use glam::{DVec3, IVec3};
use map_format::BlockState;

use super::{
    content::{Bounds, Details, Entry, Label},
    error::ImportError,
    limit::Limit,
    tag::{Compound, Tag},
};
use crate::{Facing, Marker, MarkerData};

/// The keys that give a place in the file, which a marker has itself, or that `id` replaces.
const LEFT_OUT: &[&str] = &["x", "y", "z", "Pos", "Id", "id"];

/// The entry for a compound of a name and properties. Minecraft 26.3 renamed both keys.
pub(super) fn entry(block: &Compound) -> Result<Entry, ImportError> {
    let name = block.get("id").filter(|_| !block.has("Name"));
    let name = name.map_or_else(|| block.require("Name"), Ok)?.string()?;
    let list = block.get("Properties").or(block.get("properties").filter(|tag| tag.is_compound()));
    let fields = list.map(Tag::compound).transpose()?.map_or(Vec::new(), |list| list.fields);
    // A mod may write a number where the game writes text.
    let properties = fields.iter().filter_map(|field| {
        let value = field.string().map(String::from).or(field.int().map(|int| int.to_string()));
        Some((field.name().ok()?, value.ok()?))
    });
    Ok(Entry::minecraft(BlockState::new(&name, properties)))
}

/// Gathers a file's [`Details`]. An import may not want them, so passing their limits fails only later.
pub(super) struct Gatherer {
    details: Details,
    /// How many more values the data may hold.
    room: u64,
}

impl Gatherer {
    pub(super) fn new() -> Self {
        Self { details: Details::default(), room: Limit::DataValues.max() }
    }

    pub(super) fn finish(self) -> Details {
        self.details
    }

    /// Records the data of the block at `at`. `is_marker` says that it is a jigsaw or structure block.
    pub(super) fn block(
        &mut self,
        at: IVec3,
        data: Tag,
        outer: Option<&Compound>,
        is_marker: bool,
    ) -> Result<(), ImportError> {
        if is_marker {
            self.details.labels.insert(at.to_array(), label(&data.compound()?)?);
            Limit::Markers.check(self.details.labels.len())?;
        }
        // A bed's data is only its id, which the block tells as well.
        if let Some(data) =
            self.data(data, outer).filter(|data| data.iter().any(|(key, _)| key != "id"))
        {
            self.details.blocks.insert(at.to_array(), data);
        }
        Ok(())
    }

    /// Forgets the data of a block that another has replaced.
    pub(super) fn replace(&mut self, at: IVec3) {
        self.details.blocks.remove(&at.to_array());
    }

    /// Records an entity in the voxel that holds it, or the nearest within the file's box.
    /// The game passes over an entity without an id, and so does this.
    pub(super) fn entity(
        &mut self,
        at: DVec3,
        data: Tag,
        outer: Option<&Compound>,
        bounds: Bounds,
    ) {
        let Some(fields) = self.data(data, outer) else { return };
        let Some(id) = fields.text("id").filter(|id| id.len() as u64 <= Limit::NameBytes.max())
        else {
            return;
        };
        // The yaw counts clockwise from south, in degrees.
        let rotation = data.compound().ok().and_then(|data| data.get("Rotation"));
        let yaw = rotation.and_then(Tag::floats).map_or(0.0, |[yaw, _pitch]| yaw);
        let facings = [Facing::South, Facing::West, Facing::North, Facing::East];
        let facing = facings[((yaw / 90.0).round() as i64).rem_euclid(4) as usize];
        let at = at.floor().as_ivec3().clamp(bounds.min, bounds.max);
        self.details.entities.push(Marker { name: id.to_owned(), at, facing, data: fields });
    }

    /// The fields of a compound, with its `id`, which Sponge spells `Id` and may keep in `outer`.
    fn data(&mut self, data: Tag, outer: Option<&Compound>) -> Option<MarkerData> {
        if self.details.excess.is_some() || !data.is_compound() {
            return None;
        }
        let mut read = || {
            let fields = data.compound()?;
            let id =
                outer.and_then(|outer| outer.get("Id")).or(fields.get("Id")).or(fields.get("id"));
            let mut data = fields.data(LEFT_OUT, &mut self.room)?;
            if let Some(id) = id {
                data = data.with("id", id.value(&mut self.room)?);
            }
            Ok(data)
        };
        match read() {
            Ok(data) => return Some(data),
            Err(ImportError::TooLarge(limit)) => self.details.excess = Some(limit),
            // The whole file's tags were measured when it was opened, so nothing else can fail.
            Err(_) => {}
        }
        None
    }
}

/// The items of a list of entities that may be absent or empty in any way.
pub(super) fn entities<'a>(list: Option<Tag<'a>>) -> impl Iterator<Item = (Tag<'a>, Compound<'a>)> {
    let items = list.and_then(|list| list.list().ok()).into_iter().flatten().flatten();
    items.filter_map(|item| Some((item, item.compound().ok()?)))
}

/// What the data of a jigsaw or structure block says about its marker.
fn label(data: &Compound) -> Result<Label, ImportError> {
    let mut name = None;
    // The last key is Minecraft's own spelling, from before jigsaws had names.
    for key in ["metadata", "name", "attachement_type"] {
        if let Some(text) = data.get(key).filter(|tag| name.is_none() && tag.is_string()) {
            name = Some(text.string()?.into_owned()).filter(|name| !name.is_empty());
        }
    }
    // Some writers give the number of quarter turns, or the degrees.
    let rotation = data.get("rotation");
    let text = rotation.and_then(|tag| tag.string().ok());
    let facing = match (text.as_deref(), rotation.and_then(|tag| tag.int().ok())) {
        (Some("CLOCKWISE_90"), _) | (_, Some(1 | 90)) => Some(Facing::East),
        (Some("CLOCKWISE_180"), _) | (_, Some(2 | 180)) => Some(Facing::South),
        (Some("COUNTERCLOCKWISE_90"), _) | (_, Some(3 | 270)) => Some(Facing::West),
        _ => None,
    };
    Ok(Label { name, facing })
}
