//! The world file that `init --pack` writes.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Component, Path, PathBuf},
};

use voxstamp::{
    GridBox, Noise, Terrain, WorldFile,
    map_format::Chance,
    struct_pack::{Realm, StructureSet},
};

use super::{Catalog, Listing, VERSION, plain, siting, trees};
use crate::{
    args::with_bar,
    failure::{Failure, Result, note},
};

/// The layers that sets may take, of a world's 256.
const MAX_SETS: usize = 254;
/// The entries that a layer may have.
const MAX_ENTRIES: usize = 2048;
/// Each layer avoids this many of the first. To avoid all would make a chunk depend on a chain of
/// layouts as long as the list of layers.
const AVOIDED: usize = 3;
/// The seeds whose land is looked at, and the best of them that are then tried.
const SEEDS: u64 = 512;
const TRIED: usize = 6;

/// A world of a pack's structures.
pub(crate) struct Starter {
    pub(crate) text: String,
    /// The flags with which `preview` shows the sample.
    pub(crate) preview_flags: String,
}

impl Starter {
    /// Writes the world for a file in `folder`, which must exist, and prints its warnings.
    pub(crate) fn new(catalog: &Catalog, folder: &Path) -> Result<Self> {
        let (draft, sample) = (Draft::new(catalog, folder)?, catalog.showpiece()?);
        let seed = with_bar("Choosing a seed", |tell| draft.seed_for(sample, folder, tell));
        let text = draft.text(seed, sample);
        let file = WorldFile::from_text(&text, folder);
        let world = with_bar("Loading", |tell| file.builder_with_progress(tell)?.build())?;
        let warn = |warning: String| note(plain(&format!("warning: {warning}")));
        catalog.warnings.iter().for_each(|warning| warn(warning.to_string()));
        draft.left_out().for_each(warn);
        let name = &draft.names[&*sample.id];
        let is_seen = seed.is_some() && sample.start.realm() != Realm::Underground;
        if seed.is_none() && world.locate(name, [0; 3], 2048)?.is_none() {
            warn(format!("no `{name}` grows near the origin; `voxstamp explain` tells why"));
        }
        let preview_flags =
            if is_seen { String::new() } else { format!(" --around {}", shell_word(name)) };
        Ok(Self { text, preview_flags })
    }
}

struct Draft<'a> {
    catalog: &'a Catalog,
    /// The value of each structure's `pack`.
    pack: String,
    /// The structures that the world has, and their names in it, by id.
    listings: BTreeMap<&'a str, &'a Listing>,
    names: BTreeMap<&'a str, String>,
}

impl<'a> Draft<'a> {
    fn new(catalog: &'a Catalog, folder: &Path) -> Result<Self> {
        let paths = catalog.paths.iter().map(|path| path_from(folder, path));
        let pack = match &paths.collect::<Result<Vec<_>>>()?[..] {
            [path] => quoted(path),
            paths => list(paths),
        };
        let fitting = catalog.structures.iter().filter(|structure| structure.fits);
        let listings: BTreeMap<_, _> = fitting.map(|own| (&*own.id, own)).collect();
        Ok(Self {
            catalog,
            pack,
            names: short_names(listings.keys().copied(), &trees::TREES.map(|tree| tree.0)),
            listings,
        })
    }

    /// Why each structure that the world lacks is not in it.
    fn left_out(&self) -> impl Iterator<Item = String> {
        let unusable = self.catalog.unusable.iter().map(|(id, cause)| (id, &**cause));
        let late = self.catalog.structures.iter().filter(|structure| !structure.fits);
        let late =
            late.map(|own| (&own.id, "one world cannot hold all of the pack; name it with --id"));
        unusable.chain(late).map(|(id, why)| format!("`{id}` is left out: {why}"))
    }

    /// Without a seed that suits the sample, the world has none.
    fn text(&self, seed: Option<u64>, sample: &Listing) -> String {
        let mut text = format!(
            "# The structures of a Minecraft data pack, on the built-in terrain.\n\
             # `voxstamp inspect PACK` lists what the pack has and lacks.\nversion = {}\nseed = {}\n",
            VERSION.number(),
            seed.unwrap_or(1)
        );
        text.extend(self.left_out().map(|why| format!("# {}\n", plain(&why))));
        text.extend(self.listings.values().map(|structure| self.structure(structure)));
        text += &stand_ins(self.listings.values().copied());
        let mut earlier = Vec::new();
        if seed.is_some() {
            text += "\n# One structure near the origin, for the first picture. To have only what the pack asks for,\n\
                     # remove this layer, and its name from each `avoid`.";
            text += &self.sample(sample, 1024);
            earlier.push("sample");
        }
        let sets = self.sets();
        let names = short_names(sets.iter().map(|set| set.id()), &["sample", "others"]);
        for set in &sets {
            let excluded = set.exclusion().and_then(|(id, gap)| Some((&**names.get(id)?, gap)));
            let excluded = excluded.filter(|(name, _)| earlier.contains(name));
            let (grid, band) = siting::spread(set.spread());
            let members = self.members(set);
            let (heaviest, total) = (
                members.values().copied().max().unwrap_or(1),
                members.values().map(|&weight| weight as f64).sum::<f64>(),
            );
            let entries = members.iter().map(|(id, &weight)| {
                // Each entry bids by itself, so a site is used unless all of them pass. Where they bid
                // seldom, it is their frequencies that give the shares.
                let passes = (1.0 - probability(set)).powf(weight as f64 / total);
                let frequency =
                    (passes > 0.0).then(|| format!("frequency = {:.6}", (1.0 - passes).max(1e-6)));
                let weight = (weight != heaviest).then(|| {
                    format!("weight = {:.4}", (weight as f64 / heaviest as f64).max(0.001))
                });
                self.entry(
                    self.listings[id],
                    [weight, frequency, band.clone()].into_iter().flatten(),
                )
            });
            text += &layer(&names[set.id()], &grid, &earlier, excluded, entries);
            earlier.push(&names[set.id()]);
        }
        let listed: BTreeSet<_> =
            sets.iter().flat_map(|set| self.members(set).into_keys()).collect();
        let others = self.listings.values().filter(|own| !listed.contains(&*own.id));
        let others: Vec<_> = others.map(|structure| self.entry(structure, [])).collect();
        if !others.is_empty() {
            text += "\n# The structures that no set lists.";
            text += &layer("others", siting::UNLISTED, &earlier, None, others);
        }
        text
    }

    fn structure(&self, structure: &Listing) -> String {
        let (name, id) = (key(&self.names[&*structure.id]), quoted(&structure.id));
        let features = structure.features.iter().filter_map(|feature| {
            Some(format!(
                "features.{} = {}\n",
                quoted(feature),
                quoted(trees::for_feature(feature)?.0)
            ))
        });
        format!(
            "\n[structures.{name}]\npack = {}\nid = {id}\n{}",
            self.pack,
            features.collect::<String>()
        )
    }

    fn entry(&self, structure: &Listing, more: impl IntoIterator<Item = String>) -> String {
        let mut keys = vec![format!("structure = {}", quoted(&self.names[&*structure.id]))];
        let biomes = Vec::from_iter(siting::biomes(structure));
        keys.extend((!biomes.is_empty()).then(|| format!("biomes = {}", list(&biomes))));
        keys.extend(siting::height(structure).into_iter().chain(more));
        format!("{{ {} }}", keys.join(", "))
    }

    fn sample(&self, structure: &Listing, search: u32) -> String {
        format!(
            "\n[[layers]]\nname = \"sample\"\nkind = \"fixed\"\nat = [[0, 0]]\nsearch = {search}\nentries = [{}]\n",
            self.entry(structure, [])
        )
    }

    /// The weights of a set's structures that the world has.
    fn members(&self, set: &'a StructureSet) -> BTreeMap<&'a str, u64> {
        let mut members = BTreeMap::new();
        for (id, weight) in set.structures().filter(|(id, _)| self.listings.contains_key(id)) {
            *members.entry(id).or_default() += u64::from(weight);
        }
        members
    }

    /// The sets that place something, each after the one that it keeps away from unless that is a cycle.
    fn sets(&self) -> Vec<&'a StructureSet> {
        let placing = (self.catalog.sets.iter())
            .filter(|set| probability(set) > 0.0 && !self.members(set).is_empty());
        let mut waiting: BTreeMap<_, _> =
            placing.take(MAX_SETS).map(|set| (set.id(), set)).collect();
        let mut sets = Vec::new();
        while let Some((_, first)) = waiting.pop_first() {
            let chain =
                std::iter::successors(Some(first), |set| waiting.remove(set.exclusion()?.0));
            sets.extend(Vec::from_iter(chain).into_iter().rev());
        }
        sets
    }

    /// Of the seeds whose land suits a structure best, the one with which it grows the most pieces at
    /// the origin.
    fn seed_for(&self, structure: &Listing, folder: &Path, tell: &dyn Fn(u64, u64)) -> Option<u64> {
        let mut seeds: Vec<_> =
            (1..=SEEDS).filter_map(|seed| Some((roughness(structure, seed)?, seed))).collect();
        seeds.sort_unstable();
        // Names decide layouts, so this world has the same sample as the whole one.
        let text = format!(
            "version = {}\n{}{}{}",
            VERSION.number(),
            self.structure(structure),
            stand_ins([structure]),
            self.sample(structure, 8)
        );
        let pieces = |seed| {
            let world =
                WorldFile::from_text(&text, folder).with_seed(seed).builder().ok()?.build().ok()?;
            let found = world.locate(&self.names[&*structure.id], [0; 3], 8192).ok()??;
            Some((found.pieces().len(), seed))
        };
        let tried = (0..TRIED as u64).zip(seeds).inspect(|&(done, _)| tell(done, TRIED as u64));
        tried.filter_map(|(_, (_, seed))| pieces(seed)).max().map(|(_, seed)| seed)
    }
}

/// The structures that stand for the features of these.
fn stand_ins<'a>(structures: impl IntoIterator<Item = &'a Listing>) -> String {
    let features = structures.into_iter().flat_map(|structure| &structure.features);
    let used: BTreeSet<_> = features.filter_map(|feature| trees::for_feature(feature)).collect();
    let table = |(name, keys, _)| format!("\n[structures.{name}]\n{keys}\nsmooth = false\n");
    used.into_iter().map(table).collect()
}

/// The probability that a site of a set is used.
fn probability(set: &StructureSet) -> f64 {
    f64::from(set.frequency().threshold()) / f64::from(Chance::ALWAYS.threshold())
}

/// How badly the land about a seed's origin suits a structure, unless the origin's biome rules it out.
fn roughness(structure: &Listing, seed: u64) -> Option<u32> {
    let terrain = Noise::builder().with_seed(seed).build().ok()?;
    let (middle, wanted) = (terrain.column(0, 0).water(), siting::biomes(structure));
    let biome = &terrain.biomes()[usize::from(terrain.biome([0, middle + 1, 0].into()).index())];
    let suits = if wanted.is_empty() { biome == "plains" } else { wanted.contains(&**biome) };
    let is_marine = siting::is_marine(structure);
    let cost = |at: voxstamp::GridPos| {
        let column = terrain.column(24 * at.x, 24 * at.z);
        let is_wet = column.water() > column.soil();
        column.water().abs_diff(middle) + if is_wet == is_marine { 0 } else { 32 }
    };
    suits.then(|| GridBox::from_corners([-4, 0, -4], [5, 1, 5]).positions().map(cost).sum())
}

fn layer(
    name: &str,
    grid: &str,
    earlier: &[&str],
    excluded: Option<(&str, u32)>,
    entries: impl IntoIterator<Item = String>,
) -> String {
    let first =
        earlier.iter().take(AVOIDED).filter(|&&name| excluded.is_none_or(|own| own.0 != name));
    let gap = excluded.map(|(name, gap)| format!("{{ layer = {}, gap = {gap} }}", quoted(name)));
    let avoid: Vec<_> = first.map(|name| quoted(name)).chain(gap).collect();
    let avoid =
        if avoid.is_empty() { String::new() } else { format!("avoid = [{}]\n", avoid.join(", ")) };
    let entries: String =
        entries.into_iter().take(MAX_ENTRIES).map(|entry| format!("  {entry},\n")).collect();
    let name = quoted(name);
    format!(
        "\n[[layers]]\nname = {name}\nkind = \"grid\"\n{grid}\nspacing = 0\n{avoid}entries = [\n{entries}]\n"
    )
}

/// Each id without its namespace, or whole where that would be another's name too.
fn short_names<'a>(
    ids: impl Iterator<Item = &'a str> + Clone,
    taken: &[&str],
) -> BTreeMap<&'a str, String> {
    let short = |id: &'a str| id.split_once(':').map_or(id, |(_, path)| path);
    let mut uses = BTreeMap::<_, u32>::new();
    ids.clone().for_each(|id| *uses.entry(short(id)).or_default() += 1);
    let is_free = |name: &str| {
        uses[name] == 1 && !taken.contains(&name) && !name.is_empty() && !name.contains(':')
    };
    ids.map(|id| (id, if is_free(short(id)) { short(id) } else { id }.to_owned())).collect()
}

/// A TOML string. JSON's escapes are TOML's too, but it leaves one control character bare.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7F', "\\u007F")
}

/// A name as it can be pasted into a shell, or a stand-in for one that would need quoting.
fn shell_word(name: &str) -> &str {
    let is_safe = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-./:".contains(c));
    if is_safe && !name.starts_with('-') { name } else { "NAME" }
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { name.to_owned() } else { quoted(name) }
}

fn list(texts: &[impl AsRef<str>]) -> String {
    format!("[{}]", Vec::from_iter(texts.iter().map(|text| quoted(text.as_ref()))).join(", "))
}

/// How a world file in `folder` names `path`: relatively, so that the two can move together, unless
/// they share no folder.
fn path_from(folder: &Path, path: &Path) -> Result<String> {
    let real = |path: &Path| {
        let real = path.canonicalize();
        real.map_err(|error| Failure::BadInput(format!("cannot find {}: {error}", path.display())))
    };
    let (from, to) = (real(folder)?, real(path)?);
    let shared: Vec<_> =
        from.components().zip(to.components()).take_while(|(a, b)| a == b).collect();
    let written = if shared.iter().any(|(part, _)| matches!(part, Component::Normal(_))) {
        let up = from.components().skip(shared.len()).map(|_| Component::ParentDir);
        up.chain(to.components().skip(shared.len())).collect()
    } else {
        std::path::absolute(path).unwrap_or_else(|_| PathBuf::from(&to))
    };
    match written.to_str() {
        Some("") => Ok(".".to_owned()),
        Some(text) if cfg!(windows) || !text.contains('\\') => Ok(text.replace('\\', "/")),
        _ => Err(Failure::BadInput(format!(
            "a world file cannot name {}; rename it in UTF-8, with no `\\`",
            path.display()
        ))),
    }
}
