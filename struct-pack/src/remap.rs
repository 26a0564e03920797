//! The caller's rules for materials, which reach both the templates and the block rules.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{BlockState, Materials};
use struct_model::{
    Voxel,
    import::{Block, ImportOptions, MaterialRule, Selector},
};

use crate::{Reading, blocks, template::Template};

/// The import's rules that come before the caller's.
const OWN_RULES: usize = 1;

/// How one structure's blocks are imported, and what has been met so far.
pub(crate) struct Remap {
    options: ImportOptions,
    /// In the full reading, templates are imported with these, and renamed after their chains.
    before_chain: Option<ImportOptions>,
    blocks: BTreeSet<String>,
    /// The answers of [`Remap::after_chain`]. Templates share most of their states.
    after_chain: BTreeMap<BlockState, Option<Block>>,
    /// The positions of the rules of `options` that have decided something.
    matched: BTreeSet<usize>,
}

impl Remap {
    pub(crate) fn new(rules: &[MaterialRule], reading: Reading) -> Self {
        let structure_blocks = Selector::Name("minecraft:structure_block".into());
        let options = ImportOptions::new()
            .with_trim(false)
            .with_states(true)
            .with_namespace(true)
            .with_block_data(true)
            .with_final_states(true)
            .with_rule(MaterialRule::skip(structure_blocks));
        let with =
            |rules: Vec<_>| rules.into_iter().fold(options.clone(), ImportOptions::with_rule);
        let airs = blocks::STAND_INS.into_iter().filter(|name| blocks::is_air(name));
        let airs = airs.map(|name| MaterialRule::new(Selector::Name(name.into())));
        let early = || rules.iter().cloned().chain(airs).map(before_chain).collect();
        Self {
            options: with(rules.to_vec()),
            before_chain: (reading == Reading::Full).then(|| with(early())),
            blocks: BTreeSet::new(),
            after_chain: BTreeMap::new(),
            matched: BTreeSet::new(),
        }
    }

    /// The options with which templates are imported.
    pub(crate) fn options(&self) -> &ImportOptions {
        self.before_chain.as_ref().unwrap_or(&self.options)
    }

    /// Records a template's blocks, and the rules that decided something in it. The full reading records
    /// only what becomes a marker here, and the rest as it leaves the chain.
    pub(crate) fn note(&mut self, template: &Template) {
        let (rules, is_basic) = (self.options.rules(), self.before_chain.is_none());
        if !is_basic && !rules.iter().any(MaterialRule::makes_markers) {
            return;
        }
        let is_done =
            |rule: usize| is_basic || rules.get(rule).is_some_and(MaterialRule::makes_markers);
        let is_marked = |name: &str| {
            let rule = Block::new(&blocks::of_material(name)).remapped(&self.options);
            rule.is_some_and(|(rule, _)| is_done(rule))
        };
        self.blocks
            .extend(template.blocks.iter().filter(|name| is_basic || is_marked(name)).cloned());
        self.matched.extend(template.rules.iter().filter(|&&rule| is_done(rule)));
    }

    /// What a block rule gives in place of `block`.
    pub(crate) fn output(&mut self, block: Block) -> Block {
        if is_matter(&block) {
            self.blocks.insert(block.state().to_string());
        }
        let Some((rule, new)) = block.remapped(&self.options) else { return block };
        self.matched.insert(rule);
        new
    }

    /// Records a state that a chain has met. It gives what that becomes at the chain's end, if it changes.
    pub(crate) fn after_chain(&mut self, state: &BlockState) -> Option<&Block> {
        if !self.after_chain.contains_key(state) {
            let block = Block::new(state);
            let new = self.output(block.clone());
            let changes = new != block || blocks::STAND_INS.contains(&state.name());
            self.after_chain.insert(state.clone(), changes.then_some(new));
        }
        self.after_chain[state].as_ref()
    }

    /// The material that a block, or a state of it, has become in the templates, if a rule selects it.
    pub(crate) fn new_name(&self, state: &str) -> Option<String> {
        let (_, new) = Block::new(&state.parse().ok()?).remapped(&self.options)?;
        let name = if state.contains('[') { new.state().as_str() } else { new.state().name() };
        is_matter(&new).then(|| name.to_owned())
    }

    /// The block states that were met, and the positions of the caller's rules that decided nothing.
    pub(crate) fn finish(self) -> (Vec<String>, Vec<usize>) {
        let given = OWN_RULES..self.options.rules().len();
        let unmatched = given.filter(|rule| !self.matched.contains(rule));
        (self.blocks.iter().cloned().collect(), unmatched.map(|rule| rule - OWN_RULES).collect())
    }
}

/// A rule as it applies before the chain: only one that makes markers does anything yet. The others still
/// keep later rules from their blocks.
fn before_chain(rule: MaterialRule) -> MaterialRule {
    let idle = MaterialRule::new(rule.selector().clone());
    match rule.selector() {
        _ if rule.makes_markers() => rule,
        Selector::Name(name) if blocks::STAND_INS.contains(&&**name) => {
            idle.with_name(name).with_liquid(true)
        }
        _ => idle,
    }
}

fn is_matter(block: &Block) -> bool {
    matches!(block.voxel(&mut Materials::new()), Ok(Some(voxel)) if voxel != Voxel::AIR)
}
