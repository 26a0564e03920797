//! Where a biome lies, and what covers its rock.

use crate::{FormulaError, Problem, error::biome_key};

pub(crate) const MAX_LAYERS: usize = 8;
const MAX_BIOMES: usize = 128;
const MAX_DEPTH: u32 = 64;
/// The biome of the columns that no rule takes.
const UNCLAIMED: &str = "none";

/// A biome of a [`Formula`](crate::Formula) terrain. A column belongs to the first whose condition holds.
#[derive(Clone, Debug)]
pub struct BiomeRule {
    pub(crate) name: String,
    pub(crate) condition: Option<String>,
    pub(crate) cover: Vec<(String, u32)>,
}

impl BiomeRule {
    /// A biome that takes every column that is left, with one voxel of `grass` over three of `dirt`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), condition: None, cover: Vec::new() }
            .with_cover([("grass", 1), ("dirt", 3)])
    }

    /// Sets its condition, which may read fields, images, `height`, `slope` and `river`.
    #[must_use]
    pub fn with_where(self, condition: impl Into<String>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// Sets the layers over the rock, from the top down: each a material, and its depth in voxels.
    /// There can be 8, of 64 voxels in all.
    #[must_use]
    pub fn with_cover<S: Into<String>>(self, layers: impl IntoIterator<Item = (S, u32)>) -> Self {
        Self {
            cover: layers.into_iter().map(|(name, depth)| (name.into(), depth)).collect(),
            ..self
        }
    }

    /// Leaves its rock bare.
    #[must_use]
    pub fn bare(self) -> Self {
        Self { cover: Vec::new(), ..self }
    }
}

/// Checks the rules, and ends them with one that has no condition. No rules at all give the defaults.
pub(crate) fn complete(rules: &[BiomeRule], sea: i32) -> Result<Vec<BiomeRule>, FormulaError> {
    if rules.is_empty() {
        let sandy = |name, condition: String| {
            BiomeRule::new(name).with_where(condition).with_cover([("sand", 3)])
        };
        return Ok(vec![
            sandy("ocean", format!("height < {sea}")),
            BiomeRule::new("mountains").with_where("slope > 1.5").bare(),
            sandy("beach", format!("height < {} || river < 1.5", sea + 2)),
            BiomeRule::new("plains"),
        ]);
    }
    for (index, rule) in rules.iter().enumerate() {
        let fault = |name| move |problem: Problem| problem.at(&biome_key(index, name));
        Problem::within(index + 1, MAX_BIOMES, "biomes", "merge some").map_err(fault("name"))?;
        if rules[..index].iter().any(|earlier| earlier.name == rule.name) {
            let why =
                "an earlier biome has this name; join their conditions with `||`, or rename one";
            return Err(fault("name")(Problem::misuse(why)));
        } else if rule.condition.is_none() && index + 1 < rules.len() {
            let why = "without this key the biome leaves nothing to those after it; add it, or move the biome last";
            return Err(fault("where")(Problem::misuse(why)));
        }
        Problem::within(rule.cover.len(), MAX_LAYERS, "layers", "merge some")
            .map_err(fault("cover"))?;
        for (material, depth) in &rule.cover {
            check_solid(material).map_err(fault("cover"))?;
            Problem::in_range("a layer's depth", *depth, [1, MAX_DEPTH]).map_err(fault("cover"))?;
        }
        let depth: u32 = rule.cover.iter().map(|layer| layer.1).sum();
        Problem::in_range("the depth of all layers", depth, [0, MAX_DEPTH])
            .map_err(fault("cover"))?;
    }
    let is_open = rules.last().is_some_and(|last| last.condition.is_some());
    Ok(rules.iter().cloned().chain(is_open.then(|| BiomeRule::new(UNCLAIMED).bare())).collect())
}

pub(crate) fn check_solid(material: &str) -> Result<(), Problem> {
    match material {
        "air" | "water" | "" => {
            Err(Problem::misuse(format!("`{material}` is not a solid; name another material")))
        }
        _ => Ok(()),
    }
}
