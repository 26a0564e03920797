//! Which SIMD instructions the tuned paths use. Shared by the voxstamp crates; not a stable interface.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The environment variable that holds the tuned paths to one of the [`levels`], for measuring.
pub const VARIABLE: &str = "VOXSTAMP_SIMD";

/// [`VARIABLE`] names a level that this machine does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{VARIABLE} is `{given}`, but this machine has {known}; use one of those, or unset it")]
pub struct UnknownLevel {
    given: String,
    known: String,
}

/// The name of each level that this machine has, from the lowest to the best.
pub fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        ("sse2", best.as_sse2().map(Level::Sse2)),
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("avx512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(target_arch = "aarch64")]
    let levels = [("neon", best.as_neon().map(Level::Neon))];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let levels: [(_, Option<Level>); 0] = [];
    let levels =
        Vec::from_iter(levels.into_iter().filter_map(|(name, level)| Some((name, level?))));
    if levels.is_empty() { vec![("baseline", best)] } else { levels }
}

/// The level that [`VARIABLE`] names, or the best if it is unset or empty.
pub fn held() -> Result<Level, UnknownLevel> {
    let given = std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy().into_owned();
    if given.is_empty() {
        return Ok(Level::new());
    }
    let (names, levels): (Vec<_>, Vec<_>) = levels().into_iter().unzip();
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(&given));
    found.map(|at| levels[at]).ok_or_else(|| UnknownLevel { given, known: names.join(", ") })
}

/// The level of this process. Every level gives the same bits, so a game does not fail over a wrong name:
/// only the command line refuses one.
pub fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| held().unwrap_or_else(|_| Level::new()));
    *LEVEL
}

/// Runs an expression at a SIMD level, as `fearless_simd::dispatch` does, but on an aligned stack.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $work:expr) => {
        fearless_simd::dispatch!($level, $simd => {
            $crate::simd::align_stack();
            $work
        })
    };
}

/// Makes the compiler align the caller's frame. Otherwise it spills vectors wherever the stack stands: some
/// cross a cache line, and one that happens to cross a page can slow its loop by half.
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Line(#[expect(dead_code, reason = "it only takes room")] u8);
    std::hint::black_box(&mut Line(0));
}
