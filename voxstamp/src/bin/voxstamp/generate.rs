//! `voxstamp generate`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use serde_json::{Value, json};
use voxstamp::{DenseMap, Lod, Region, Report, World, export};

use crate::{
    args::{BoxArgs, WorldArgs, check_held},
    backend::{Backend, BackendArgs},
    failure::Result,
    json, output,
};

#[derive(clap::Args)]
pub(crate) struct Generate {
    #[command(flatten)]
    area: BoxArgs,
    /// A .npy, .vox or .glb file. Without it, the voxels are computed and dropped.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keeps every 2^K-th voxel.
    #[arg(long, value_name = "K", default_value_t = 0)]
    lod: u32,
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
    Glb,
}

const FORMATS: [(&str, Format); 3] =
    [("npy", Format::Npy), ("vox", Format::Vox), ("glb", Format::Glb)];

impl Generate {
    pub(crate) fn run(self) -> Result {
        let region = Region::new(self.area.bounds()?, Lod::new(self.lod)?)?;
        let format =
            self.output.as_ref().map(|path| output::format_of(path, &FORMATS)).transpose()?;
        if format.is_some_and(|format| format != Format::Npy) {
            check_held(region)?;
        }
        let world = self.world.load()?;
        let (report, backend) = self.backend.run(&world, region, |pipeline| {
            match self.output.as_ref().zip(format) {
                None => {
                    Ok(pipeline
                        .for_each_chunk(region, |_, words| _ = std::hint::black_box(words))?)
                }
                Some((path, format)) => output::write(path, |file| {
                    if format == Format::Npy {
                        return Ok(export::stream_npy(pipeline, region, file)?);
                    }
                    let mut map = DenseMap::new(region)?;
                    let report = pipeline.fill(&mut map)?;
                    let write =
                        if format == Format::Vox { export::write_vox } else { export::write_glb };
                    write(&map, world.materials(), world.iso(), file)?;
                    Ok(report)
                }),
            }
        })?;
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
