//! The command line.

use std::{path::PathBuf, str::FromStr};

use clap::{Parser, value_parser};
use glam::{IVec3, UVec2};
use voxstamp::{Error, World, WorldFile, map_format::WORLD_LIMIT};

/// Flies through a world, and reloads it when its file or a model is saved. In the window, H lists the keys.
#[derive(Parser)]
#[command(version)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) source: Source,
    /// Where the camera starts [default: above the ground near the origin].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = position)]
    pub(crate) at: Option<IVec3>,
    /// The voxel that the camera looks at [default: the ground at the origin].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = position)]
    pub(crate) toward: Option<IVec3>,
    /// Starts at the nearest instance of a structure.
    #[arg(long, value_name = "STRUCTURE", conflicts_with = "toward")]
    pub(crate) around: Option<String>,
    /// Cuts away everything above this height.
    #[arg(long, value_name = "Y", allow_hyphen_values = true, value_parser = coordinate)]
    pub(crate) cut: Option<i32>,
    /// Shows the boxes of instances and their pieces.
    #[arg(long)]
    pub(crate) boxes: bool,
    /// Shows markers.
    #[arg(long)]
    pub(crate) markers: bool,
    /// Starts on foot, on the first floor under the camera.
    #[arg(long)]
    pub(crate) walk: bool,
    /// How far to see, in chunks of 32 voxels [default: 32, or 10 on a software driver].
    #[arg(long, value_name = "CHUNKS", value_parser = value_parser!(u32).range(1..=64))]
    pub(crate) radius: Option<u32>,
    /// How far full detail reaches, in chunks [default: 5, or 3 on a software driver or a small GPU].
    #[arg(long, value_name = "CHUNKS", value_parser = value_parser!(u32).range(1..=16))]
    pub(crate) full_detail: Option<u32>,
    /// The size of the window or the screenshot, in pixels.
    #[arg(long, value_name = "W,H", default_value = "1280,720", value_parser = resolution)]
    pub(crate) resolution: UVec2,
    /// Waits for the whole view, writes it as a PNG and exits. It needs no display.
    #[arg(long, value_name = "FILE", value_parser = png)]
    pub(crate) screenshot: Option<PathBuf>,
}

/// Where the world comes from.
#[derive(Clone, clap::Args)]
pub(crate) struct Source {
    /// The world file [default: the built-in showcase].
    pub(crate) world: Option<PathBuf>,
    /// Overrides the world file's seed.
    #[arg(long, allow_hyphen_values = true, value_parser = seed)]
    seed: Option<u64>,
}

impl Source {
    pub(crate) fn load(&self) -> Result<World, Error> {
        let file = self.world.as_ref().map_or(Ok(WorldFile::showcase()), WorldFile::open)?;
        self.seed.into_iter().fold(file, WorldFile::with_seed).builder()?.build()
    }

    pub(crate) fn name(&self) -> String {
        self.world.as_ref().map_or("the showcase".into(), |path| path.display().to_string())
    }
}

fn seed(text: &str) -> Result<u64, &'static str> {
    let parsed = text.parse().or_else(|_| text.parse().map(i64::cast_unsigned));
    parsed.map_err(|_| "a seed is a whole number of up to 64 bits")
}

fn coordinate(text: &str) -> Result<i32, &'static str> {
    let parsed = text.parse().ok().filter(is_in_world);
    parsed.ok_or("give a whole number within ±1073741824 (2^30)")
}

fn position(text: &str) -> Result<IVec3, &'static str> {
    let parsed = numbers(text).filter(|at| at.iter().all(is_in_world)).map(IVec3::from);
    parsed.ok_or("give three whole numbers within ±2^30 with commas between, such as 0,80,-40")
}

fn resolution(text: &str) -> Result<UVec2, &'static str> {
    let parsed = numbers(text).filter(|size| size.iter().all(|side| (16..=8192).contains(side)));
    parsed.map(UVec2::from).ok_or("give a width and a height from 16 to 8192, such as 1280,720")
}

fn png(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_png = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
    is_png.then_some(path).ok_or("give a name that ends in .png")
}

fn is_in_world(coordinate: &i32) -> bool {
    (-WORLD_LIMIT..=WORLD_LIMIT).contains(coordinate)
}

fn numbers<T: FromStr, const N: usize>(text: &str) -> Option<[T; N]> {
    let parts: Option<Vec<T>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    parts?.try_into().ok()
}
