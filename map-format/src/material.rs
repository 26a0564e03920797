use std::collections::BTreeMap;

use crate::{BlockState, MapError, Shape};

/// A 15-bit material id. Id 0 is air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Material(u16);

impl Material {
    /// The material of empty space.
    pub const AIR: Self = Self(0);
    /// The highest id.
    pub const MAX: Self = Self(0x7FFF);

    /// The material with this id.
    pub const fn new(id: u32) -> Result<Self, MapError> {
        if id > Self::MAX.0 as u32 {
            return Err(MapError::MaterialId(id));
        }
        Ok(Self(id as u16))
    }

    /// The material in the low 15 bits.
    #[inline]
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits as u16 & Self::MAX.0)
    }

    /// The id.
    #[inline]
    pub const fn id(self) -> u16 {
        self.0
    }
}

/// One row of a [`Materials`] table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaterialInfo {
    id: Material,
    name: String,
    color: [u8; 3],
    block: BlockState,
    shape: Shape,
}

impl MaterialInfo {
    /// The id that words hold.
    pub fn id(&self) -> Material {
        self.id
    }

    /// The name that world files use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The sRGB colour for previews and exports.
    pub fn color(&self) -> [u8; 3] {
        self.color
    }

    /// The block and the properties that the name spells. Most names are a block without properties.
    pub fn block(&self) -> &BlockState {
        &self.block
    }

    /// How pictures and meshes should draw it.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }
}

/// Names and colours of material ids. Several names may share an id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Materials {
    rows: Vec<MaterialInfo>,
    by_name: BTreeMap<String, usize>,
    by_id: BTreeMap<Material, usize>,
    /// No id below this one is free.
    first_free: u32,
}

impl Materials {
    /// A table that holds only `air`, as id 0.
    pub fn new() -> Self {
        let mut table = Self {
            rows: Vec::new(),
            by_name: BTreeMap::new(),
            by_id: BTreeMap::new(),
            first_free: 0,
        };
        table.push(Material::AIR, "air", [0; 3]);
        table
    }

    /// The id of `name`. A new name gets the lowest free id and this colour.
    pub fn intern(&mut self, name: &str, color: [u8; 3]) -> Result<Material, MapError> {
        if let Some(id) = self.id(name) {
            return Ok(id);
        }
        loop {
            let id = Material::new(self.first_free).map_err(|_| MapError::MaterialsFull)?;
            self.first_free += 1;
            if !self.by_id.contains_key(&id) {
                self.push(id, name, color);
                return Ok(id);
            }
        }
    }

    /// Gives `name` a chosen id and colour. Fails if the name already has another id.
    pub fn insert(&mut self, id: Material, name: &str, color: [u8; 3]) -> Result<(), MapError> {
        match self.by_name.get(name) {
            None => self.push(id, name, color),
            Some(&row) if self.rows[row].id == id => self.rows[row].color = color,
            Some(_) => return Err(MapError::MaterialName(name.to_owned())),
        }
        Ok(())
    }

    /// The id of a name.
    pub fn id(&self, name: &str) -> Option<Material> {
        self.by_name.get(name).map(|&row| self.rows[row].id)
    }

    /// The first row that was given this id.
    pub fn get(&self, id: Material) -> Option<&MaterialInfo> {
        self.by_id.get(&id).map(|&row| &self.rows[row])
    }

    /// All rows, in the order of their arrival.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &MaterialInfo> {
        self.rows.iter()
    }

    fn push(&mut self, id: Material, name: &str, color: [u8; 3]) {
        let block = BlockState::of_material(name);
        let (name, shape) = (name.to_owned(), Shape::of(&block));
        self.by_name.insert(name.clone(), self.rows.len());
        self.by_id.entry(id).or_insert(self.rows.len());
        self.rows.push(MaterialInfo { id, name, color, block, shape });
    }
}

impl Default for Materials {
    fn default() -> Self {
        Self::new()
    }
}
