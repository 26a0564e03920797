//! Where a `.glb` lies in the world, and its markers.

use std::f64::consts::FRAC_1_SQRT_2;

use map_format::{GridPos, Region};
use serde_json::{Value, json};
use struct_model::{Facing, MarkerData, MarkerValue};

/// What a file says besides its meshes.
pub struct Place {
    origin: Option<GridPos>,
    /// Each marker's voxel and facing, and its `extras`.
    markers: Vec<(GridPos, Facing, Value)>,
}

impl Place {
    /// The most markers in a file.
    pub const MAX_MARKERS: usize = 1 << 16;

    /// `origin` is the point of the world that lies at the file's origin. Without one, the first sample lies
    /// there and the meshes are the only nodes, so markers are listed in the scene's `extras`.
    pub fn new(origin: Option<GridPos>) -> Self {
        Self { origin, markers: Vec::new() }
    }

    /// Adds a marker of an instance, given as its structure and id. It tells whether there was room.
    pub fn add_marker(
        &mut self,
        (name, at, facing, data): (&str, GridPos, Facing, &MarkerData),
        (structure, id): (&str, u64),
    ) -> bool {
        let has_room = self.markers.len() < Self::MAX_MARKERS;
        if has_room {
            let mut extras = json!({
                "name": name, "at": at.to_array(), "facing": facing.name(),
                "structure": structure, "instance": format!("{id:016x}"),
            });
            if !data.is_empty() {
                extras["data"] = marker_data(data);
            }
            self.markers.push((at, facing, extras));
        }
        has_room
    }

    /// Adds to a document whose nodes so far are meshes, with vertices from the region's first sample.
    pub(super) fn add_to(&self, document: &mut Value, region: Region) {
        let (bounds, first) = (region.bounds(), region.first());
        let mut markers: Vec<_> = self.markers.iter().collect();
        markers.sort_by_key(|marker| marker.0.to_array());
        document["scenes"][0]["extras"] = json!({
            "min": bounds.min().to_array(), "size": bounds.size().to_array(), "lod": region.lod().level(),
            "origin": self.origin.unwrap_or(first).to_array(),
        });
        let Some(origin) = self.origin.map(|origin| origin.to_vec().as_dvec3()) else {
            let markers = markers.into_iter().map(|marker| marker.2.clone());
            document["scenes"][0]["extras"]["markers"] = markers.collect();
            return;
        };

        let mut nodes = document["nodes"].as_array().cloned().unwrap_or_default();
        for node in &mut nodes {
            node["translation"] = json!((first.to_vec().as_dvec3() - origin).to_array());
        }
        let mut roots = nodes.len();
        if !self.markers.is_empty() {
            roots += 1;
            let children: Vec<_> = (roots..roots + self.markers.len()).collect();
            nodes.push(json!({ "name": "markers", "children": children }));
        }
        nodes.extend(markers.into_iter().map(|(at, facing, extras)| {
            let middle = at.to_vec().as_dvec3() + 0.5 - origin;
            json!({
                "name": extras["name"], "translation": middle.to_array(),
                "rotation": rotation(*facing), "extras": extras,
            })
        }));
        // The format allows no empty list.
        if roots > 0 {
            document["nodes"] = nodes.into();
            document["scenes"][0]["nodes"] = (0..roots).collect();
        }
    }
}

/// The quaternion that turns a model's front, which glTF puts at +Z, to a facing.
fn rotation(facing: Facing) -> [f64; 4] {
    let half = FRAC_1_SQRT_2;
    match facing {
        Facing::South => [0.0, 0.0, 0.0, 1.0],
        Facing::North => [0.0, 1.0, 0.0, 0.0],
        Facing::East => [0.0, half, 0.0, half],
        Facing::West => [0.0, -half, 0.0, half],
        Facing::Up => [-half, 0.0, 0.0, half],
        Facing::Down => [half, 0.0, 0.0, half],
    }
}

/// A marker's data as a JSON object.
pub fn marker_data(data: &MarkerData) -> Value {
    data.iter().map(|(key, value)| (key, marker_value(value))).collect()
}

fn marker_value(value: &MarkerValue) -> Value {
    match value {
        MarkerValue::Bool(value) => json!(value),
        MarkerValue::Int(value) => json!(value),
        MarkerValue::Float(value) => json!(value),
        MarkerValue::Text(value) => json!(value),
        MarkerValue::List(items) => items.iter().map(marker_value).collect(),
        MarkerValue::Map(data) => marker_data(data),
        _ => Value::Null,
    }
}
