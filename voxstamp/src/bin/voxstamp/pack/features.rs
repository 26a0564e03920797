//! The built-in generators that `init` puts in place of a pack's usual features.

use std::collections::BTreeSet;

use super::{Listing, text::quoted};

/// A structure of the world file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StandIn {
    pub(super) name: &'static str,
    keys: &'static str,
    /// It stands for a feature that has one of these words in its id, and none of the others.
    words: &'static str,
    unless: &'static str,
}

/// Words that make a feature something small, whatever tree it is named after.
const SMALL: &str = "pile fallen log stump bush sapling flower flowers grass leaves";

const fn tree(name: &'static str, keys: &'static str, words: &'static str) -> StandIn {
    StandIn { name, keys, words, unless: SMALL }
}

pub(super) const STAND_INS: [StandIn; 5] = [
    tree("feature-conifer", "generator = \"conifer\"\nheight = [8, 12]", "spruce pine fir conifer"),
    tree("feature-palm", "generator = \"palm\"\nheight = [7, 10]", "palm"),
    tree("feature-cactus", "generator = \"cactus\"\nheight = [4, 5]", "cactus"),
    tree(
        "feature-broadleaf",
        "generator = \"broadleaf\"\nheight = [7, 10]",
        "oak birch acacia cherry jungle mangrove azalea tree trees",
    ),
    StandIn {
        name: "feature-hay",
        keys: "generator = \"boulder\"\nwidth = [3, 4]\nmaterial_sets = { stone = [\"hay\"], moss = [\"hay\"] }",
        words: "hay",
        unless: "",
    },
];

/// What stands for a feature, by the words of its id.
fn stand_in(id: &str) -> Option<StandIn> {
    let name = id.rsplit([':', '/']).next().unwrap_or(id);
    let has =
        |words: &str| name.split('_').any(|own| words.split_whitespace().any(|word| word == own));
    STAND_INS.into_iter().find(|own| has(own.words) && !has(own.unless))
}

/// The lines of a structure's `features`.
pub(super) fn keys(structure: &Listing) -> String {
    let line =
        |id: &String| Some(format!("features.{} = {}\n", quoted(id), quoted(stand_in(id)?.name)));
    structure.features.iter().filter_map(line).collect()
}

/// The tables of the structures that stand for the features of these.
pub(super) fn tables<'a>(structures: impl IntoIterator<Item = &'a Listing>) -> String {
    let features = structures.into_iter().flat_map(|structure| &structure.features);
    let used: BTreeSet<_> = features.filter_map(|feature| stand_in(feature)).collect();
    let table = |StandIn { name, keys, words, .. }| {
        let color = if words == "hay" { "\n[materials.hay]\ncolor = \"#c9a53a\"\n" } else { "" };
        format!("\n[structures.{name}]\n{keys}\nsmooth = false\n{color}")
    };
    used.into_iter().map(table).collect()
}

/// Names the features of these structures for which nothing stands, if there are any.
pub(super) fn remark<'a>(structures: impl IntoIterator<Item = &'a Listing>) -> Option<String> {
    let features = structures.into_iter().flat_map(|structure| &structure.features);
    let bare: BTreeSet<_> =
        features.filter(|id| stand_in(id).is_none()).map(String::as_str).collect();
    let names = Vec::from_iter(bare).join(", ");
    (!names.is_empty())
        .then(|| format!("these are only markers until `features` gives them structures: {names}"))
}
