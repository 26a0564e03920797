//! The WebAssembly module inside the npm package. `package/src` is the only caller.
//!
//! Each world has an instance of the module to itself. So its memory goes back to the system with it, and one
//! that runs out of memory harms no other. A call is a [`request`] in JSON, with arrays beside it.

#[cfg(all(target_family = "wasm", not(target_feature = "simd128")))]
compile_error!("SIMD is off; unset RUSTFLAGS, and build with `cargo xtask web`");

mod arrays;
mod border;
mod fault;
mod files;
mod mesh;
mod reports;
mod request;
mod space;
mod streamer;
mod structures;
mod world;
