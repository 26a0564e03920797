//! `voxstamp inspect`.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};
use voxstamp::{
    DenseMap, Materials, Region, Stamp, Version, export,
    map_format::MaterialInfo,
    preview,
    struct_model::import::{ImportError, ImportOptions, Model},
};

use crate::{
    args::check_held,
    failure::{Failure, Result},
    generator, json, output, pack,
    preview::CameraArgs,
};

#[derive(clap::Args)]
pub(crate) struct Inspect {
    /// A .vox, .mts, .schem, .nbt or .litematic file, or Minecraft data packs: folders, .zip or .jar.
    /// `village` and `dungeon` are the built-in generators, unless a file has that name.
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Takes only this structure of a pack, and names its pieces and blocks too.
    #[arg(long, value_name = "ID")]
    id: Option<String>,
    /// A .npy or .png file to convert it to, with every chance voxel present.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Which of the file's variants or the pack's layouts, from 0.
    #[arg(long, value_name = "N", default_value_t = 0)]
    variant: usize,
    /// Imports a model as a world file of this version would. Version 2 keeps block states and data
    /// [default: 1, or the latest for a generator].
    #[arg(long, value_name = "N", value_parser = version)]
    world_version: Option<Version>,
    /// Prints a JSON object.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    camera: CameraArgs,
}

fn version(text: &str) -> std::result::Result<Version, String> {
    text.parse()
        .ok()
        .and_then(Version::from_number)
        .ok_or_else(|| format!("use 1 to {}", voxstamp::WorldFile::VERSION))
}

/// A material that the stamp uses, with its voxels and its palette indices.
type Row<'a> = (&'a MaterialInfo, u64, Vec<u8>);

impl Inspect {
    pub(crate) fn run(self) -> Result {
        if let [name] = &self.files[..]
            && !name.exists()
            && let Some(assembly) =
                generator::named(name, self.world_version.unwrap_or(Version::V3))?
        {
            return match (&self.output, self.json) {
                (Some(_), _) => Err(Failure::bad_input(
                    "a generator needs land to be drawn; use `preview --around`",
                )),
                (None, true) => generator::print_json(&assembly),
                (None, false) => Ok(generator::describe(&assembly)?),
            };
        }
        match (self.files.iter().find(|file| !pack::is_pack(file)), &self.files[..], &self.id) {
            (None, ..) => self.run_pack(),
            (Some(file), [_], None) => self.run_file(file),
            (Some(file), ..) => Err(Failure::BadInput(format!(
                "--id and several paths are only for data packs, and {} is no folder, .zip or .jar",
                file.display()
            ))),
        }
    }

    fn run_pack(&self) -> Result {
        self.output.iter().try_for_each(|path| output::format_of(path, &[("png", ())]))?;
        let catalog = pack::Catalog::read(&self.files, self.id.as_deref())?;
        if let Some(path) = &self.output {
            let (map, materials) = pack::draw(&catalog, self.variant as u64)?;
            output::write(path, |file| self.render(&map, &materials, file))?;
        }
        match self.json {
            true => json::print(&pack::summary(&catalog)),
            false => Ok(pack::describe(&catalog)?),
        }
    }

    fn run_file(&self, file: &Path) -> Result {
        let formats = [("npy", false), ("png", true)];
        let is_picture =
            self.output.as_ref().map(|path| output::format_of(path, &formats)).transpose()?;
        let failed = |error: ImportError| Failure::bad_input(error.in_file(file));
        let options = self.world_version.unwrap_or(Version::V1).import_options();
        let model = Model::open(file).map_err(failed)?;
        let stamps = model.stamps(&options).map_err(failed)?;
        let stamp = stamps.get(self.variant).ok_or_else(|| {
            let last = stamps.len().saturating_sub(1);
            Failure::BadInput(format!("there is no variant {}; use 0 to {last}", self.variant))
        })?;
        match self.output.as_ref().zip(is_picture) {
            Some((path, true)) => output::write(path, |file| self.draw(stamp, file))?,
            Some((path, false)) => {
                output::write(path, |file| Ok(export::write_stamp_npy(stamp, file)?))?
            }
            None => {}
        }
        let rows = rows(&model, &options, stamp);
        match self.json {
            true => json::print(&summary(&model, stamp, stamps.len(), &rows)),
            false => Ok(describe(&model, stamp, stamps.len(), &rows)?),
        }
    }

    fn draw(&self, stamp: &Stamp, file: &mut File) -> Result {
        let region = Region::full([0; 3], stamp.size().max([1; 3].into()))?;
        check_held(region)?;
        let mut map = DenseMap::new(region)?;
        for (at, voxel) in stamp.voxels() {
            map.words_mut()[region.index(at.as_uvec3().into())] = voxel.word();
        }
        self.render(&map, stamp.materials(), file)
    }

    fn render(&self, map: &DenseMap, materials: &Materials, file: &mut File) -> Result {
        let picture = preview::render(map, materials, &self.camera.options()?)?;
        Ok(picture.write_png(BufWriter::new(file))?)
    }
}

fn rows<'a>(model: &Model, options: &ImportOptions, stamp: &'a Stamp) -> Vec<Row<'a>> {
    let mut counts = BTreeMap::new();
    for word in stamp.voxels().map(|(_, voxel)| voxel.word()).filter(|word| word.density() > 0) {
        *counts.entry(word.material()).or_insert(0) += 1;
    }
    let palette = model.palette_indices_with(options);
    let row = |(id, count)| {
        let info = stamp.materials().get(id)?;
        let indices = palette.iter().filter(|(_, name)| name == info.name());
        Some((info, count, indices.map(|&(index, _)| index).collect()))
    };
    counts.into_iter().filter_map(row).collect()
}

fn summary(model: &Model, stamp: &Stamp, variants: usize, rows: &[Row]) -> Value {
    let material = |(info, voxels, indices): &Row| {
        let mut row = json::material(info);
        (row["voxels"], row["indices"]) = (json!(voxels), json!(indices));
        row
    };
    let markers =
        stamp.markers().iter().map(|m| json::marker(m.name(), m.at(), m.facing(), m.data()));
    json!({
        "format": model.format().name(),
        "version": model.version(),
        "variants": variants,
        "size": stamp.size().to_array(),
        "anchor": stamp.anchor().to_array(),
        "voxels": rows.iter().map(|row| row.1).sum::<u64>(),
        "materials": rows.iter().map(material).collect::<Value>(),
        "markers": markers.collect::<Value>(),
    })
}

fn describe(model: &Model, stamp: &Stamp, variants: usize, rows: &[Row]) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let version = model.version().map(|version| format!(", version {version}")).unwrap_or_default();
    writeln!(out, "format     {}{version}", model.format())?;
    writeln!(out, "variants   {variants}")?;
    writeln!(out, "size       {}", stamp.size())?;
    writeln!(out, "anchor     {}", stamp.anchor())?;
    writeln!(out, "voxels     {}", rows.iter().map(|row| row.1).sum::<u64>())?;
    writeln!(out, "materials  {}", rows.len())?;
    for (info, voxels, indices) in rows {
        let indices: String = indices.iter().map(|index| format!("  index {index}")).collect();
        writeln!(out, "{voxels:>9}  {}{indices}", info.name())?;
    }
    for marker in stamp.markers() {
        let data = Some(marker.data()).filter(|data| !data.is_empty());
        let data = data.map(|data| format!(", {}", json::marker_data(data))).unwrap_or_default();
        writeln!(
            out,
            "marker     {} at {}, facing {}{data}",
            marker.name(),
            marker.at(),
            marker.facing().name()
        )?;
    }
    out.flush()
}
