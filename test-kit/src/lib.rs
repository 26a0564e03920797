//! What the tests of the voxstamp workspace share: seeded cases, and how many of them to run.
//!
//! `cargo xtask` passes its flags through the environment, so a plain `cargo test` can set them too:
//!
//! | variable | flag | effect |
//! |---|---|---|
//! | `VOXSTAMP_THOROUGH=1` | `--thorough` | Runs the heavy sweeps, and every case of each property |
//! | `VOXSTAMP_CASES=N` | `--cases N` | Runs this many cases of each property |
//! | `VOXSTAMP_SEED=N` | `--seed N` | Draws other cases |

mod check;
mod dice;
mod effort;
mod vox;

pub use check::{assert_same, check, compared, config};
pub use dice::Dice;
pub use effort::{effort, seed, thorough};
pub use vox::vox_cube;
