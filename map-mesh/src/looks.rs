//! How each material is drawn.

use glam::Vec3;
use map_format::{Hash, Material, Materials, ShapeBox};

/// What a material's shape means for meshing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An opaque cube, which hides its neighbours' faces.
    Opaque,
    /// A cube that light passes through.
    Glass,
    /// Any number of smaller boxes.
    Shaped,
}

#[derive(Debug)]
pub(crate) struct Look {
    pub(crate) kind: Kind,
    pub(crate) boxes: Vec<ShapeBox>,
    /// Linear colour, and opacity.
    pub(crate) color: [f32; 4],
}

/// A [`Look`] for each id up to the table's highest. Any later id is an opaque cube.
#[derive(Debug)]
pub(crate) struct Looks {
    by_id: Vec<Look>,
    /// The lowest and the highest id that is not an opaque cube, which spares the others the look-up.
    /// With no such id, they are the wrong way round.
    pub(crate) special: [u16; 2],
    /// The material named `water`.
    pub(crate) water: Option<Material>,
}

const NO_SPECIAL: [u16; 2] = [1, 0];

impl Looks {
    pub(crate) fn new(materials: &Materials) -> Self {
        let highest = materials.iter().map(|info| info.id().id()).max().unwrap_or(0);
        let look = |id: Material| {
            let shape = materials.get(id).map(|info| info.shape());
            let (kind, boxes) = match shape {
                Some(shape) if !shape.is_cube() => (Kind::Shaped, shape.boxes().to_vec()),
                Some(shape) if !shape.is_opaque_cube() => (Kind::Glass, Vec::new()),
                _ => (Kind::Opaque, Vec::new()),
            };
            let opacity = f32::from(shape.map_or(u8::MAX, |shape| shape.opacity())) / 255.0;
            Look { kind, boxes, color: from_srgb(color_of(materials, id)).extend(opacity).into() }
        };
        let by_id: Vec<_> = (0..=u32::from(highest)).map(Material::from_bits).map(look).collect();
        let is_special = |look: &Look| look.kind != Kind::Opaque;
        let ends = by_id.iter().position(is_special).zip(by_id.iter().rposition(is_special));
        Self {
            special: ends.map_or(NO_SPECIAL, |(first, last)| [first as u16, last as u16]),
            water: materials.id("water"),
            by_id,
        }
    }

    pub(crate) fn without_shapes(&self) -> Self {
        let cube = |look: &Look| {
            let [red, green, blue, _] = look.color;
            Look { kind: Kind::Opaque, boxes: Vec::new(), color: [red, green, blue, 1.0] }
        };
        let by_id = self.by_id.iter().map(cube).collect();
        Self { by_id, special: NO_SPECIAL, water: self.water }
    }

    #[inline]
    pub(crate) fn get(&self, material: Material) -> Option<&Look> {
        self.by_id.get(usize::from(material.id()))
    }

    #[inline]
    pub(crate) fn kind(&self, material: Material) -> Kind {
        self.get(material).map_or(Kind::Opaque, |look| look.kind)
    }

    pub(crate) fn color(&self, material: Material) -> [f32; 4] {
        let unnamed = || from_srgb(made_up(material)).extend(1.0).into();
        self.get(material).map_or_else(unnamed, |look| look.color)
    }
}

/// A material's sRGB colour. An id that the table lacks gets one of its own.
pub fn color_of(materials: &Materials, material: Material) -> [u8; 3] {
    match materials.get(material) {
        // Air's black is no colour: matter of id 0 would be a hole in the picture.
        Some(info) if material != Material::AIR || info.color() != [0; 3] => info.color(),
        _ => made_up(material),
    }
}

fn made_up(material: Material) -> [u8; 3] {
    let hash = Hash::new(material.id().into());
    [0, 1, 2].map(|channel| 80 + (hash.draw(channel) % 144) as u8)
}

/// The linear form of an sRGB colour.
pub fn from_srgb(color: [u8; 3]) -> Vec3 {
    Vec3::from(color.map(|c| f32::from(c) / 255.0))
        .map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}
