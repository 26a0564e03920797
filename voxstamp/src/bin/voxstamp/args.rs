//! Arguments that several commands share.

mod progress;

use std::{fmt::Display, path::PathBuf, str::FromStr};

use clap::Args;
use voxstamp::{DenseMap, GridBox, Region, World, WorldFile};

pub(crate) use self::progress::with_bar;
use crate::failure::{Failure, Result, note};

/// The most voxels in any file but an array. A picture holds them all, which is 2 GiB of words.
pub(crate) const MAX_HELD_VOXELS: u128 = 1 << 29;

#[derive(Args)]
pub(crate) struct WorldArgs {
    /// The world file [default: the built-in showcase].
    world: Option<PathBuf>,
    #[command(flatten)]
    shared: SharedArgs,
}

/// The flags of every command that loads a world.
#[derive(Args)]
pub(crate) struct SharedArgs {
    /// Overrides the world file's seed.
    #[arg(long, allow_hyphen_values = true, value_parser = seed)]
    seed: Option<u64>,
    /// The number of threads [default: one for each core].
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl WorldArgs {
    pub(crate) fn load(&self) -> Result<World> {
        self.shared.start_threads()?;
        self.shared.build(self.world.as_ref().map_or(Ok(WorldFile::showcase()), WorldFile::open)?)
    }

    pub(crate) fn is_showcase(&self) -> bool {
        self.world.is_none()
    }

    pub(crate) fn has_seed(&self) -> bool {
        self.shared.seed.is_some()
    }
}

impl SharedArgs {
    pub(crate) fn start_threads(&self) -> Result {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build_global().map_err(|error| {
            Failure::Other(format!("cannot start the threads: {error}; lower --threads"))
        })
    }

    /// Makes the world, and prints its warnings.
    pub(crate) fn build(&self, file: WorldFile) -> Result<World> {
        let file = self.seed.into_iter().fold(file, WorldFile::with_seed);
        let world = with_bar("Loading", |tell| file.builder_with_progress(tell)?.build())?;
        world.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        Ok(world)
    }
}

#[derive(Args)]
pub(crate) struct BoxArgs {
    /// The box's lowest corner.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = position)]
    min: [i32; 3],
    /// The box's size, in grid units at any detail level.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = size)]
    size: [u32; 3],
}

impl BoxArgs {
    pub(crate) fn bounds(&self) -> Result<GridBox> {
        Ok(GridBox::new(self.min, self.size)?)
    }
}

/// Fails if a region is too large for any file but an array.
pub(crate) fn check_held(region: Region) -> Result {
    const { assert!(MAX_HELD_VOXELS <= DenseMap::MAX_VOXELS) };
    if region.voxels() <= MAX_HELD_VOXELS {
        return Ok(());
    }
    Err(Failure::BadInput(format!(
        "the box has {} voxels, above the limit of {MAX_HELD_VOXELS} for .png, .vox, .schem and .glb; \
         use a smaller --size, a coarser --lod, or .npy",
        region.voxels()
    )))
}

pub(crate) type Parsed<T> = std::result::Result<T, String>;

fn seed(text: &str) -> Parsed<u64> {
    let parsed = text.parse().or_else(|_| text.parse().map(i64::cast_unsigned));
    parsed.map_err(|_| "a seed is a whole number of up to 64 bits".to_owned())
}

pub(crate) fn position(text: &str) -> Parsed<[i32; 3]> {
    triple(text, "a coordinate is out of range; keep it within ±1073741824 (2^30)")
}

pub(crate) fn size(text: &str) -> Parsed<[u32; 3]> {
    triple(text, "a size is out of range; use 1 to 2147483649")
}

fn triple<T: TryFrom<i128>>(text: &str, range: impl Display) -> Parsed<[T; 3]> {
    numbers(text, "give three whole numbers with commas between, such as 64,32,64", range)
}

/// `N` numbers with commas between. The messages are for another shape, and for a number that does not fit.
pub(crate) fn numbers<T: TryFrom<i128>, const N: usize>(
    text: &str,
    shape: &str,
    range: impl Display,
) -> Parsed<[T; N]> {
    let shape = || shape.to_owned();
    let number = |part: &str| {
        T::try_from(i128::from_str(part.trim()).map_err(|_| shape())?)
            .map_err(|_| range.to_string())
    };
    text.split(',').map(number).collect::<Parsed<Vec<_>>>()?.try_into().map_err(|_| shape())
}
