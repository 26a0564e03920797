//! A structure's stamps, from files or from a generator.

use std::{
    collections::{BTreeMap, btree_map},
    path::PathBuf,
    sync::atomic::{AtomicUsize, Ordering},
};

use glam::IVec3;
use map_format::{Hash, Iso};
use rayon::prelude::*;
use struct_model::{
    Facing, MarkerData, ModelError, Stamp,
    import::{ImportError, ImportOptions, Model, Overwrite},
};

pub(super) use super::context::Context;
use super::{
    generators::Order,
    import,
    node::{Node, Result, Table},
    remap::Remap,
    shelf::digest,
};

/// Every key that decides what a structure's stamps hold. A reload makes them anew only if one changes.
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
const MAX_VOXELS: u64 = 1 << 27;

/// Makes stamps, and reads each file once.
pub(super) struct Supply<'a> {
    context: Context<'a>,
    /// Each with the digest of its file.
    models: BTreeMap<PathBuf, (Model, u64)>,
    /// Each use of a file, with its options before any rule.
    uses: Vec<(PathBuf, ImportOptions)>,
    /// A low estimate of the voxels in all stamps, and the voxels in those made so far.
    expected: u64,
    voxels: AtomicUsize,
}

impl<'a> Supply<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        Self {
            context,
            models: BTreeMap::new(),
            uses: Vec::new(),
            expected: 0,
            voxels: AtomicUsize::new(0),
        }
    }

    pub(super) fn models(&self) -> Vec<(&Model, &ImportOptions)> {
        self.uses.iter().map(|(path, options)| (&self.models[path].0, options)).collect()
    }

    fn files<'t>(&self, table: &Table<'t>) -> Result<Vec<(Node<'t>, PathBuf)>> {
        let nodes = table.node("file").map_or(Vec::new(), |node| node.one_or_more());
        nodes.into_iter().map(|node| self.context.path(&node).map(|path| (node, path))).collect()
    }

    /// Reads a structure's files, and checks its own rules against them. It refuses too many voxels
    /// by estimate, before any stamp is made. `remaps` are the structure's rules and the file's.
    pub(super) fn open(&mut self, name: &str, table: &Table, remaps: [&Remap; 2]) -> Result<()> {
        match (table.node("file"), table.node("generator")) {
            (None, None) => return Err(table.missing("file", "give a `file` or a `generator`")),
            (Some(_), _) => table.refuse(
                &["generator", "variants", "height", "width"],
                "a structure without `file`",
            )?,
            (None, Some(_)) => import::refuse(table)?,
        }
        let edits = Edits::read(table)?;
        if let Some(order) = self.order(name, table)? {
            let counts_air = matches!(edits.overwrite, Overwrite::File | Overwrite::All);
            let each =
                order.hashes.iter().map(|&hash| order.generator.least_voxels(hash, counts_air));
            self.expect(&order.variants, each.sum(), order.hashes.len())?;
        }
        let (files, with_rules) = (self.files(table)?, self.options(table, remaps, &edits)?);
        for (node, path) in &files {
            if let btree_map::Entry::Vacant(slot) = self.models.entry(path.clone()) {
                let bytes = Model::bytes_from(&**self.context.files, path);
                let model = bytes.and_then(|bytes| Ok((Model::read(&bytes)?, digest(&bytes))));
                slot.insert(model.map_err(|error| node.fault(error.in_file(path)))?);
            }
            self.expect(node, self.models[path].0.least_voxels(&with_rules), 1)?;
        }
        let options = import::options(table, self.context.version)?;
        self.uses.extend(files.iter().map(|(_, path)| (path.clone(), options.clone())));
        remaps[0].check(
            &files.iter().map(|(_, path)| (&self.models[path].0, &options)).collect::<Vec<_>>(),
            &[],
        )
    }

    pub(super) fn stamps(
        &self,
        name: &str,
        table: &Table,
        remaps: [&Remap; 2],
    ) -> Result<Vec<Stamp>> {
        let edits = Edits::read(table)?;
        // These two say which stamps there are, and change none of them.
        let keys = KEYS.iter().copied().filter(|key| !["file", "variants"].contains(key));
        let keys = digest(table.nodes(keys));
        match self.order(name, table)? {
            Some(order) => self.generated(&order, &edits, keys),
            None => {
                let keys = digest((keys, remaps.map(Remap::nodes)));
                self.imported(table, &self.options(table, remaps, &edits)?, &edits, keys)
            }
        }
    }

    fn order<'t>(&self, name: &str, table: &Table<'t>) -> Result<Option<Order<'t>>> {
        Order::read(table, Hash::new(self.context.seed).with_name(name))
    }

    fn options(&self, table: &Table, remaps: [&Remap; 2], edits: &Edits) -> Result<ImportOptions> {
        let options = import::options(table, self.context.version)?;
        let options = options.with_overwrite(edits.overwrite).with_carve(edits.carve);
        Ok(remaps.iter().fold(options, |options, remap| remap.added_to(options)))
    }

    /// `keys` is a digest of all from which the `options` and the `edits` were read.
    fn imported(
        &self,
        table: &Table,
        options: &ImportOptions,
        edits: &Edits,
        keys: u64,
    ) -> Result<Vec<Stamp>> {
        let mut stamps = Vec::new();
        for (node, path) in self.files(table)? {
            let fault = |error: ImportError| node.fault(error.in_file(&path));
            let (model, bytes) = &self.models[&path];
            // The file is converted at most once, and only if one of its stamps is not on a shelf.
            let mut plain = None;
            for variant in 0..model.variant_count() {
                let make = || {
                    let plain = match &mut plain {
                        Some(plain) => plain,
                        none => none.insert(model.stamps(options).map_err(fault)?),
                    };
                    edits
                        .imported(plain[variant].clone(), self.context.iso)
                        .map_err(|error| fault(error.into()))
                };
                stamps.push(
                    self.counted(&node, self.context.shelved((keys, bytes, variant), make)?)?,
                );
            }
            self.context.progress.step();
        }
        Ok(stamps)
    }

    fn generated(&self, order: &Order, edits: &Edits, keys: u64) -> Result<Vec<Stamp>> {
        let variant = |hash| {
            let mut stamp = order.generator.variant(hash)?;
            if edits.overwrite != Overwrite::File {
                stamp = stamp.with_overwrite(edits.overwrite, self.context.iso)?;
            }
            let stamp = if edits.carve { stamp.carving()? } else { stamp };
            edits.marked(edits.emptied(stamp, self.context.iso)?)
        };
        let counted = |&hash: &Hash| {
            let make = || variant(hash).map_err(|error| order.size.fault(error));
            let stamp = self.context.shelved((keys, hash.bits()), make)?;
            self.context.progress.step();
            self.counted(&order.variants, stamp)
        };
        order.hashes.par_iter().map(counted).collect()
    }

    /// Notes work that is yet to come.
    fn expect(&mut self, node: &Node, voxels: u64, steps: usize) -> Result<()> {
        self.context.progress.expect(steps);
        self.expected += voxels;
        check_total(node, self.expected)
    }

    fn counted(&self, node: &Node, stamp: Stamp) -> Result<Stamp> {
        let before = self.voxels.fetch_add(stamp.voxel_count(), Ordering::Relaxed);
        check_total(node, (before + stamp.voxel_count()) as u64).map(|()| stamp)
    }
}

fn check_total(node: &Node, voxels: u64) -> Result<()> {
    if voxels <= MAX_VOXELS {
        return Ok(());
    }
    Err(node.fault(format!(
        "the world's stamps pass the limit of {MAX_VOXELS} voxels: with these they have at least \
         {voxels}; use fewer or smaller ones"
    )))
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
    fn read(table: &Table) -> Result<Self> {
        let choices = [
            ("file", Overwrite::File),
            ("none", Overwrite::None),
            ("solid", Overwrite::Solid),
            ("all", Overwrite::All),
        ];
        Ok(Self {
            overwrite: table.choice("overwrite", "way to overwrite", &choices)?.unwrap_or_default(),
            carve: table.get("carve")?.unwrap_or(false),
            smooth: table.get("smooth")?,
            air_inside: table
                .choice("inside", "filling", &[("air", true), ("world", false)])?
                .unwrap_or(false),
            markers: table.list("markers")?.iter().map(marker).collect::<Result<_>>()?,
        })
    }

    /// Finishes a stamp that comes from a file.
    fn imported(&self, stamp: Stamp, iso: Iso) -> std::result::Result<Stamp, ModelError> {
        match self.marked(stamp)? {
            stamp if stamp.voxel_count() == 0 => Err(ModelError::Empty),
            stamp if self.smooth == Some(true) => self.emptied(stamp.smoothed()?, iso),
            stamp => self.emptied(stamp, iso),
        }
    }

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
