//! A structure's stamps, from files or from a generator.

use std::{
    collections::{BTreeMap, btree_map},
    ops::RangeInclusive,
    path::PathBuf,
    sync::atomic::{AtomicUsize, Ordering},
};

use glam::IVec3;
use map_format::{Hash, Iso};
use rayon::prelude::*;
use struct_model::{
    Facing, Form, MarkerData, ModelError, Stamp, Structure, generate,
    generate::Generator,
    import::{ImportError, ImportOptions, Model, Overwrite},
};

pub(super) use super::context::Context;
use super::{
    import,
    node::{Node, Result, Table},
    remap::Remap,
};

pub(super) const KEYS: &[&str] = &[
    "file",
    "generator",
    "variants",
    "height",
    "width",
    "smooth",
    "overwrite",
    "carve",
    "trim",
    "outer_air",
    "states",
    "namespace",
    "block_data",
    "final_states",
    "imap",
    "inside",
    "anchor",
    "remap",
    "markers",
];
/// The most voxels in all stamps of a world file.
const MAX_VOXELS: usize = 1 << 27;
const DEFAULT_VARIANTS: u32 = 8;

/// A generator's key for its size, and how to make it.
pub(super) type Recipe =
    (&'static str, fn(Option<RangeInclusive<u32>>, Form) -> Box<dyn Generator>);

macro_rules! recipe {
    ($type:ident, $key:literal, $setter:ident) => {
        ($key, |size, form| {
            let sized = size.into_iter().fold(generate::$type::new(), generate::$type::$setter);
            Box::new(sized.with_form(form))
        })
    };
}

pub(super) const GENERATORS: [(&str, Recipe); 9] = [
    ("broadleaf", recipe!(Broadleaf, "height", with_height)),
    ("conifer", recipe!(Conifer, "height", with_height)),
    ("palm", recipe!(Palm, "height", with_height)),
    ("cactus", recipe!(Cactus, "height", with_height)),
    ("tower", recipe!(Tower, "height", with_height)),
    ("boulder", recipe!(Boulder, "width", with_width)),
    ("ancient-tree", recipe!(AncientTree, "width", with_width)),
    ("ruin", recipe!(Ruin, "width", with_width)),
    ("vault", recipe!(Vault, "width", with_width)),
];

/// Makes stamps, and reads each file once.
pub(super) struct Supply<'a> {
    context: Context<'a>,
    models: BTreeMap<PathBuf, Model>,
    /// Each use of a file, with its options before any rule.
    uses: Vec<(PathBuf, ImportOptions)>,
    voxels: AtomicUsize,
}

impl<'a> Supply<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        Self { context, models: BTreeMap::new(), uses: Vec::new(), voxels: AtomicUsize::new(0) }
    }

    pub(super) fn models(&self) -> Vec<(&Model, &ImportOptions)> {
        self.uses.iter().map(|(path, options)| (&self.models[path], options)).collect()
    }

    fn files<'t>(&self, table: &Table<'t>) -> Result<Vec<(Node<'t>, PathBuf)>> {
        let nodes = table.node("file").map_or(Vec::new(), |node| node.one_or_more());
        nodes.into_iter().map(|node| self.context.path(&node).map(|path| (node, path))).collect()
    }

    /// Reads a structure's files, and checks its own rules against them.
    pub(super) fn open(&mut self, table: &Table, remap: &Remap) -> Result<()> {
        match (table.node("file"), table.node("generator")) {
            (None, None) => return Err(table.missing("file", "give a `file` or a `generator`")),
            (Some(_), _) => table.refuse(
                &["generator", "variants", "height", "width"],
                "a structure without `file`",
            )?,
            (None, Some(_)) => import::refuse(table)?,
        }
        let files = self.files(table)?;
        for (node, path) in &files {
            if let btree_map::Entry::Vacant(slot) = self.models.entry(path.clone()) {
                let model = Model::open_from(&**self.context.files, path);
                slot.insert(model.map_err(|error| node.fault(error.in_file(path)))?);
            }
        }
        let options = import::options(table, self.context.version)?;
        self.uses.extend(files.iter().map(|(_, path)| (path.clone(), options.clone())));
        remap.check(
            &files.iter().map(|(_, path)| (&self.models[path], &options)).collect::<Vec<_>>(),
            &[],
        )
    }

    pub(super) fn stamps(
        &self,
        name: &str,
        table: &Table,
        remaps: [&Remap; 2],
    ) -> Result<Vec<Stamp>> {
        let choices = [
            ("file", Overwrite::File),
            ("none", Overwrite::None),
            ("solid", Overwrite::Solid),
            ("all", Overwrite::All),
        ];
        let overwrite =
            table.choice("overwrite", "way to overwrite", &choices)?.unwrap_or_default();
        let edits = Edits {
            overwrite,
            carve: table.get("carve")?.unwrap_or(false),
            smooth: table.get("smooth")?,
            air_inside: table
                .choice("inside", "filling", &[("air", true), ("world", false)])?
                .unwrap_or(false),
            markers: table.list("markers")?.iter().map(marker).collect::<Result<_>>()?,
        };
        match table.choice("generator", "generator", &GENERATORS)?.zip(table.node("generator")) {
            Some((recipe, node)) => self.generated(name, table, &node, recipe, &edits),
            None => self.imported(table, remaps, &edits),
        }
    }

    fn imported(&self, table: &Table, remaps: [&Remap; 2], edits: &Edits) -> Result<Vec<Stamp>> {
        let mut options = import::options(table, self.context.version)?;
        options = options.with_overwrite(edits.overwrite).with_carve(edits.carve);
        options = remaps.iter().fold(options, |options, remap| remap.added_to(options));
        let mut stamps = Vec::new();
        for (node, path) in self.files(table)? {
            let fault = |error: ImportError| node.fault(error.in_file(&path));
            for stamp in self.models[&path].stamps(&options).map_err(fault)? {
                let finish = || match edits.marked(stamp)? {
                    stamp if stamp.voxel_count() == 0 => Err(ModelError::Empty),
                    stamp if edits.smooth == Some(true) => stamp.smoothed(),
                    stamp => Ok(stamp),
                };
                let stamp = finish().and_then(|stamp| edits.emptied(stamp, self.context.iso));
                stamps.push(self.counted(&node, stamp.map_err(|error| fault(error.into()))?)?);
            }
        }
        Ok(stamps)
    }

    fn generated(
        &self,
        name: &str,
        table: &Table,
        node: &Node,
        (size_key, make): Recipe,
        edits: &Edits,
    ) -> Result<Vec<Stamp>> {
        let other = if size_key == "height" { "width" } else { "height" };
        table.refuse(&[other], &format!("other generators: this one takes `{size_key}`"))?;
        let form = if edits.smooth == Some(false) { Form::Blocky } else { Form::Smooth };
        let generator = make(table.get(size_key)?, form);
        let most = Structure::MAX_VARIANTS as u32;
        let in_range = |count| match (1..=most).contains(&count) {
            true => Ok(count),
            false => Err(format!("{count} is out of range; use 1 to {most}")),
        };
        let count = table.node("variants").map_or(Ok(DEFAULT_VARIANTS), |n| n.checked(in_range))?;
        // The same as `Generator::pool`, on all threads.
        let hash = Hash::new(self.context.seed).with_name(name);
        let variant = |index| {
            let mut stamp = generator.variant(hash.with(index))?;
            if edits.overwrite != Overwrite::File {
                stamp = stamp.with_overwrite(edits.overwrite, self.context.iso)?;
            }
            let stamp = if edits.carve { stamp.carving()? } else { stamp };
            edits.marked(edits.emptied(stamp, self.context.iso)?)
        };
        let blamed = table.node(size_key).unwrap_or_else(|| node.clone());
        (0..count)
            .into_par_iter()
            .map(|index| self.counted(node, variant(index).map_err(|error| blamed.fault(error))?))
            .collect()
    }

    fn counted(&self, node: &Node, stamp: Stamp) -> Result<Stamp> {
        let before = self.voxels.fetch_add(stamp.voxel_count(), Ordering::Relaxed);
        if before + stamp.voxel_count() > MAX_VOXELS {
            return Err(node.fault(format!(
                "the world's stamps pass the limit of {MAX_VOXELS} voxels; use fewer or smaller ones"
            )));
        }
        Ok(stamp)
    }
}

/// What both kinds of structure can ask for.
struct Edits {
    overwrite: Overwrite,
    carve: bool,
    smooth: Option<bool>,
    air_inside: bool,
    markers: Vec<Marker>,
}

impl Edits {
    fn emptied(&self, stamp: Stamp, iso: Iso) -> std::result::Result<Stamp, ModelError> {
        if self.air_inside { stamp.with_air_inside(iso) } else { Ok(stamp) }
    }

    fn marked(&self, stamp: Stamp) -> std::result::Result<Stamp, ModelError> {
        if self.markers.is_empty() {
            return Ok(stamp);
        }
        let mut builder = stamp.to_builder();
        for (name, at, facing, data) in &self.markers {
            builder.marker_with_data(
                name,
                stamp.anchor().saturating_add(*at),
                *facing,
                data.clone(),
            );
        }
        builder.build()
    }
}

/// A marker's name, its offset from the anchor, its facing and its data.
type Marker = (String, IVec3, Facing, MarkerData);

fn marker(node: &Node) -> Result<Marker> {
    let table = node.table(&["name", "at", "facing", "data"])?;
    let at: [i32; 3] = table.required("at", "give the offset from the anchor, as [x, y, z]")?;
    let facing = table.get("facing")?.unwrap_or(Facing::South);
    let data = table.get("data")?.unwrap_or_default();
    Ok((table.required("name", "say what it marks")?, at.into(), facing, data))
}
