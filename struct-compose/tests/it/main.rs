//! Layouts as voxels.

mod dungeon;
mod voxels;

use map_format::{DenseMap, GridPos, Hash, Iso, Materials, Region};
use struct_assemble::{Assembler, Assembly, PieceLayout};
use struct_compose::{Composer, Tile};
use struct_model::Orientation;
use struct_place::{Placer, Rules};
use terrain_field::Terrain;

/// One assembly on one terrain.
struct Scene<T> {
    terrain: T,
    materials: Materials,
    assembler: Assembler,
    composer: Composer,
}

impl<T: Terrain> Scene<T> {
    fn new(terrain: T, assembly: &Assembly) -> Self {
        let mut materials = terrain.materials();
        let assembler = Assembler::new(assembly, &materials, Iso::DEFAULT).unwrap();
        let rules = Rules::new().with_water(materials.id("water").unwrap());
        let composer = Composer::new(&assembler, &mut materials, rules).unwrap();
        Self { terrain, materials, assembler, composer }
    }

    fn layout(&self, seed: u32, anchor: [i32; 3]) -> PieceLayout {
        let turns: Vec<Orientation> = self.assembler.orientations().collect();
        let (hash, turn) = (Hash::new(seed.into()), turns[seed as usize % turns.len()]);
        self.assembler.assemble(&self.terrain, hash, anchor.into(), turn).unwrap()
    }

    fn map(&self, layout: &PieceLayout, region: Region) -> DenseMap {
        self.map_of(self.composer.compose(layout, &self.terrain, region).as_slice(), region)
    }

    fn map_of(&self, tiles: &[Tile], region: Region) -> DenseMap {
        let mut map = DenseMap::new(region).unwrap();
        self.terrain.fill(&mut map);
        Placer::new(Rules::new()).place(&mut map, tiles.iter().map(Tile::placement));
        map
    }

    fn name(&self, map: &DenseMap, at: impl Into<GridPos>) -> &str {
        self.materials.get(map.get(at.into()).unwrap().material()).unwrap().name()
    }
}
