//! `voxstamp map`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use voxstamp::chart::{self, ChartError, ChartOptions};

use crate::{
    args::{self, Parsed, WorldArgs},
    backend::spinner,
    failure::{Failure, Result},
    output,
};

const PAIR: &str = "give two whole numbers with a comma between, for X and Z, such as 2048,1024";

#[derive(clap::Args)]
pub(crate) struct Map {
    /// The picture.
    #[arg(short, long, value_name = "FILE", default_value = "map.png")]
    output: PathBuf,
    /// The area's north-west corner [default: the one that puts the origin in the middle].
    #[arg(long, value_name = "X,Z", allow_hyphen_values = true, value_parser = corner)]
    min: Option<[i32; 2]>,
    /// The area's size along X and Z.
    #[arg(long, value_name = "W,L", default_value = "2048,2048")]
    #[arg(allow_hyphen_values = true, value_parser = size)]
    size: [u32; 2],
    /// Plots `biomes`, `height` or a field of a formula terrain.
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// The picture's width in pixels.
    #[arg(long, value_name = "PIXELS", default_value_t = 1600)]
    width: u32,
    /// Draws the terrain alone.
    #[arg(long)]
    no_structures: bool,
    #[command(flatten)]
    world: WorldArgs,
}

fn corner(text: &str) -> Parsed<[i32; 2]> {
    args::numbers(text, PAIR, "a coordinate is out of range; keep it within ±1073741824 (2^30)")
}

fn size(text: &str) -> Parsed<[u32; 2]> {
    args::numbers(text, PAIR, "a size is out of range; use 1 to 2147483649")
}

impl From<ChartError> for Failure {
    fn from(error: ChartError) -> Self {
        match error {
            ChartError::World(error) => error.into(),
            error => Self::bad_input(error),
        }
    }
}

impl Map {
    pub(crate) fn run(self) -> Result {
        output::format_of(&self.output, &[("png", ())])?;
        let [x, z] = self.min.unwrap_or(self.size.map(|side| -((side / 2) as i32)));
        let options = ChartOptions::new([x, z], self.size).with_width(self.width);
        let options = self.field.iter().fold(options, ChartOptions::with_field);
        let world = self.world.load()?;
        let world = if self.no_structures { world.without_structures() } else { world };
        output::write(&self.output, |file| {
            let _spinner = spinner("Drawing");
            Ok(chart::render(&world, &options)?.write_png(io::BufWriter::new(file))?)
        })?;
        let (path, [width, length]) = (self.output.display(), self.size);
        Ok(writeln!(io::stdout(), "Wrote {path}: the area at {x},{z} of size {width},{length}")?)
    }
}
