//! What holds for the whole library.

use std::ffi::c_char;

use crate::{
    arguments::bad,
    fault::{Result, status},
};

/// The library's release, such as "0.1.2".
///
/// Threads: any. The text lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn vs_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Sets the number of worker threads. Without this call, or with 0, there is one for each core.
///
/// Each world on a terrain of your own has as many again, which end once it and its streamers are freed.
///
/// Threads: any, once, before the first world is opened.
#[unsafe(no_mangle)]
pub extern "C" fn vs_set_threads(count: u32) -> i32 {
    status(|| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count as usize);
        pool.build_global()
            .map_err(|error| bad(format!("{error} Set the threads once, before any other call.")))
    })
}

/// Workers for a world on the caller's terrain. They end with it, so no thread that has run a callback stays behind.
pub(crate) fn pool() -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    pool.build().map_err(|error| bad(format!("{error} Set fewer threads with `vs_set_threads`.")))
}
