//! Generates a region straight into a file.

use std::{
    io::{Seek, Write},
    num::NonZeroU32,
};

use map_export::{
    ExportError, ExportWarning,
    in_parts::{self, Place, Sink, Source},
};
use map_format::{DenseMap, GridPos, Lod, Region};
use map_mesh::Mesher;

use crate::{Error, Pipeline, Report, Version, clock::Instant};

/// Markers are sought in boxes of this many chunks each way.
const MARKER_CHUNKS: NonZeroU32 = NonZeroU32::new(16).unwrap();

/// A kind of file that [`stream()`] writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Format {
    /// A NumPy array.
    Npy,
    /// A MagicaVoxel scene.
    Vox,
    /// A Sponge schematic.
    Schem,
    /// A glTF mesh, with the markers in its box.
    Glb(Glb),
}

impl Format {
    /// The most times that [`stream()`] generates a region, which a pipeline's progress adds up.
    #[doc(hidden)]
    pub fn passes(&self, region: Region) -> u32 {
        if matches!(self, Self::Npy) || Source::is_one_part(region) { 1 } else { 2 }
    }
}

/// How [`stream()`] writes a mesh.
#[derive(Clone, Debug)]
pub struct Glb {
    mesher: Mesher,
    origin: Option<GridPos>,
}

impl Glb {
    /// A mesh in the style of `mesher`, at its place in the world, with a node for each marker.
    ///
    /// In a version 1 world the first sample lies at the origin and the meshes are the only nodes, unless
    /// an origin is set.
    pub fn new(mesher: Mesher) -> Self {
        Self { mesher, origin: None }
    }

    /// Sets the point of the world that lies at the file's origin. Files line up if they share it.
    /// One nearby keeps a far box within the precision of a renderer's floats.
    #[must_use]
    pub fn with_origin(self, origin: impl Into<GridPos>) -> Self {
        Self { origin: Some(origin.into()), ..self }
    }
}

/// Generates a region straight into a file, in bounded memory whatever the region's shape. It also tells
/// what the tool for that format will not show.
///
/// The writer may refuse to seek, as a pipe does. Then a wide array takes longer, and a mesh is held whole.
///
/// ```
/// use voxstamp::{Pipeline, Region, World, export::{self, Format}};
///
/// let mut pipeline = Pipeline::new(&World::builder(1).build()?);
/// let (region, mut file) = (Region::full([0, -16, 0], [32, 48, 32])?, std::io::Cursor::new(Vec::new()));
/// let (report, warnings) = export::stream(&mut pipeline, region, &Format::Schem, &mut file)?;
/// assert!(report.chunks() == 2 && warnings.is_empty());
/// # Ok::<(), voxstamp::Error>(())
/// ```
pub fn stream(
    pipeline: &mut Pipeline,
    region: Region,
    format: &Format,
    writer: impl Write + Seek,
) -> Result<(Report, Vec<ExportWarning>), Error> {
    write(pipeline, region, format, &mut Sink::new(writer))
}

/// Generates a region straight into a NumPy array, from start to end. It holds at most 128 MiB of words.
pub fn stream_npy(
    pipeline: &mut Pipeline,
    region: Region,
    writer: impl Write,
) -> Result<Report, Error> {
    Ok(write(pipeline, region, &Format::Npy, &mut Sink::forward(writer))?.0)
}

fn write(
    pipeline: &mut Pipeline,
    region: Region,
    format: &Format,
    sink: &mut Sink,
) -> Result<(Report, Vec<ExportWarning>), Error> {
    let (start, world) = (Instant::now(), pipeline.world().clone());
    let (materials, iso) = (world.materials(), world.iso());
    let (mut report, warnings) = match format {
        Format::Npy => generate(pipeline, region, &mut |source| {
            in_parts::npy(source, sink).map(|()| Vec::new())
        })?,
        Format::Vox => {
            generate(pipeline, region, &mut |source| in_parts::vox(source, materials, iso, sink))?
        }
        Format::Schem => {
            generate(pipeline, region, &mut |source| in_parts::schem(source, materials, iso, sink))?
        }
        Format::Glb(glb) => {
            // Programs that read version 1's files count on the first sample's place, and on two nodes.
            let usual = (world.version() != Version::V1).then(|| GridPos::from([0; 3]));
            let mut place = Place::new(glb.origin.or(usual));
            let warning = add_markers(pipeline, region, &mut place)?;
            generate(pipeline, region, &mut |source| {
                in_parts::glb(source, &glb.mesher, &place, sink)?;
                Ok(warning.iter().cloned().collect())
            })?
        }
    };
    report.total = start.elapsed();
    Ok((report, warnings))
}

type Writer<'a> = dyn FnMut(&mut Source) -> Result<Vec<ExportWarning>, ExportError> + 'a;

/// Runs a format's writer on the pipeline's voxels. The report counts each of them once.
fn generate(
    pipeline: &mut Pipeline,
    region: Region,
    writer: &mut Writer,
) -> Result<(Report, Vec<ExportWarning>), Error> {
    let chunk = pipeline.span(region).get() >> region.lod().level();
    let chunk = NonZeroU32::new(chunk).unwrap_or(NonZeroU32::MIN);
    let mut report = Report::default();
    let mut fill = |part: &mut DenseMap, is_new: bool| {
        let filled = pipeline.write(part, region.first(), false);
        let filled = filled.map_err(|error| ExportError::Source(Box::new(error)))?;
        report = if is_new { report.plus(filled) } else { report };
        Ok(())
    };
    let warnings = writer(&mut Source::generated(region, chunk, &mut fill))?;
    Ok((report, warnings))
}

/// Adds the markers in a region's box, at any detail level, and warns if there is no room for all.
fn add_markers(
    pipeline: &mut Pipeline,
    region: Region,
    place: &mut Place,
) -> Result<Option<ExportWarning>, Error> {
    let span = pipeline.span(region).saturating_mul(MARKER_CHUNKS);
    for area in Region::new(region.bounds(), Lod::FULL)?.chunks(span).map(Region::bounds) {
        for instance in pipeline.instances(area)? {
            for marker in instance.markers().filter(|marker| area.contains(marker.at())) {
                let own = (marker.name(), marker.at(), marker.facing(), marker.data());
                if !place.add_marker(own, (instance.structure(), instance.id())) {
                    return Ok(Some(ExportWarning::TooManyMarkers(Place::MAX_MARKERS)));
                }
            }
        }
    }
    Ok(None)
}
