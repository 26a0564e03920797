//! The materials that a definition has, and the checks of the names that it mentions.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{BlockState, Material, Materials};
use struct_model::Structure;
use struct_place::derived_states;
use struct_prune::{Key, Layer, Roads, UnknownName};

use super::{GREY, Pins, unnamed};
use crate::{DefinitionError, error::top};

/// Every material of a definition.
pub(super) struct Names {
    /// Each one's colour.
    pub(super) colors: BTreeMap<String, [u8; 3]>,
    /// Those that are block states. Other names with brackets are only names.
    states: BTreeMap<String, BlockState>,
    /// Each block that has states, with the first of them.
    blocks: BTreeMap<String, BlockState>,
}

/// What one table of [`Pins`] says of each material, with the name under which it says so.
pub(super) type Pinned<'a, T> = BTreeMap<&'a str, (&'a str, T)>;

impl Names {
    pub(super) fn new(
        pins: &Pins,
        terrain: &Materials,
        structures: &[(String, Structure)],
        layers: &[Layer],
    ) -> Result<Self, DefinitionError> {
        let mut names =
            Self { colors: BTreeMap::new(), states: BTreeMap::new(), blocks: BTreeMap::new() };
        terrain.iter().for_each(|row| names.add(row.name(), row.color(), false));
        for stamp in structures.iter().flat_map(|(_, structure)| structure.variants()) {
            for row in stamp.materials().iter() {
                names.add(row.name(), row.color(), stamp.has_states());
            }
        }
        for (name, &color) in &pins.colors {
            if !names.admit(name) {
                names.add(name, color, false);
            }
        }
        for (_, name) in pavings(layers) {
            let usual = Roads::MATERIALS.into_iter().filter(|own| own.0 == name);
            usual.for_each(|(name, color)| names.add(name, color, false));
        }
        for (key, name) in structures.iter().flat_map(mentions).chain(pavings(layers)) {
            match names.admit(name) {
                false if pins.ids.contains_key(name) => names.add(name, GREY, false),
                false => return Err(names.unknown(key, name)),
                true => {}
            }
        }
        for (name, structure) in structures {
            let key = top("structures").field(name);
            names.check_sets(pins, &key, structure)?;
            names.check_replace(pins, terrain, &key, structure)?;
            names.add_derived(&key, structure)?;
        }
        for (name, &id) in &pins.ids {
            match names.admit(name) {
                false if *name == unnamed(id) => names.add(name, GREY, false),
                false => return Err(names.unknown(top("materials").field(name), name)),
                true => {}
            }
        }
        let colors = names.pinned(&pins.colors).into_iter();
        let colors: Vec<_> = colors.map(|(name, (_, color))| (name.to_owned(), color)).collect();
        names.colors.extend(colors);
        Ok(names)
    }

    /// What a table says of each material: under its own name, or else under its block's.
    pub(super) fn pinned<'a, T: Copy>(&'a self, table: &'a BTreeMap<String, T>) -> Pinned<'a, T> {
        let mut pinned = Pinned::new();
        for (name, state) in &self.states {
            let of_block = table.get_key_value(state.name());
            pinned.extend(of_block.map(|(block, &value)| (&**name, (&**block, value))));
        }
        for (given, &value) in table {
            pinned.extend(self.spelt(given).map(|name| (name, (&**given, value))));
        }
        pinned
    }

    /// Fails unless a name stands for some material.
    pub(super) fn check(&self, key: Key, name: &str) -> Result<(), DefinitionError> {
        let is_known = self.spelt(name).is_some() || self.blocks.contains_key(name);
        if is_known { Ok(()) } else { Err(self.unknown(key, name)) }
    }

    /// The material of a name, in which a state's properties may come in any order.
    pub(super) fn spelt(&self, name: &str) -> Option<&str> {
        let as_state =
            || Some(self.states.get_key_value(BlockState::of_material(name).as_str())?.0);
        self.colors.get_key_value(name).map(|row| row.0).or_else(as_state).map(String::as_str)
    }

    /// Adds a material. Of a name's colours, the first holds.
    fn add(&mut self, name: &str, color: [u8; 3], is_state: bool) {
        if !self.colors.contains_key(name) {
            self.colors.insert(name.to_owned(), color);
        }
        if is_state && name.ends_with(']') && !self.states.contains_key(name) {
            let state = BlockState::of_material(name);
            self.blocks.entry(state.name().to_owned()).or_insert_with(|| state.clone());
            self.states.insert(name.to_owned(), state);
        }
    }

    /// Whether a name is a material. A known block becomes one here, and so does a further state of it.
    fn admit(&mut self, name: &str) -> bool {
        if self.spelt(name).is_some() {
            return true;
        }
        let state = BlockState::of_material(name);
        let Some(first) = self.blocks.get(state.name()) else { return false };
        let has_its_keys = state.properties().map(|p| p.0).eq(first.properties().map(|p| p.0));
        let fits = has_its_keys || name == state.name();
        if fits {
            self.add(
                state.as_str(),
                self.colors.get(first.as_str()).copied().unwrap_or(GREY),
                true,
            );
        }
        fits
    }

    /// Adds the states that a structure's turns and sets make.
    fn add_derived(&mut self, key: &Key, structure: &Structure) -> Result<(), DefinitionError> {
        let derived =
            derived_states(structure).map_err(|e| DefinitionError::new(key.field("rotate"), e))?;
        for (name, source) in derived {
            let color = self.spelt(&source).map_or(GREY, |source| self.colors[source]);
            self.add(&name, color, true);
        }
        Ok(())
    }

    /// Fails if a set replaces a material that its structure lacks. A fixed id may be there unnamed.
    fn check_sets(
        &self,
        pins: &Pins,
        key: &Key,
        structure: &Structure,
    ) -> Result<(), DefinitionError> {
        for name in structure.material_sets().iter().map(|set| set.material()) {
            let mut own = BTreeSet::from_iter(structure.foundation().map(|below| below.material()));
            for stamp in structure.variants() {
                own.extend(stamp.materials().iter().map(|row| row.name()));
                let states = stamp.materials().iter().filter(|_| stamp.has_states());
                own.extend(states.map(|row| row.block().name()));
            }
            if !pins.ids.contains_key(name) && !own.contains(self.spelt(name).unwrap_or(name)) {
                let unknown = UnknownName::new("material of its own named", name, own);
                return Err(DefinitionError::new(key.field("material_sets").field(name), unknown));
            }
        }
        Ok(())
    }

    /// Fails if `replace` names what the terrain lacks. A game's terrain may use a fixed id unnamed.
    fn check_replace(
        &mut self,
        pins: &Pins,
        terrain: &Materials,
        key: &Key,
        structure: &Structure,
    ) -> Result<(), DefinitionError> {
        for (index, name) in structure.replace().iter().enumerate() {
            let solids = || terrain.iter().filter(|row| row.id() != Material::AIR);
            if pins.ids.contains_key(name) {
                self.add(name, GREY, false);
            } else if !solids().any(|row| row.name() == name || row.block().name() == name) {
                let unknown =
                    UnknownName::new("terrain material", name, solids().map(|row| row.name()));
                return Err(DefinitionError::new(key.field("replace").item(index), unknown));
            }
        }
        Ok(())
    }

    fn unknown(&self, key: Key, name: &str) -> DefinitionError {
        let known: BTreeSet<_> =
            self.colors.keys().chain(self.blocks.keys()).map(String::as_str).collect();
        DefinitionError::new(key, UnknownName::new("material", name, known))
    }
}

/// The materials that a structure's foundation and sets name.
fn mentions((name, structure): &(String, Structure)) -> Vec<(Key, &str)> {
    let key = top("structures").field(name);
    let foundation = structure.foundation().map(|foundation| foundation.material());
    let mut names =
        Vec::from_iter(foundation.map(|m| (key.field("foundation").field("material"), m)));
    for set in structure.material_sets() {
        let key = key.field("material_sets").field(set.material());
        names.extend(set.choices().iter().enumerate().map(|(i, name)| (key.item(i), &**name)));
        names.push((key, set.material()));
    }
    names
}

/// The materials that layers of roads name.
fn pavings(layers: &[Layer]) -> impl Iterator<Item = (Key, &str)> {
    let roads =
        layers.iter().enumerate().filter_map(|(index, layer)| Some((index, layer.road_rules()?)));
    roads.flat_map(|(index, roads)| {
        let key = top("layers").item(index);
        let keys = [
            key.field("surface"),
            key.field("bridge").field("material"),
            key.field("tunnel").field("material"),
        ];
        keys.into_iter().zip(roads.materials().iter().map(String::as_str))
    })
}
