//! The built-in generators that `init` puts in place of a pack's usual features.

/// A structure's name in the world file, its keys, and the words of the features that it stands for.
pub(super) type Tree = (&'static str, &'static str, &'static str);

pub(super) const TREES: [Tree; 4] = [
    ("feature-conifer", "generator = \"conifer\"\nheight = [8, 12]", "spruce pine fir conifer"),
    ("feature-palm", "generator = \"palm\"\nheight = [7, 10]", "palm"),
    ("feature-cactus", "generator = \"cactus\"\nheight = [4, 5]", "cactus"),
    (
        "feature-broadleaf",
        "generator = \"broadleaf\"\nheight = [7, 10]",
        "oak birch acacia cherry jungle mangrove azalea tree trees",
    ),
];

/// Words that make a feature something small, whatever tree it is named after.
const SMALL: &str = "pile fallen log stump bush sapling flower flowers grass leaves";

/// The tree that stands for a feature, by the words of its id.
pub(super) fn for_feature(id: &str) -> Option<Tree> {
    let name = id.rsplit([':', '/']).next().unwrap_or(id);
    let has = |words: &str| name.split('_').any(|own| words.split(' ').any(|word| word == own));
    TREES.into_iter().find(|(.., words)| has(words) && !has(SMALL))
}
