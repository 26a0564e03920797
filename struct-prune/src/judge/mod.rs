//! One origin in, a verdict out: by the rules that concern no other site.
//!
//! `choose` and `fair` give an origin its entry, `orient` its box, and `prune` stands it on the terrain or
//! drops it. Those are the plain reference, with twins in `shaders/`. `sift` does the same for many at once.

mod cave;
pub(crate) mod choose;
mod column;
pub(crate) mod fair;
pub(crate) mod orient;
mod probe;
pub(crate) mod prune;
mod sift;
mod spot;
mod tuned;

pub(crate) use self::{
    column::{land_suits, top_of},
    probe::whole,
    sift::sift,
    spot::{Judge, Spot},
};
