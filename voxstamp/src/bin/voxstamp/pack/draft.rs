//! The text of the world file that `init --pack` writes.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use super::{
    Catalog, Listing, VERSION, features, plain,
    sets::{self, Plan},
    siting,
    text::{key, list, path_from, quoted, short_names},
};
use crate::failure::Result;

/// The entries that a layer may have.
const MAX_ENTRIES: usize = 2048;
/// The cut or fill that level ground may make for a structure that found no place with the usual.
const EASED_GROUND: &str = "ground = { kind = \"level\", max_change = 64, blend = 24 }\n";

/// What decides the text.
pub(super) struct Draft<'a> {
    catalog: &'a Catalog,
    /// The value of each structure's `pack`.
    pack: String,
    /// The structures that the world has, and their names in it, by id.
    listings: BTreeMap<&'a str, &'a Listing>,
    pub(super) names: BTreeMap<&'a str, String>,
    /// One that suits the sample. Without it the world has no sample.
    pub(super) seed: Option<u64>,
    /// The ids of the structures that found no place under the pack's own rules, and so get looser ones.
    pub(super) eased: BTreeSet<&'a str>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(catalog: &'a Catalog, folder: &Path) -> Result<Self> {
        let paths = catalog.paths.iter().map(|path| path_from(folder, path));
        let pack = match &paths.collect::<Result<Vec<_>>>()?[..] {
            [path] => quoted(path),
            paths => list(paths),
        };
        let fitting = catalog.structures.iter().filter(|structure| structure.fits);
        let listings: BTreeMap<_, _> = fitting.map(|own| (&*own.id, own)).collect();
        let names = short_names(listings.keys().copied(), &features::STAND_INS.map(|own| own.name));
        Ok(Self { catalog, pack, names, listings, seed: None, eased: BTreeSet::new() })
    }

    /// Where the world differs from what the pack asks for.
    pub(super) fn remarks(&self) -> Vec<String> {
        let unusable = self.catalog.unusable.iter().map(|(id, cause)| (id, &**cause));
        let late = self.catalog.structures.iter().filter(|structure| !structure.fits);
        let late =
            late.map(|own| (&own.id, "one world cannot hold all of the pack; name it with --id"));
        let mut remarks = Vec::from_iter(
            unusable.chain(late).map(|(id, why)| format!("`{id}` is left out: {why}")),
        );
        remarks.extend(self.listings.values().filter_map(|own| siting::remark(own)));
        remarks.extend(self.eased.iter().map(|id| {
            format!(
                "`{id}` found no place under the pack's rules, so it may stand in any biome and on rough \
                 ground, and its set has no exclusion zone"
            )
        }));
        remarks.extend(self.plans().into_iter().flat_map(|plan| plan.remarks));
        remarks.extend(features::remark(self.listings.values().copied()));
        remarks
    }

    /// The whole file.
    pub(super) fn text(&self, sample: &Listing) -> String {
        let mut text = format!(
            "# The structures of a Minecraft data pack, on the built-in terrain.\n\
             # `voxstamp inspect PACK` lists what the pack has and lacks.\nversion = {}\nseed = {}\n",
            VERSION.number(),
            self.seed.unwrap_or(1)
        );
        text.extend(self.remarks().iter().map(|remark| format!("# {}\n", plain(remark))));
        text.extend(self.listings.values().map(|structure| self.structure(structure)));
        text += &features::tables(self.listings.values().copied());
        if self.seed.is_some() {
            text += "\n# One structure near the origin, for the first picture. To have only what the pack asks for,\n\
                     # remove this layer, and its name from each `avoid`.";
            text += &self.sample(sample, 1024);
        }
        text.extend(self.plans().iter().map(|plan| self.layer(plan)));
        text
    }

    /// A file of only the sample. Names decide layouts, so it has the same one as the whole file.
    pub(super) fn sample_alone(&self, sample: &Listing) -> String {
        let (structure, features) = (self.structure(sample), features::tables([sample]));
        format!("version = {}\n{structure}{features}{}", VERSION.number(), self.sample(sample, 8))
    }

    fn plans(&self) -> Vec<Plan<'a>> {
        sets::plans(&self.catalog.sets, &self.listings, &self.eased)
    }

    fn structure(&self, structure: &Listing) -> String {
        let (name, id) = (key(&self.names[&*structure.id]), quoted(&structure.id));
        let is_eased = self.eased.contains(&*structure.id) && structure.extent.levels;
        let (ground, features) =
            (if is_eased { EASED_GROUND } else { "" }, features::keys(structure));
        format!("\n[structures.{name}]\npack = {}\nid = {id}\n{ground}{features}", self.pack)
    }

    fn entry(&self, structure: &Listing, more: impl IntoIterator<Item = String>) -> String {
        let name = format!("structure = {}", quoted(&self.names[&*structure.id]));
        let place = siting::keys(structure, self.eased.contains(&*structure.id));
        format!("{{ {} }}", Vec::from_iter([name].into_iter().chain(place).chain(more)).join(", "))
    }

    fn sample(&self, structure: &Listing, search: u32) -> String {
        format!(
            "\n[[layers]]\nname = \"sample\"\nkind = \"fixed\"\nat = [[0, 0]]\nsearch = {search}\nentries = [{}]\n",
            self.entry(structure, [])
        )
    }

    fn layer(&self, plan: &Plan) -> String {
        let avoided = |(name, gap): &(String, u32)| match gap {
            0 => quoted(name),
            _ => format!("{{ layer = {}, gap = {gap} }}", quoted(name)),
        };
        let sample = self.seed.map(|_| quoted("sample"));
        let avoid =
            Vec::from_iter(sample.into_iter().chain(plan.avoid.iter().map(avoided))).join(", ");
        let entry = |(structure, weight): &(&Listing, u64)| {
            let weight = (*weight != 1).then(|| format!("weight = {weight}"));
            let frequency =
                (plan.frequency < 1.0).then(|| format!("frequency = {:.6}", plan.frequency));
            let band =
                plan.band.map(|[min, max]| format!("distance = {{ min = {min}, max = {max} }}"));
            format!(
                "  {},\n",
                self.entry(structure, [weight, frequency, band].into_iter().flatten())
            )
        };
        let entries: String = plan.members.iter().take(MAX_ENTRIES).map(entry).collect();
        let (name, Plan { cell, margin, .. }) = (quoted(&plan.name), plan);
        format!(
            "\n[[layers]]\nname = {name}\nkind = \"grid\"\ncell = {cell}\nmargin = {margin}\nspacing = 0\n\
             avoid = [{avoid}]\nentries = [\n{entries}]\n"
        )
    }
}
