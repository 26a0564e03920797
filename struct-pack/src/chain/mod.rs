//! The processors of an element, as [`Reading::Full`](crate::Reading::Full) follows them.
//!
//! Every kind of processor is read into one form: a list of steps, each a list of rules. The first rule
//! that passes decides a block, and may jump over some steps, which is how conditions and choices are
//! made. `vanilla` and `library` read that form. `fit` then works it out for the blocks of one template,
//! so that the composer compares no properties and knows no tags.

mod fit;
mod library;
mod vanilla;

use std::{collections::BTreeSet, sync::Arc};

use map_format::BlockState;
use struct_assemble::{Blocks, Falloff};
use struct_model::MarkerData;

use crate::game;

/// An element's steps, and the offset of its `gravity` if it has one.
#[derive(Default)]
pub(crate) struct Chain {
    steps: Vec<Step>,
    pub(crate) gravity: Option<i32>,
}

#[derive(Clone)]
struct Step {
    rules: Vec<Rule>,
    /// The least and the most blocks of a piece that it changes.
    limit: Option<[u32; 2]>,
}

#[derive(Clone)]
struct Rule {
    input: Input,
    /// The test of the world at the block's place.
    existing: Blocks,
    probability: f64,
    /// Whether one draw serves the whole piece.
    per_piece: bool,
    falloff: Option<Falloff>,
    output: Output,
    data: DataChange,
    /// The steps that a block skips after this rule.
    jump: usize,
}

/// The test of a template's block.
#[derive(Clone)]
enum Input {
    Any,
    /// One of these blocks, with at least these properties.
    Among(Arc<BTreeSet<String>>, Vec<(String, String)>),
    /// This state, [in full](game::in_full).
    State(BlockState),
}

#[derive(Clone)]
enum Output {
    Keep,
    Drop,
    Put(BlockState),
    /// This block, with the properties of the one that it replaces.
    Swap(BlockState),
    /// The block as the game updates one of this `DataVersion`.
    Update(Option<u32>),
}

/// What a rule does to a block's data, such as a chest's loot.
#[derive(Clone, Default)]
struct DataChange {
    clears: bool,
    adds: MarkerData,
}

impl Rule {
    fn new(input: Input, output: Output) -> Self {
        let (existing, data) = (Blocks::ANY, DataChange::default());
        Self {
            input,
            existing,
            probability: 1.0,
            per_piece: false,
            falloff: None,
            output,
            data,
            jump: 0,
        }
    }

    /// A rule that takes every block past some steps.
    fn jump(steps: usize) -> Self {
        Self { jump: steps, ..Self::new(Input::Any, Output::Keep) }
    }

    /// Rules of which the first that passes is a draw by these weights. Some one always passes.
    fn one_of(choices: Vec<(f64, Self)>) -> Vec<Self> {
        let mut rest = 0.0;
        let from_the_last = choices.into_iter().rev().filter(|(weight, _)| *weight > 0.0);
        let mut rules = Vec::from_iter(from_the_last.map(|(weight, rule)| {
            rest += weight;
            Self { probability: weight / rest, ..rule }
        }));
        rules.reverse();
        rules
    }
}

impl Step {
    fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self { rules: rules.into_iter().collect(), limit: None }
    }
}

impl Input {
    fn among<'a>(blocks: impl IntoIterator<Item = &'a str>) -> Self {
        let known = blocks.into_iter().map(|block| game::known_as(block).to_owned());
        Self::Among(Arc::new(known.collect()), Vec::new())
    }

    /// `state` is in full.
    fn takes(&self, state: &BlockState) -> bool {
        match self {
            Self::Any => true,
            Self::Among(blocks, properties) => {
                blocks.contains(state.name())
                    && properties.iter().all(|(key, value)| state.property(key) == Some(value))
            }
            // The defaults of a mod's block are unknown, so what either side leaves out counts as equal.
            Self::State(own) => {
                let agrees = |(key, value)| state.property(key).is_none_or(|other| other == value);
                own.name() == state.name() && own.properties().all(agrees)
            }
        }
    }
}
