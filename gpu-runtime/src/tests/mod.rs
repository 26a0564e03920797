//! What real devices do and software drivers hide: failed allocations, killed passes, long dispatches and
//! workgroups out of order. The suites in `voxstamp` compare the kernels' voxels with the CPU's.

mod bounds;
mod faults;
mod painting;
mod spacing;

use std::sync::{Arc, OnceLock};

use map_format::{Batch, DenseMap, GridBox, Iso, Region};
use struct_model::{Form, Stamp, Structure, Voxel};
use struct_place::Prefab;
use struct_prune::{Layer, Pruner, Query, Site};
use terrain_field::{Flat, Terrain};

use crate::{Faults, Gpu, GpuError, GpuPipeline};

/// The device that the tests share, with faults of the caller's own.
fn gpu(faults: &Faults) -> Gpu {
    static GPU: OnceLock<Gpu> = OnceLock::new();
    GPU.get_or_init(|| Gpu::new().unwrap_or_else(|error| panic!("{error}"))).with_faults(faults)
}

/// Flat ground with some layers, each of which holds a structure of its own name.
struct World {
    terrain: Flat,
    pruner: Arc<Pruner>,
    prefabs: Vec<Prefab>,
}

impl World {
    fn new(layers: impl IntoIterator<Item = (Layer, Structure)>) -> Self {
        let terrain = Flat::builder().build().unwrap();
        let (mut materials, mut prefabs) = (terrain.materials(), Vec::new());
        let mut pruner = Pruner::builder(1).with_terrain(&terrain);
        for (layer, structure) in layers {
            prefabs.extend(Prefab::variants(&structure, &mut materials, Iso::DEFAULT).unwrap());
            pruner = pruner.with_structure(layer.name(), structure).with_layer(layer);
        }
        Self { terrain, pruner: Arc::new(pruner.build().unwrap()), prefabs }
    }

    fn pipeline(&self, gpu: &Gpu) -> Result<GpuPipeline, GpuError> {
        GpuPipeline::builder(gpu)
            .with_terrain(self.terrain.wgsl().unwrap())
            .with_pruner(self.pruner.clone())
            .with_prefabs(self.prefabs.clone())
            .build()
    }

    /// The sites of a box, on which the pipeline and the CPU must agree.
    #[track_caller]
    fn sites(&self, pipeline: &mut GpuPipeline, query: &Query) -> Vec<Site> {
        let expected = sorted(self.pruner.find(&self.terrain, query).unwrap());
        assert!(sorted(pipeline.find(query).unwrap()) == expected, "the sites differ");
        expected
    }
}

fn sorted(mut sites: Vec<Site>) -> Vec<Site> {
    sites.sort_unstable_by_key(Site::id);
    sites
}

fn block(size: [u32; 3]) -> Structure {
    let mut stamp = Stamp::builder();
    let brick = Voxel::solid(stamp.material("brick", [200, 80, 60]).unwrap());
    stamp.cuboid([0; 3], size, brick, Form::Blocky).unwrap().build().unwrap().into()
}

fn query(min: [i32; 3], size: [u32; 3]) -> Query {
    Query::new(GridBox::new(min, size).unwrap())
}

fn batch(chunk: Region) -> Batch {
    Batch::group(32, &[chunk]).unwrap().remove(0)
}

fn generate(pipeline: &mut GpuPipeline, chunk: Region) -> Result<DenseMap, GpuError> {
    let mut map = None;
    let result = pipeline.generate([batch(chunk)], |readback| {
        for (region, words) in readback.chunks() {
            map.insert(DenseMap::new(region).unwrap()).words_mut().copy_from_slice(words);
        }
    });
    assert_eq!(map.is_some(), result.is_ok(), "a batch gives either voxels or an error");
    result.map(|()| map.unwrap())
}
