//! `voxstamp generate`.

use std::{
    hint::black_box,
    io::{self, Write},
    path::PathBuf,
};

use serde_json::{Value, json};
use voxstamp::{
    Lod, Region, Report, Version, World,
    export::{self, Glb},
    map_mesh::{Mesher, Style},
};

use crate::{
    args::{self, BoxArgs, WorldArgs, check_held},
    backend::{Backend, BackendArgs},
    failure::{Failure, Result, note},
    json, output,
};

#[derive(clap::Args)]
pub(crate) struct Generate {
    #[command(flatten)]
    area: BoxArgs,
    /// A .npy, .vox, .schem or .glb file. Without it, the voxels are computed and dropped.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keeps every 2^K-th voxel.
    #[arg(long, value_name = "K", default_value_t = 0)]
    lod: u32,
    /// Makes the .glb file a smooth surface in place of cubes.
    #[arg(long)]
    smooth: bool,
    /// The point of the world at the .glb file's origin [default: 0,0,0, or in version 1 the first voxel].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = args::position)]
    origin: Option<[i32; 3]>,
    /// Prints the counts, the times and the material table as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Npy,
    Vox,
    Schem,
    Glb,
}

const FORMATS: [(&str, Format); 4] =
    [("npy", Format::Npy), ("vox", Format::Vox), ("glb", Format::Glb), ("schem", Format::Schem)];

impl Generate {
    pub(crate) fn run(self) -> Result {
        let region = Region::new(self.area.bounds()?, Lod::new(self.lod)?)?;
        let format =
            self.output.as_ref().map(|path| output::format_of(path, &FORMATS)).transpose()?;
        let of_mesh =
            [(self.smooth, "be `--smooth`"), (self.origin.is_some(), "have an `--origin`")];
        if let Some((_, flag)) = of_mesh.iter().find(|flag| flag.0 && format != Some(Format::Glb)) {
            return Err(Failure::BadInput(format!("only a mesh can {flag}; add `-o NAME.glb`")));
        }
        if format.is_some_and(|format| format != Format::Npy) {
            check_held(region)?;
        }
        let world = self.world.load()?;
        let format = format.map(|format| self.with_options(format, &world));
        let passes = format.as_ref().map_or(1, |format| format.passes(region));
        let ((report, warnings), backend) =
            self.backend.run_passes(&world, region, passes, |pipeline| {
                let Some((path, format)) = self.output.as_ref().zip(format.as_ref()) else {
                    let report =
                        pipeline.for_each_chunk(region, |_, words| _ = black_box(words))?;
                    return Ok((report, Vec::new()));
                };
                output::write(path, |file| Ok(export::stream(pipeline, region, format, file)?))
            })?;
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        if self.json {
            return json::print(&summary(&world, &backend, region, report));
        }
        let (chunks, structures) = (report.chunks(), report.structures());
        let seconds = report.total_time().as_secs_f64();
        let on = backend.adapter.as_deref().unwrap_or(backend.name);
        let to = self.output.map(|path| format!("; wrote {}", path.display())).unwrap_or_default();
        Ok(writeln!(
            io::stdout(),
            "chunks: {chunks}, structures: {structures}, in {seconds:.3} s on {on}{to}"
        )?)
    }

    fn with_options(&self, format: Format, world: &World) -> export::Format {
        match format {
            Format::Npy => export::Format::Npy,
            Format::Vox => export::Format::Vox,
            Format::Schem => export::Format::Schem,
            Format::Glb => {
                let glb = Glb::new(mesher(world, self.smooth));
                export::Format::Glb(self.origin.into_iter().fold(glb, Glb::with_origin))
            }
        }
    }
}

fn mesher(world: &World, smooth: bool) -> Mesher {
    let mesher = Mesher::new(world.materials(), world.iso()).with_occlusion(false);
    match (smooth, world.version()) {
        (true, _) => mesher.with_style(Style::Smooth),
        // Programs that read version 1's files count on whole cubes, in two nodes.
        (false, Version::V1) => mesher.with_shapes(false),
        (false, _) => mesher,
    }
}

fn summary(world: &World, backend: &Backend, region: Region, report: Report) -> Value {
    let times = [
        ("terrain", report.terrain_time()),
        ("structures", report.structures_time()),
        ("total", Some(report.total_time())),
    ];
    let seconds = times.into_iter().filter_map(|(name, time)| Some((name, time?.as_secs_f64())));
    json!({
        "backend": backend.name,
        "adapter": backend.adapter,
        "chunks": report.chunks(),
        "structures": report.structures(),
        "shape": region.shape().to_array(),
        "seconds": seconds.collect::<Value>(),
        "materials": world.materials().iter().map(json::material).collect::<Value>(),
    })
}
