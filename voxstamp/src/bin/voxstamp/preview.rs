//! `voxstamp preview`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use clap::ValueEnum;
use voxstamp::{
    GridBox, GridPos, IVec3, Instance, Lod, Pipeline, PlacedPiece, Region, World,
    preview::{self, PreviewOptions, Vista},
};

use crate::{
    args::{self, MAX_HELD_VOXELS, WorldArgs, check_held},
    backend::{BackendArgs, spinner},
    failure::{Failure, Result},
    output,
};

/// Where the showcase is drawn from, and towards.
const SHOWCASE_VIEW: ([i32; 3], [i32; 3]) = ([-5, 104, 318], [-125, 42, 0]);
/// The default box's width.
const WIDTH: u32 = 384;
/// The depth of ground that is shown under the lowest surface.
const PLINTH: i32 = 12;
/// The most samples that are kept for structures above the highest surface.
const HEADROOM: u32 = 256;
/// The land that is shown on each side of a structure.
const SURROUNDINGS: i32 = 12;
/// A structure that rises further above the ground is never cut open.
const ENTRANCE: i64 = 24;

#[derive(clap::Args)]
pub(crate) struct Preview {
    /// The picture.
    #[arg(short, long, value_name = "FILE", default_value = "world.png")]
    output: PathBuf,
    /// The box's lowest corner [default: around the origin, at the height of the surface].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = args::position)]
    min: Option<[i32; 3]>,
    /// The box's size [default: 384 wide, and as high as the surface and its structures].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = args::size)]
    size: Option<[u32; 3]>,
    /// Fits the box to this structure's nearest instance. A buried one is cut open.
    #[arg(long, value_name = "NAME", conflicts_with_all = ["min", "size"])]
    around: Option<String>,
    /// Where `--around` searches from.
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", requires = "around")]
    #[arg(allow_hyphen_values = true, value_parser = args::position, conflicts_with_all = ["min", "size"])]
    near: [i32; 3],
    /// The furthest that its anchor may be [default: 16384, or further for a rare structure, if a few seconds allow].
    #[arg(long, value_name = "R", requires = "around", conflicts_with_all = ["min", "size"])]
    radius: Option<u32>,
    /// Draws the view from this voxel out to the horizon, in place of a box [default: for the showcase, its best].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = args::position)]
    #[arg(requires = "toward", conflicts_with_all = ["min", "size", "around", "lod", "corner"])]
    at: Option<[i32; 3]>,
    /// The voxel in the middle of that view.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = args::position, requires = "at")]
    toward: Option<[i32; 3]>,
    /// The detail level, with a sample for every 2^K voxels [default: 0, or with `--around` the finest level that can be held].
    #[arg(long, value_name = "K")]
    lod: Option<u32>,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    world: WorldArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
pub(crate) struct CameraArgs {
    /// The picture's width in pixels.
    #[arg(long, value_name = "PIXELS", default_value_t = 1600)]
    width: u32,
    /// The corner to look from [default: south-east].
    #[arg(long)]
    corner: Option<Corner>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Corner {
    SouthEast,
    NorthEast,
    NorthWest,
    SouthWest,
}

impl CameraArgs {
    pub(crate) fn options(&self) -> Result<PreviewOptions> {
        let corner = preview::Corner::ALL[self.corner.unwrap_or(Corner::SouthEast) as usize];
        Ok(PreviewOptions::new().with_width(self.width).with_corner(corner).validate()?.clone())
    }
}

impl Preview {
    pub(crate) fn run(self) -> Result {
        output::format_of(&self.output, &[("png", ())])?;
        let (options, lod) = (self.camera.options()?, Lod::new(self.lod.unwrap_or(0))?);
        let world = self.world.load()?;
        let is_boxed = self.min.is_some() || self.size.is_some() || self.around.is_some();
        let is_plain = !is_boxed && self.lod.is_none() && self.camera.corner.is_none();
        let best = Some(SHOWCASE_VIEW)
            .filter(|_| is_plain && self.world.is_showcase() && !self.world.has_seed());
        if let Some((from, towards)) = self.at.zip(self.toward).or(best) {
            return self.vista(&world, [from, towards], &options.with_iso(world.iso()));
        }
        let bounds = match &self.around {
            Some(name) => around(&world, &self.nearest(&world, name)?)?,
            None => self.bounds(&world, lod)?,
        };
        let mut region = Region::new(bounds, lod)?;
        while self.around.is_some() && self.lod.is_none() && region.voxels() > MAX_HELD_VOXELS {
            region = Region::new(bounds, Lod::new(region.lod().level() + 1)?)?;
        }
        check_held(region)?;
        output::write(&self.output, |file| {
            let map = self
                .backend
                .for_a_picture()
                .run(&world, region, |pipeline| Ok(pipeline.generate(region)?))?
                .0;
            let _spinner = spinner("Drawing");
            let picture = preview::render(&map, world.materials(), &options.with_iso(world.iso()))?;
            Ok(picture.write_png(io::BufWriter::new(file))?)
        })?;
        Ok(writeln!(
            io::stdout(),
            "Wrote {}: the box at {}",
            self.output.display(),
            region.bounds()
        )?)
    }

    fn vista(&self, world: &World, ends: [[i32; 3]; 2], options: &PreviewOptions) -> Result {
        let [from, towards] = ends.map(GridPos::from);
        GridBox::new(from, [1; 3])?;
        let level = || {
            Failure::BadInput("--toward lies straight above or below --at; move it aside".into())
        };
        let (vista, mut regions) = (Vista::new(from, towards).ok_or_else(level)?, Vec::new());
        let headroom = world.pruner().tallest().min(HEADROOM / 2) as i32;
        for (area, lod) in vista.areas() {
            let (low, high) = relief(world, area)?;
            let (min, end) = (area.min().to_vec(), area.end().to_vec());
            let (low, high) = (low - PLINTH, high + headroom + 8 * lod.step());
            let bounds = GridBox::from_corners(min.with_y(low), end.with_y(high));
            regions.push(Region::new(bounds.intersection(GridBox::WORLD), lod)?);
        }
        regions.iter().copied().try_for_each(check_held)?;
        output::write(&self.output, |file| {
            let all = |pipeline: &mut Pipeline| {
                regions.iter().map(|&own| Ok(pipeline.generate(own)?)).collect()
            };
            let maps: Vec<_> =
                self.backend.for_a_picture().run_passes(world, regions[0], 2, all)?.0;
            let _spinner = spinner("Drawing");
            Ok(vista
                .render(&maps, world.materials(), options)?
                .write_png(io::BufWriter::new(file))?)
        })?;
        Ok(writeln!(
            io::stdout(),
            "Wrote {}: the view from {from} towards {towards}",
            self.output.display()
        )?)
    }

    fn nearest(&self, world: &World, name: &str) -> Result<Instance> {
        let (near, _spinner) = (GridPos::from(self.near), spinner("Searching"));
        let radius = self.radius.map_or_else(|| world.default_radius(name, near), Ok)?;
        world.locate(name, near, radius)?.ok_or_else(|| {
            Failure::NoneFound(format!(
                "No `{name}` lies within {radius} of {near}. Raise --radius, or see what drops it with \
                 `voxstamp explain`."
            ))
        })
    }

    /// The box, with whatever was not given fitted to the landscape.
    fn bounds(&self, world: &World, lod: Lod) -> Result<GridBox> {
        if let (Some(min), Some(size)) = (self.min, self.size) {
            return Ok(GridBox::new(min, size)?);
        }
        let [sx, _, sz] = self.size.unwrap_or([WIDTH << lod.level(); 3]);
        let [x, _, z] = self.min.unwrap_or([sx, 0, sz].map(|side| -((side / 2) as i32)));
        let ground = GridBox::new([x, 0, z], [sx, 1, sz])?;

        let (low, high) = relief(world, ground)?;
        let low = self.min.map_or(low - PLINTH.max(lod.step()), |min| min[1]);
        let up_to = |top: i32| {
            let end = ground.end().to_vec().with_y(top.max(low + lod.step()));
            GridBox::from_corners([x, low, z], end).intersection(GridBox::WORLD)
        };
        if let Some(size) = self.size {
            return Ok(GridBox::new(up_to(high).min(), size)?);
        }
        // The picture frames only what is there, and a sample of the columns may miss the very top.
        let headroom = world.pruner().tallest().min(HEADROOM << lod.level()) as i32;
        Ok(up_to(high + headroom + 8 * lod.step()))
    }
}

/// The lowest ground and the highest ground or water, in a sample of a box's columns.
fn relief(world: &World, area: GridBox) -> Result<(i32, i32)> {
    let (terrain, min) = (world.terrain()?, area.min());
    let (mut low, mut high) = (i32::MAX, i32::MIN);
    for at in GridBox::from_corners([0; 3], [64, 1, 64]).positions() {
        let at = area.size().as_i64vec3() * at.to_vec().as_i64vec3() / 64;
        let column =
            terrain.column(min.x.wrapping_add(at.x as i32), min.z.wrapping_add(at.z as i32));
        (low, high) = (low.min(column.soil()), high.max(column.water()));
    }
    Ok((low, high))
}

/// The box that shows an instance.
fn around(world: &World, instance: &Instance) -> Result<GridBox> {
    let border = IVec3::new(SURROUNDINGS, 1, SURROUNDINGS);
    let area = instance.bounds().grown(border, border);
    let (low, high) = relief(world, area)?;
    let (min, end) = (area.min().to_vec(), area.end().to_vec());
    let (anchor, cut) = (instance.anchor(), instance.main_floor());
    let has_low_floor =
        cut < low || cut + PLINTH < world.terrain()?.column(anchor.x, anchor.z).soil();
    let (bottom, top) = if has_low_floor && instance.road().is_none() && is_buried(world, instance)?
    {
        (min.y, cut)
    } else {
        // Trees on the highest ground keep their crowns.
        (min.y.min(low - PLINTH), end.y.max(high + 2 * SURROUNDINGS))
    };
    Ok(GridBox::from_corners(min.with_y(bottom), end.with_y(top)).intersection(GridBox::WORLD))
}

/// Whether most of an instance lies underground, with no more than an entrance above. A tall tree's roots
/// or a tower's cellar do not make it so.
fn is_buried(world: &World, instance: &Instance) -> Result<bool> {
    let pieces = instance.pieces().iter().map(PlacedPiece::bounds);
    let (mut under, mut over) = (0, 0);
    for part in pieces.chain(instance.pieces().is_empty().then(|| instance.bounds())) {
        let (size, middle) =
            (part.size().as_i64vec3(), part.min().to_vec() + part.size().as_ivec3() / 2);
        let ground = world.terrain()?.column(middle.x, middle.z).soil();
        let rise = (i64::from(part.end().y - 1) - i64::from(ground)).clamp(0, size.y);
        if rise > ENTRANCE {
            return Ok(false);
        }
        (under, over) = (under + size.x * size.z * (size.y - rise), over + size.x * size.z * rise);
    }
    Ok(under > over)
}
