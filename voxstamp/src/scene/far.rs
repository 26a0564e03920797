//! Draws a scene as it looks from afar. Both painters write the same sketch over the far look of the base terrain.

use map_format::{GridBox, IVec3, Region};
use struct_compose::far::Sketch;
use struct_prune::Standing;
use terrain_field::far::Top;

use super::{Scene, Style};

impl Scene<'_> {
    /// Whether its chunks have the far look. They then all have the level of its query.
    pub(crate) fn is_far(&self) -> bool {
        self.survey.is_far()
    }

    /// The voxels that a chunk's samples stand for.
    pub(super) fn seen(&self, chunk: Region) -> GridBox {
        let over = if self.is_far() { chunk.lod().step() - 1 } else { 0 };
        chunk.bounds().grown(IVec3::ZERO, IVec3::Y * over)
    }

    /// All that structures change in a chunk, whose columns have these `tops` in the base terrain.
    pub(super) fn sketch<'s>(
        &'s self,
        chunk: Region,
        tops: &'s [Top],
        standing: impl Iterator<Item = &'s Standing> + Clone,
    ) -> Sketch<'s> {
        let (brushes, rules) = (self.world.brushes(), self.world.shared_rules().plain());
        let mut sketch = Sketch::new(chunk, tops, brushes.far_style(rules, self.world.materials()));
        if let Some(ground) = self.ground() {
            let pads = self.survey.pads().near(self.seen(chunk)).filter(|pad| pad.levels());
            sketch.ground(&ground, pads.map(|pad| pad.reach()));
            brushes.draw(&mut sketch, standing, &ground, self.style == Style::Reference);
        }
        sketch
    }
}
