use struct_route::Router;

use super::{Definition, Design, Entry, Layer, Origins};

/// The roads of a [layer](Layer::roads): which places they join, and how they are built.
///
/// Two places within reach are joined, unless a third is nearer to both.
#[derive(Clone, Debug, PartialEq)]
pub struct Roads {
    pub(crate) between: Vec<String>,
    pub(crate) reach: u32,
    pub(crate) width: u32,
    pub(crate) grade: f64,
    pub(crate) longest_bridge: u32,
    pub(crate) longest_tunnel: u32,
    /// Of the surface, the bridges and the tunnels.
    materials: [String; 3],
}

impl Roads {
    /// The longest reach.
    pub const MAX_REACH: u32 = struct_route::Corridor::MAX_LENGTH;
    /// The longest bridge or tunnel that can be allowed.
    pub const MAX_SPAN: u32 = 1024;
    /// The materials that roads have unless others are set, with their colours. A world need not define them.
    #[doc(hidden)]
    pub const MATERIALS: [(&str, [u8; 3]); 3] =
        [("gravel", [150, 146, 132]), ("planks", [180, 140, 90]), ("cobble", [138, 132, 126])];

    /// Roads that join the instances of the named layers.
    pub fn between(layers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            between: layers.into_iter().map(Into::into).collect(),
            reach: 1024,
            width: 3,
            grade: 0.25,
            longest_bridge: Router::DEFAULT_SPAN,
            longest_tunnel: Router::DEFAULT_SPAN,
            materials: Self::MATERIALS.map(|(name, _)| name.to_owned()),
        }
    }

    /// Sets the furthest that the anchors of two joined places may lie apart. The default is 1,024.
    #[must_use]
    pub fn with_reach(self, reach: u32) -> Self {
        Self { reach, ..self }
    }

    /// Sets the width in voxels, from 1 to 15. The default is 3.
    #[must_use]
    pub fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// Sets the most rise along one voxel, from 1/32 to 1. The default is 0.25.
    #[must_use]
    pub fn with_grade(self, grade: f64) -> Self {
        Self { grade, ..self }
    }

    /// Sets the material that is walked on. The default is `gravel`.
    #[must_use]
    pub fn with_surface(mut self, material: impl Into<String>) -> Self {
        self.materials[0] = material.into();
        self
    }

    /// Sets the material of bridges. The default is `planks`.
    #[must_use]
    pub fn with_bridge_material(mut self, material: impl Into<String>) -> Self {
        self.materials[1] = material.into();
        self
    }

    /// Sets the material that lines tunnels. The default is `cobble`.
    #[must_use]
    pub fn with_tunnel_material(mut self, material: impl Into<String>) -> Self {
        self.materials[2] = material.into();
        self
    }

    /// Sets the most voxels of a path on one bridge. With 0 there are none. The default is 96.
    #[must_use]
    pub fn with_longest_bridge(self, longest_bridge: u32) -> Self {
        Self { longest_bridge, ..self }
    }

    /// Sets the most voxels of a path in one tunnel. With 0 there are none. The default is 96.
    #[must_use]
    pub fn with_longest_tunnel(self, longest_tunnel: u32) -> Self {
        Self { longest_tunnel, ..self }
    }

    /// The materials of the surface, the bridges and the tunnels.
    #[doc(hidden)]
    pub fn materials(&self) -> &[String; 3] {
        &self.materials
    }
}

impl Definition {
    /// Gives each layer of roads a structure and an entry of its own name, by which its roads are listed. It also
    /// makes each building that is sited after some roads keep off them, and off the places that they join.
    pub(crate) fn fill_in_roads(&mut self) {
        for layer in &mut self.layers {
            if let Origins::Roads(roads) = &layer.origins {
                self.structures.push((layer.name.clone(), Design::Road(roads.reach)));
                layer.entries.push(Entry::new(&layer.name));
            }
        }
        let Some(eras) = self.eras() else { return };
        for (index, &era) in eras.iter().enumerate().filter(|&(_, &era)| era > 0) {
            let own = &self.layers[index];
            if own.road_rules().is_some() || !(self.has_buildings(own) || self.is_joined(own)) {
                continue;
            }
            let slope = self.designs(own).flat_map(Design::grounds).map(ground_reach).max();
            let mut avoided = Vec::new();
            for (other, _) in self.layers.iter().zip(&eras).filter(|&(_, &own)| own <= era) {
                let Some(roads) = other.road_rules() else { continue };
                avoided.push((other.name.clone(), 0));
                for joined in self.layers.iter().filter(|own| roads.between.contains(&own.name)) {
                    // A plain stamp has no ground of its own, so no slope may come under it.
                    let is_plain =
                        |design: &Design| design.stamps().is_some() && design.grounds().is_empty();
                    let gap = slope.filter(|_| self.designs(joined).any(is_plain));
                    avoided.push((joined.name.clone(), gap.unwrap_or(0)));
                }
            }
            self.layers[index].avoid.extend(avoided);
        }
    }

    /// For each layer, the most layers of roads in any chain of layers that it depends on, itself included. Roads
    /// go round the buildings of earlier eras. It is `None` if roads depend on themselves.
    pub(crate) fn eras(&self) -> Option<Vec<u32>> {
        let mut eras = vec![0; self.layers.len()];
        for _ in 0..=self.layers.len() {
            let era = |own: &Layer| {
                let named =
                    self.layers.iter().zip(&eras).filter(|(other, _)| own.names(&other.name));
                named.map(|(_, &era)| era).max().unwrap_or(0)
                    + u32::from(own.road_rules().is_some())
            };
            let next: Vec<_> = self.layers.iter().map(era).collect();
            if std::mem::replace(&mut eras, next) == eras {
                return Some(eras);
            }
        }
        None
    }

    /// Whether any roads join a layer's instances.
    pub(crate) fn is_joined(&self, layer: &Layer) -> bool {
        self.layers
            .iter()
            .filter_map(Layer::road_rules)
            .any(|roads| roads.between.contains(&layer.name))
    }
}

/// How far beyond a structure's box its ground can change the land.
pub(crate) fn ground_reach(ground: struct_model::Ground) -> u32 {
    match ground {
        struct_model::Ground::Level(level) => level.margin() + level.blend(),
        struct_model::Ground::Bury(bury) => bury.margin(),
        _ => 0,
    }
}
