//! The generators of stamps, and the keys that choose one.

use std::ops::RangeInclusive;

use map_format::Hash;
use struct_model::{
    Form, Structure,
    generate::{self, Generator},
};

use super::node::{Node, Result, Table};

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

/// The variants that a structure asks of a generator.
pub(super) struct Order<'a> {
    pub(super) generator: Box<dyn Generator>,
    /// One for each variant, as in [`Generator::pool`].
    pub(super) hashes: Vec<Hash>,
    /// The keys to blame for a wrong size, and for too many voxels.
    pub(super) size: Node<'a>,
    pub(super) variants: Node<'a>,
}

impl<'a> Order<'a> {
    /// Reads the keys of a structure, unless it has no `generator`. `hash` is the structure's.
    pub(super) fn read(table: &Table<'a>, hash: Hash) -> Result<Option<Self>> {
        let Some(node) = table.node("generator") else { return Ok(None) };
        let (size_key, make) = node.choice("generator", &GENERATORS)?;
        let other = if size_key == "height" { "width" } else { "height" };
        table.refuse(&[other], &format!("other generators: this one takes `{size_key}`"))?;
        let form = if table.get("smooth")? == Some(false) { Form::Blocky } else { Form::Smooth };
        let generator = make(table.get(size_key)?, form);
        let most = Structure::MAX_VARIANTS as u32;
        let in_range = |count| match (1..=most).contains(&count) {
            true => Ok(count),
            false => Err(format!("{count} is out of range; use 1 to {most}")),
        };
        let count = table.node("variants").map_or(Ok(DEFAULT_VARIANTS), |n| n.checked(in_range))?;
        let blamed = |key| table.node(key).unwrap_or_else(|| node.clone());
        Ok(Some(Self {
            generator,
            hashes: (0..count).map(|index| hash.with(index)).collect(),
            size: blamed(size_key),
            variants: blamed("variants"),
        }))
    }
}
