//! What the suites share.

pub(crate) use test_kit::{assert_same, check, compared};
use voxstamp::{
    DenseMap, Entry, Flat, GridBox, Instance, Layer, Pipeline, Region, Stamp, Structure, Voxel,
    World, WorldBuilder, struct_plan::Layout,
};

#[cfg(feature = "gpu")]
pub(crate) fn gpu() -> &'static voxstamp::Gpu {
    static GPU: std::sync::OnceLock<voxstamp::Gpu> = std::sync::OnceLock::new();
    GPU.get_or_init(|| voxstamp::Gpu::new().unwrap_or_else(|error| panic!("{error}")))
}

/// The tuned CPU path, and the GPU.
pub(crate) fn backends(world: &World) -> Vec<Pipeline> {
    vec![
        Pipeline::new(world),
        #[cfg(feature = "gpu")]
        Pipeline::on_gpu(world, gpu()).unwrap(),
    ]
}

/// A region's map, on which all backends must agree. Chunks are small, so borders are many.
pub(crate) fn generate(world: &World, region: Region) -> DenseMap {
    let expected =
        Pipeline::reference(world).with_chunk_size(256).unwrap().generate(region).unwrap();
    for pipeline in backends(world) {
        assert_same(&pipeline.with_chunk_size(16).unwrap().generate(region).unwrap(), &expected);
    }
    expected
}

/// A box's instances, on which all backends must agree.
pub(crate) fn instances(world: &World, area: GridBox) -> Vec<Instance> {
    let expected = Pipeline::reference(world).instances(area).unwrap();
    for mut pipeline in backends(world) {
        assert_eq!(pipeline.instances(area).unwrap(), expected);
        compared(expected.len(), "instances");
    }
    expected
}

/// 1 if structures changed a voxel of the map.
pub(crate) fn placed(world: &World, map: &DenseMap) -> usize {
    usize::from(world.without_structures().generate(map.region()).unwrap() != *map)
}

pub(crate) fn area(min: [i32; 3], size: [u32; 3]) -> GridBox {
    GridBox::new(min, size).unwrap()
}

pub(crate) fn region(min: [i32; 3], size: [u32; 3]) -> Region {
    Region::full(min, size).unwrap()
}

pub(crate) fn whole(bounds: GridBox) -> Region {
    Region::full(bounds.min(), bounds.size()).unwrap()
}

pub(crate) const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cases");

/// The text of one of the world files that say what is right for them.
pub(crate) fn case_text(name: &str) -> String {
    std::fs::read_to_string(format!("{CASES}/{name}.toml")).unwrap()
}

/// A world from text that may name the cases' models.
pub(crate) fn load_case(text: &str) -> World {
    voxstamp::WorldFile::from_text(text, CASES).builder().unwrap().build().unwrap()
}

pub(crate) fn case_world(name: &str) -> World {
    load_case(&case_text(name))
}

/// A solid box of one material.
pub(crate) fn block(material: &str, size: [u32; 3]) -> Structure {
    let mut stamp = Stamp::builder();
    let voxel = Voxel::solid(stamp.material(material, [200, 80, 60]).unwrap());
    stamp.cuboid([0; 3], size, voxel, voxstamp::Form::Blocky).unwrap().build().unwrap().into()
}

/// Ground whose highest voxel is at y = 0.
pub(crate) fn flat(seed: u64) -> WorldBuilder {
    World::builder(seed).with_flat_terrain(Flat::builder())
}

/// A world with one structure in one layer, both named `thing`.
pub(crate) fn only(
    world: WorldBuilder,
    structure: impl Into<Structure>,
    layout: impl Into<Layout>,
) -> World {
    with_rules(world, structure, layout, Entry::new("thing"))
}

pub(crate) fn with_rules(
    world: WorldBuilder,
    structure: impl Into<Structure>,
    layout: impl Into<Layout>,
    entry: Entry,
) -> World {
    let layer = Layer::new("thing", layout).with_entry(entry);
    world.with_structure("thing", structure).with_layer(layer).build().unwrap()
}

/// Whether the map has this material at a position.
pub(crate) fn is(world: &World, map: &DenseMap, at: voxstamp::GridPos, material: &str) -> bool {
    map.get(at).unwrap().material() == world.materials().id(material).unwrap()
}
