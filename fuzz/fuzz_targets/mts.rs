//! `.mts` files. An input is the header's length, the header, and the body before compression.

#![no_main]

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&length, rest)) = bytes.split_first() else { return };
    let Some((header, body)) = rest.split_at_checked(length.into()) else { return };
    let mut file = ZlibEncoder::new([b"MTSM", header].concat(), Compression::none());
    file.write_all(body).unwrap();
    voxstamp_fuzz::import(&file.finish().unwrap());
});
