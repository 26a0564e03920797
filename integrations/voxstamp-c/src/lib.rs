//! The C interface of voxstamp. `docs/c.md` is its manual.
//!
//! `cargo xtask bindings` writes `include/voxstamp.h` and the C# declarations from these files, so the
//! comments on public items speak to a C programmer.
//!
//! # Safety
//! Every function has one contract, which `preamble.h` states: a pointer is null, or is valid for what its
//! function says. So an exported function's unsafe calls only pass its own arguments on to `arguments`.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "the crate is a language border, with the one contract above"
)]
#![allow(rustdoc::broken_intra_doc_links, reason = "the notes for cbindgen have brackets")]

mod answer;
mod arguments;
mod fault;
mod files;
mod generate;
mod markers;
mod materials;
mod mesh;
mod process;
mod roads;
mod space;
mod streamer;
mod structures;
mod terrain;
mod world;

pub use self::{
    fault::*, files::*, generate::*, markers::*, materials::*, mesh::*, process::*, roads::*,
    space::*, streamer::*, structures::*, terrain::*, world::*,
};

#[cfg(panic = "abort")]
compile_error!(
    "a failed callback and a panic must unwind to the border; build with `panic = \"unwind\"`"
);

// Raw pointers hide from the compiler that threads share these.
const _: () = {
    const fn is_shared<T: Send + Sync>() {}
    is_shared::<(VsWorld, VsStreamer, VsMesher)>();
};
