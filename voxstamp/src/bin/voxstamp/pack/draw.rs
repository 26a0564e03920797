//! One layout of a pack's structure, by itself.

use voxstamp::{
    DenseMap, Entry, Fixed, Flat, GridBox, IVec3, Layer, Lod, Materials, Region, World,
    struct_pack::Realm,
};

use super::{Catalog, VERSION, open};
use crate::failure::{Failure, Result};

/// The ground that is shown around a structure, and under it.
const BORDER: IVec3 = IVec3::new(6, 3, 6);

/// A layout whose box has more voxels than this is drawn at a coarser detail level.
const MAX_VOXELS: u128 = 1 << 26;

/// The voxels of a layout that `seed` decides: on flat ground, or with no terrain if it does not stand
/// on the surface.
pub(crate) fn draw(catalog: &Catalog, seed: u64) -> Result<(DenseMap, Materials)> {
    let listing = catalog.showpiece()?;
    let (name, stands) = (&listing.id, listing.start.realm() == Realm::Surface);
    let assembly = open(&catalog.paths)?.structure(name)?.into_assembly();
    // The search passes over origins at which the start pool draws its empty element.
    let origin = Fixed::new().with_column(0, 0).with_search(16);
    let world = World::builder(seed)
        .with_version(VERSION)
        .with_flat_terrain(Flat::builder())
        .with_assembly(name, assembly)
        .with_layer(Layer::fixed("sample", origin).with_entry(Entry::new(name)))
        .build()?;
    let instance = world.locate(name, [0; 3], 64)?;
    let instance =
        instance.ok_or_else(|| Failure::NoneFound(format!("{name:?} grows no layout.")))?;
    let ground = GridBox::new([0; 3], [1; 3])?;
    let bounds = instance.bounds().union(ground).grown(BORDER, BORDER);
    let mut region = Region::full(bounds.min(), bounds.size())?;
    while region.voxels() > MAX_VOXELS {
        region = Region::new(bounds, Lod::new(region.lod().level() + 1)?)?;
    }
    let map = if stands {
        world.generate(region)?
    } else {
        let mut map = DenseMap::new(region)?;
        world.placer().place(&mut map, instance.placements());
        map
    };
    Ok((map, world.materials().clone()))
}
