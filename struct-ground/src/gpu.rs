//! The WGSL twin of the ground stage.

use map_format::gpu::Declarations;

use crate::{Pad, change, pad, pull};

/// `pull_add`, `change_of` and `change_word`.
pub const WGSL: &str =
    concat!(include_str!("../shaders/generated.wgsl"), include_str!("../shaders/ground.wgsl"));

/// The text of `shaders/generated.wgsl`.
pub fn declarations() -> String {
    Declarations::default()
        .constant("GROUND_BURIES", pad::BURIES)
        .constant("GROUND_DRY", pad::DRY)
        .constant("GROUND_TOP_LIMIT", pad::TOP_LIMIT)
        .constant("GROUND_EVEN", pull::EVEN)
        .constant("GROUND_MAX_ODDS", pull::MAX_ODDS)
        .constant("GROUND_BIAS", pull::BIAS)
        .constant("GROUND_LAYERS", change::LAYERS as i32)
        .constant("GROUND_ABOVE", change::ABOVE)
        .constant("GROUND_BLOCKY", change::BLOCKY)
        .constant("GROUND_WIDEST_RAMP", change::WIDEST_RAMP)
        .layout::<Pad>()
        .finish()
}
