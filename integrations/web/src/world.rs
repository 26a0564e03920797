//! What a world says of itself, and its voxels.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    DenseMap, GridBox, GridPos, Pipeline, Region, World, map_format::MaterialInfo,
    map_walk::Passage,
};

use crate::{
    arrays::{Arrays, span},
    fault::{Fault, Result},
    space::Area,
};

pub(crate) struct Opened {
    pub(crate) world: World,
    /// The last that was generated. The caller reads it, and the next call reuses its storage.
    map: Option<DenseMap>,
}

/// Which voxels to generate.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Generate {
    #[serde(rename = "box")]
    pub(crate) area: Area,
    #[serde(default)]
    far: bool,
}

impl Opened {
    pub(crate) fn new(world: World) -> Self {
        Self { world, map: None }
    }

    pub(crate) fn info(&self) -> Result {
        let (world, terrain) = (&self.world, self.world.terrain()?);
        let pruner = world.pruner();
        let fields = world.formula_terrain().map_or(&[][..], |formula| formula.fields());
        Ok(json!({
            "seed": world.seed().to_string(),
            "version": world.version().number(),
            "iso": world.iso().level(),
            "seaLevel": terrain.sea_level(),
            "materials": Value::from_iter(world.materials().iter().map(material)),
            "structures": Value::from_iter(pruner.structures().map(|(name, _)| name)),
            "layers": Value::from_iter(pruner.layers().iter().map(|layer| layer.name())),
            "biomes": terrain.biomes(),
            "fields": Value::from_iter(fields.iter().map(|field| field.name())),
            "warnings": Vec::from_iter(world.warnings().iter().map(Fault::in_world)),
        }))
    }

    /// Generates a region, which may be wider than the request's box.
    pub(crate) fn fill(&mut self, request: Generate, region: Region) -> Result<&DenseMap> {
        let map = DenseMap::aligned(region, self.map.take())?;
        let map = self.map.insert(map);
        Pipeline::new(&self.world).with_far(request.far).fill(map)?;
        Ok(map)
    }

    pub(crate) fn generate(&mut self, request: Generate) -> Result {
        Ok(span(self.fill(request, request.area.region()?)?.words()))
    }

    pub(crate) fn place(&self, area: Area, arrays: &mut Arrays) -> Result {
        let region = area.region()?;
        let mut map = DenseMap::from_words(region, arrays.take_words(region.voxels())?)?;
        Pipeline::new(&self.world).place(&mut map)?;
        Ok(arrays.give(map.into_words()))
    }

    pub(crate) fn column(&self, x: i32, z: i32) -> Result {
        GridBox::new([x, 0, z], [1; 3])?;
        let terrain = self.world.terrain()?;
        let column = terrain.column(x, z);
        let top = column.soil();
        Ok(json!({
            "top": top,
            "soilDepth": top.abs_diff(column.rock()),
            "waterDepth": top.abs_diff(column.water()),
            "biome": terrain.biome(GridPos::new(x, top + 1, z)).index(),
        }))
    }
}

fn material(row: &MaterialInfo) -> Value {
    let (shape, [red, green, blue]) = (row.shape(), row.color());
    let boxes = shape.boxes().iter().map(|part| json!({ "min": part.min(), "max": part.max() }));
    json!({
        "id": row.id().id(),
        "name": row.name(),
        "block": row.block().name(),
        "color": u32::from_be_bytes([0, red, green, blue]),
        "opacity": shape.opacity(),
        "isCube": shape.is_cube(),
        "boxes": Value::from_iter(boxes),
        "passage": format!("{:?}", Passage::of(row)).to_lowercase(),
    })
}
