//! The voxels and markers that a structure ends as.

use map_format::{DenseMap, GridBox, Iso, Materials, Region, Word};
use struct_assemble::Assembler;
use struct_compose::{Composer, Tile};
use struct_pack::PackStructure;
use struct_place::{PlacedMarker, Placer, Rules};
use terrain_field::{Flat, Terrain};

use crate::kit::try_grow;

/// One layout, whose start's lowest layer replaces the top of flat ground.
pub(crate) struct Built {
    /// The material of each voxel that it writes, or else `-`, in the order of X, Y and Z within its reach.
    pub(crate) voxels: Vec<String>,
    pub(crate) markers: Vec<PlacedMarker>,
    pub(crate) materials: Materials,
}

impl Built {
    pub(crate) fn new(structure: &PackStructure, seed: u64) -> Self {
        let terrain = Flat::builder().build().unwrap();
        let mut materials = terrain.materials();
        let assembler = Assembler::new(structure.assembly(), &materials, Iso::DEFAULT).unwrap();
        let composer = Composer::new(&assembler, &mut materials, Rules::new()).unwrap();
        let layout = try_grow(structure, seed).unwrap();
        let region = Region::full(layout.reach().min(), layout.reach().size()).unwrap();
        // A material that nothing writes shows which voxels are left alone.
        let untouched = materials.intern("-", [0; 3]).unwrap();
        let mut map = DenseMap::new(region).unwrap();
        map.words_mut().fill(Word::dry(200, untouched));
        let tiles = composer.compose_all(&layout, &terrain);
        Placer::new(Rules::new()).place(&mut map, tiles.iter().map(Tile::placement));
        let name = |word: &Word| {
            materials
                .get(word.material())
                .unwrap()
                .name()
                .trim_start_matches("minecraft:")
                .to_owned()
        };
        let markers = composer.markers(&layout, &terrain, layout.reach());
        let slab = |x| GridBox::from_corners([x, -99, -99], [x + 1, 99, 99]);
        let slabs = (layout.reach().min().x..layout.reach().end().x).map(slab);
        let in_slabs: usize =
            slabs.map(|area| composer.markers(&layout, &terrain, area).len()).sum();
        assert_eq!(in_slabs, markers.len(), "small boxes have other markers than the whole");
        Self { voxels: map.words().iter().map(name).collect(), markers, materials }
    }

    /// The voxels whose names start so.
    pub(crate) fn count(&self, start: &str) -> usize {
        self.voxels.iter().filter(|name| name.starts_with(start)).count()
    }

    /// Each marker's name and its loot table.
    pub(crate) fn loot(&self) -> Vec<String> {
        let told = |marker: &PlacedMarker| {
            let name = marker.name().trim_start_matches("minecraft:");
            format!("{name} {}", marker.data().text("LootTable").unwrap_or("-"))
        };
        self.markers.iter().map(told).collect()
    }
}
