//! `.vox` files, and the telling of formats.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| voxstamp_fuzz::import(bytes));
