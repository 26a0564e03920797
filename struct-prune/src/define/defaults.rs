//! What version 3 of a world assumes where a layer or an entry is silent.

use struct_model::Structure;

use super::{Definition, Design, Layer, Snap};

impl Definition {
    /// Writes those defaults into the layers, if the definition asks for them.
    pub(crate) fn fill_in_defaults(&mut self) {
        if !self.minds_neighbours {
            return;
        }
        for index in 0..self.layers.len() {
            let own = &self.layers[index];
            if !own.has_avoid && !self.has_buildings(own) {
                // A layer that gives way to this one, or must be near it, cannot also be avoided by it.
                let is_avoided =
                    |other: &&Layer| self.has_buildings(other) && !self.depends(other, own);
                let avoided =
                    self.layers.iter().filter(is_avoided).map(|other| (other.name.clone(), 0));
                self.layers[index].avoid = avoided.collect();
            }
            let layer = &mut self.layers[index];
            layer.near_first.get_or_insert(true);
            layer
                .entries
                .iter_mut()
                .for_each(|entry| _ = entry.whole_for_pieces.get_or_insert(true));
        }
    }

    /// Whether any of a layer's structures has pieces or shapes the ground, or it has roads.
    pub(super) fn has_buildings(&self, layer: &Layer) -> bool {
        let is_building =
            |design: &Design| design.stamps().is_none_or(|own| own.ground().is_some());
        layer.road_rules().is_some() || self.designs(layer).any(is_building)
    }

    /// Whether a layer's sites matter only for their own voxels, and keep the columns that they are first given.
    pub(crate) fn is_scenery(&self, layer: &Layer) -> bool {
        let is_bare =
            |own: &Structure| own.variants().iter().all(|stamp| stamp.markers().is_empty());
        let is_named = self.layers.iter().any(|other| other.names(&layer.name));
        let moves = layer.entries.iter().any(|entry| entry.snap == Some(Snap::Wall));
        !(is_named || moves || layer.spacing.is_some() || self.has_buildings(layer))
            && self.designs(layer).filter_map(Design::stamps).all(is_bare)
    }

    /// The structures that a layer's entries name.
    pub(super) fn designs(&self, layer: &Layer) -> impl Iterator<Item = &Design> {
        let named =
            self.structures.iter().filter(|(name, _)| layer.structures().any(|own| own == name));
        named.map(|(_, design)| design)
    }

    /// Whether a layer leads to another through `avoid`, `near` and `between`.
    fn depends(&self, layer: &Layer, on: &Layer) -> bool {
        let (mut seen, mut next) = (vec![layer], 0);
        while let Some(own) = seen.get(next).copied() {
            for other in self.layers.iter().filter(|other| own.names(&other.name)) {
                if !seen.iter().any(|known| known.name == other.name) {
                    seen.push(other);
                }
            }
            next += 1;
        }
        seen.iter().any(|known| known.name == on.name)
    }
}
