//! Says what a voxel belongs to.

use voxstamp::{DenseMap, Error, GridPos, Instance, Material, Region, Word, World};

/// The voxel's material and place, and then what put it there.
pub(crate) fn describe(world: &World, at: GridPos, word: Word) -> Result<[String; 2], Error> {
    let material = world.materials().get(word.material()).map_or("?", |info| info.name());
    let owner = if word.flag() {
        "your edit".to_owned()
    } else if let Some(instance) = owner(world, at, word.material())? {
        let (structure, layer) = (instance.structure(), instance.layer());
        let part = match piece_at(&instance, at) {
            Some(piece) => format!("piece {piece}"),
            None => format!("variant {}", instance.variant()),
        };
        format!("structure {structure}, {part}, layer {layer}")
    } else {
        let terrain = world.terrain()?;
        let biome = terrain.biomes().into_iter().nth(terrain.biome(at).index().into());
        biome.map_or("terrain".to_owned(), |biome| format!("terrain, biome {biome}"))
    };
    Ok([format!("{material} at {},{},{}", at.x, at.y, at.z), owner])
}

/// The smallest piece whose box holds the voxel, or else the nearest, which has shaped the ground there.
fn piece_at(instance: &Instance, at: GridPos) -> Option<&str> {
    let nearest = instance.pieces().iter().min_by_key(|piece| {
        let (bounds, at) = (piece.bounds(), at.to_vec());
        let gap = at - at.clamp(bounds.min().to_vec(), bounds.end().to_vec() - 1);
        (gap.as_i64vec3().length_squared(), bounds.size().as_i64vec3().element_product())
    });
    nearest.map(|piece| piece.name())
}

/// Boxes overlap, and hold much that is not theirs. The owner is an instance that writes this very material.
fn owner(world: &World, at: GridPos, material: Material) -> Result<Option<Instance>, Error> {
    let region = Region::full(at, [1; 3])?;
    let (mut map, mut placer) = (DenseMap::new(region)?, world.placer());
    let base = world.terrain()?.word(at);
    // Ore writes only into terrain. A wall may stand where its structure first cut the terrain away.
    let mut writes = |instance: &Instance, before: Word| {
        map.words_mut()[0] = before;
        placer.place(&mut map, instance.placements());
        let after = map.words()[0];
        after != before && after.material() == material && after.is_solid(world.iso())
    };
    let mut instances = world.instances(region.bounds())?.into_iter();
    Ok(instances.find(|instance| writes(instance, base) || writes(instance, Word::AIR)))
}
