//! The caller's rules for materials, which reach both the templates and the block rules.

use std::collections::BTreeSet;

use map_format::Materials;
use struct_model::{
    Voxel,
    import::{Block, ImportOptions, MaterialRule, Selector},
};

/// The import's rules that come before the caller's.
const OWN_RULES: usize = 1;

/// How one structure's blocks are imported, and what has been met so far.
pub(crate) struct Remap {
    options: ImportOptions,
    blocks: BTreeSet<String>,
    /// The positions of the rules of `options` that have decided something.
    matched: BTreeSet<usize>,
}

impl Remap {
    pub(crate) fn new(rules: &[MaterialRule]) -> Self {
        let structure_blocks = Selector::Name("minecraft:structure_block".into());
        let options = ImportOptions::new()
            .with_trim(false)
            .with_states(true)
            .with_namespace(true)
            .with_block_data(true)
            .with_final_states(true)
            .with_rule(MaterialRule::skip(structure_blocks));
        let options = rules.iter().cloned().fold(options, ImportOptions::with_rule);
        Self { options, blocks: BTreeSet::new(), matched: BTreeSet::new() }
    }

    pub(crate) fn options(&self) -> &ImportOptions {
        &self.options
    }

    /// Records a template's blocks, and the rules that decided something in it.
    pub(crate) fn note<'a>(
        &mut self,
        blocks: impl Iterator<Item = &'a String>,
        rules: impl Iterator<Item = usize>,
    ) {
        self.blocks.extend(blocks.cloned());
        self.matched.extend(rules);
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

fn is_matter(block: &Block) -> bool {
    matches!(block.voxel(&mut Materials::new()), Ok(Some(voxel)) if voxel != Voxel::AIR)
}
