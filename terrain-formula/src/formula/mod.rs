//! From the text of formulas to programs.
//!
//! ```text
//! text ─parse─▶ Tree ─lower─▶ Graph ─cut─▶ Program ─▶ the reference, the SIMD path, WGSL
//! ```
//!
//! All of a terrain's formulas share one graph of a few simple operations, in which each value has an
//! interval. The functions of the language are spelt out in those operations, so the three backends need
//! not know them.

mod functions;
mod graph;
mod lower;
mod op;
mod parse;
mod program;

pub(crate) use self::{
    graph::{Graph, Stage},
    lower::{Lowering, is_reserved},
    op::{EDGE, Id, Input, Interval, Op, Probe, Sources, gap},
    program::Program,
};
