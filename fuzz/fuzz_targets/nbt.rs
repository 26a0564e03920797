//! `.schem` and `.nbt` files. Inputs are unpacked, so that changes reach the tags.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| voxstamp_fuzz::import(&[&[10], bytes].concat()));
