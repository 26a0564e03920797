//! `.litematic` files. An input is the unpacked content of `Regions`, so that every change reaches the reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|regions: &[u8]| {
    let start = b"\x0a\0\0\x03\0\x07Version\0\0\0\x06\x0a\0\x07Regions";
    voxstamp_fuzz::import(&[start, regions, b"\0\0"].concat());
});
