//! The WGSL twin of the plan stage, and what later stages share with it.

use map_format::gpu::Declarations;

pub use crate::plan::jitter;
use crate::{
    Origin, Span,
    plan::{DRAW_COUNT, NO_CLUSTER},
};

/// `plan` and `jitter`.
pub const WGSL: &str =
    concat!(include_str!("../shaders/generated.wgsl"), include_str!("../shaders/plan.wgsl"));

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("DRAW_COUNT", DRAW_COUNT)
        .constant("NO_CLUSTER", NO_CLUSTER)
        .layout::<Span>()
        .layout::<Origin>()
        .finish()
}
