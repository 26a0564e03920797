//! Markers, and the data that they carry.

use std::{ffi::c_char, ptr::null};

use voxstamp::{
    Instance, PlacedMarker,
    struct_model::{MarkerData, MarkerValue},
};

use crate::{
    VsPos, VsWorld,
    answer::{Answer, Arena},
    arguments::one,
    fault::pointer,
    space::read_box,
};

/// A value of a kind that this interface cannot show.
pub const VS_VALUE_OTHER: u32 = 0;
/// A value whose `integer` is 0 or 1.
pub const VS_VALUE_BOOL: u32 = 1;
/// A value in `integer`.
pub const VS_VALUE_INTEGER: u32 = 2;
/// A value in `real`.
pub const VS_VALUE_REAL: u32 = 3;
/// A value in `text`.
pub const VS_VALUE_TEXT: u32 = 4;
/// A value in `items`.
pub const VS_VALUE_LIST: u32 = 5;
/// A value in `items`, each with a `key`, in the order of the keys.
pub const VS_VALUE_MAP: u32 = 6;

/// A part of a marker's data. The fields of other kinds than its own are zero.
#[repr(C)]
pub struct VsValue {
    /// A whole number.
    pub integer: i64,
    /// A number with a fraction.
    pub real: f64,
    /// Its key within a map, or else NULL.
    pub key: *const c_char,
    /// A text.
    pub text: *const c_char,
    /// The values of a list or a map.
    pub items: *const *const VsValue,
    /// The number of `items`, or of bytes in `text`.
    pub count: usize,
    /// One of `VS_VALUE_*`.
    pub kind: u32,
}

/// A named point of a structure, such as a chest or a spawn point.
#[repr(C)]
pub struct VsMarker {
    /// The id of its instance.
    pub instance_id: u64,
    /// What it marks.
    pub name: *const c_char,
    /// The name of its instance's structure.
    pub structure: *const c_char,
    /// From `vs_streamer_unmet`, a name that holds between runs and machines. Otherwise NULL.
    pub key: *const c_char,
    /// What it carries: a map, which may be empty.
    pub data: *const VsValue,
    /// Its voxel.
    pub at: VsPos,
    /// Which way it looks: one step along an axis.
    pub facing: VsPos,
}

/// A list of markers.
#[repr(C)]
pub struct VsMarkers {
    /// The markers.
    pub items: *const *const VsMarker,
    /// Their number.
    pub count: usize,
}

impl VsValue {
    fn empty(kind: u32) -> Self {
        Self { integer: 0, real: 0.0, key: null(), text: null(), items: null(), count: 0, kind }
    }

    fn of_items(arena: &Arena, kind: u32, items: &mut dyn Iterator<Item = Self>) -> Self {
        let (items, count) = arena.list(items);
        Self { items, count, ..Self::empty(kind) }
    }

    fn of_map(arena: &Arena, data: &MarkerData) -> Self {
        let keyed = |(key, value)| Self { key: arena.text(key), ..Self::new(arena, value) };
        Self::of_items(arena, VS_VALUE_MAP, &mut data.iter().map(keyed))
    }

    fn new(arena: &Arena, value: &MarkerValue) -> Self {
        match value {
            &MarkerValue::Bool(is) => Self { integer: is.into(), ..Self::empty(VS_VALUE_BOOL) },
            &MarkerValue::Int(integer) => Self { integer, ..Self::empty(VS_VALUE_INTEGER) },
            &MarkerValue::Float(real) => Self { real, ..Self::empty(VS_VALUE_REAL) },
            MarkerValue::Text(text) => {
                Self { text: arena.text(text), count: text.len(), ..Self::empty(VS_VALUE_TEXT) }
            }
            MarkerValue::List(items) => {
                Self::of_items(arena, VS_VALUE_LIST, &mut items.iter().map(|v| Self::new(arena, v)))
            }
            MarkerValue::Map(data) => Self::of_map(arena, data),
            _ => Self::empty(VS_VALUE_OTHER),
        }
    }
}

impl VsMarker {
    pub(crate) fn new(arena: &Arena, instance: &Instance, marker: &PlacedMarker) -> Self {
        Self {
            instance_id: instance.id(),
            name: arena.text(marker.name()),
            structure: arena.text(instance.structure()),
            key: null(),
            data: arena.one(VsValue::of_map(arena, marker.data())),
            at: marker.at().into(),
            facing: marker.facing().to_vec().into(),
        }
    }
}

impl VsMarkers {
    pub(crate) fn new(arena: &Arena, markers: impl Iterator<Item = VsMarker>) -> Self {
        let (items, count) = arena.list(markers);
        Self { items, count }
    }
}

/// The markers that lie in a box. Boxes that do not overlap share none. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_markers_free`.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_markers(
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
) -> *const VsMarkers {
    pointer(|| {
        let found = one(world, "world")?.world.markers(read_box(min, size)?)?;
        let answer = Answer::new(|arena| {
            VsMarkers::new(
                arena,
                found.iter().map(|(own, marker)| VsMarker::new(arena, own, marker)),
            )
        });
        Ok(answer.give())
    })
}

/// Frees a list, with all that it points to. NULL is allowed.
///
/// Threads: any, once no other reads the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_markers_free(markers: *const VsMarkers) {
    Answer::free(markers);
}
