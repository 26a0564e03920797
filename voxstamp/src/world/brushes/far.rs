//! What each structure is drawn with in the far look.

use map_format::{Iso, Material, MaterialInfo, Materials};
use map_walk::Passage;
use struct_compose::far::{Silhouette, Sketch, Style};
use struct_model::Structure;
use struct_place::Rules;
use struct_prune::Standing;
use terrain_field::Terrain;

use super::Brushes;

/// The stamps of one structure, from afar.
pub(in crate::world) struct Outline {
    /// One for each variant. A structure that only replaces the terrain's material has none.
    silhouettes: Vec<Silhouette>,
    foundation: Material,
}

impl Outline {
    pub(in crate::world) fn new(structure: &Structure, materials: &Materials, iso: Iso) -> Self {
        let variants = structure.variants().iter().filter(|_| structure.replace().is_empty());
        let foundation = structure.foundation().and_then(|own| materials.id(own.material()));
        Self {
            silhouettes: variants.map(|stamp| Silhouette::new(stamp, iso)).collect(),
            foundation: foundation.unwrap_or(Material::AIR),
        }
    }
}

impl Brushes {
    pub(crate) fn far_style(&self, rules: Rules, materials: &Materials) -> Style<'_> {
        let thin = self.thin.get_or_init(|| {
            let mut thin = Vec::new();
            for id in
                materials.iter().filter(|row| is_thin(row)).map(|row| usize::from(row.id().id()))
            {
                thin.resize(thin.len().max(id + 1), false);
                thin[id] = true;
            }
            thin
        });
        Style { rules, thin }
    }

    /// Draws what stands. `is_plain` reads each stamp anew, as the reference does.
    pub(crate) fn draw<'s>(
        &self,
        sketch: &mut Sketch,
        standing: impl Iterator<Item = &'s Standing> + Clone,
        ground: &dyn Terrain,
        is_plain: bool,
    ) {
        if self.has_pieces {
            // A layout may cut what another has drawn, so they need an order.
            let mut layouts: Vec<_> =
                standing.clone().filter(|own| own.layout().is_some()).collect();
            layouts.sort_unstable_by_key(|own| own.site().id());
            for (composer, layout) in layouts.into_iter().filter_map(|own| self.pieces(own)) {
                sketch.layout(composer, layout, ground);
            }
            sketch.roads(&self.roads(standing.clone()), ground);
        }
        for own in standing {
            let (site, Some(placement)) = (own.site(), self.placement(own)) else { continue };
            let outline = &self.outlines[site.structure()];
            let Some(shape) = outline.silhouettes.get(site.variant()) else { continue };
            let plain = is_plain.then(|| shape.reference());
            let foundation = (site.foundation(), outline.foundation);
            sketch.stamp(
                plain.as_ref().unwrap_or(shape),
                &placement,
                site.orientation(),
                foundation,
            );
        }
    }
}

/// A sample would blow such a block up to many times its size. The built-in flower is a cube, and counts by name.
fn is_thin(material: &MaterialInfo) -> bool {
    matches!(Passage::of(material), Passage::Open | Passage::Barrier | Passage::Ladder)
        && !is_liquid(material)
        || material.name() == "flower"
}

fn is_liquid(material: &MaterialInfo) -> bool {
    material.block().name().split([':', '_']).any(|word| word == "water" || word == "lava")
}
