//! The path of a road.

use voxstamp::{Instance, SpanKind};

use crate::{VsPos, answer::Arena};

/// A span that is a bridge.
pub const VS_SPAN_BRIDGE: u32 = 0;
/// A span that is a tunnel.
pub const VS_SPAN_TUNNEL: u32 = 1;

/// A bridge or a tunnel.
#[repr(C)]
pub struct VsRoadSpan {
    /// `VS_SPAN_BRIDGE` or `VS_SPAN_TUNNEL`.
    pub kind: u32,
    /// Its first index in the road's path.
    pub first: u32,
    /// Its last index there.
    pub last: u32,
}

/// What an instance has if it is a road.
#[repr(C)]
pub struct VsRoad {
    /// The id of the instance at which it begins.
    pub from: u64,
    /// The id of the instance at which it ends.
    pub to: u64,
    /// Each voxel in which a walker's feet are, along its middle. Each column shares a side with the next.
    pub path: *const VsPos,
    /// Their number.
    pub path_count: usize,
    /// Its bridges and tunnels, in the order of the path.
    pub spans: *const *const VsRoadSpan,
    /// Their number.
    pub span_count: usize,
    /// Its width in voxels.
    pub width: u32,
}

impl VsRoad {
    /// That of an instance, or null.
    pub(crate) fn of(arena: &Arena, instance: &Instance) -> *const Self {
        let Some((road, [from, to])) = instance.road().zip(instance.ends()) else {
            return std::ptr::null();
        };
        let (spans, span_count) = arena.list(road.spans().iter().map(|span| VsRoadSpan {
            kind: if span.kind() == SpanKind::Tunnel { VS_SPAN_TUNNEL } else { VS_SPAN_BRIDGE },
            first: *span.steps().start() as u32,
            last: *span.steps().end() as u32,
        }));
        let (path, path_count) =
            (arena.collect(road.path().iter().map(|&at| at.into())), road.path().len());
        arena.one(Self { from, to, path, path_count, spans, span_count, width: road.width() })
    }
}
