//! Works a chain out for the block states of one template.
//!
//! The states that can reach each step are followed from the template's own. Each rule then names exactly
//! those that it takes, and what each becomes. The caller's rules for materials come last, so the pack's
//! rules see the pack's own names.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{BlockState, Chance, Materials};
use struct_assemble::{BlockRule, Blocks, MarkerChange, Processor};
use struct_model::{ModelError, Voxel, import::Block};

use super::{Chain, Input, Output, Rule, Step};
use crate::{
    Limit, PackError, blocks, game, processor::chance, reader::Reader, template::Template,
};

/// Block states, by their positions in [`Flow::states`].
type States = BTreeSet<usize>;

#[derive(Default)]
struct Flow {
    /// Each state as it is written, and in full.
    states: Vec<(BlockState, BlockState)>,
    positions: BTreeMap<BlockState, usize>,
    /// The names of the blocks that may have a marker.
    marked: BTreeSet<String>,
}

/// A rule for some states that all come to the same.
struct Case<'a> {
    rule: &'a Rule,
    inputs: Vec<usize>,
    outcome: Outcome,
    marker: Option<MarkerChange>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Dropped,
    Becomes(usize),
    Stays,
}

impl Reader<'_> {
    /// The processors of one template in an element. `place` names it in an error.
    pub(crate) fn fitted(
        &mut self,
        chain: &Chain,
        template: &Template,
        is_legacy: bool,
        place: &str,
    ) -> Result<Vec<Processor>, PackError> {
        let update = Step::new([Rule::new(Input::Any, Output::Update(template.version))]);
        let no_air = Step::new([Rule::new(Input::among(["minecraft:air"]), Output::Drop)]);
        let steps = [&update].into_iter().chain(&chain.steps).chain(is_legacy.then_some(&no_air));
        let steps: Vec<_> = steps.collect();

        let mut flow = Flow::default();
        let mut arriving = vec![States::new(); steps.len() + 1];
        for stamp in &template.stamps {
            let rows = stamp.materials().iter();
            arriving[0].extend(rows.map(|row| flow.enter(blocks::of_material(row.name()))));
            flow.marked.extend(stamp.markers().iter().map(|marker| marker.name().to_owned()));
        }
        // Any other state that the template starts with was made by a rule of the caller's, and is final.
        let is_own = |name: &str| {
            blocks::is_air(name)
                || template.blocks.binary_search_by(|own| (**own).cmp(name)).is_ok()
        };
        let made = arriving[0].iter().filter(|&&state| !is_own(flow.states[state].0.as_str()));
        let made: States = made.copied().collect();

        let mut cases = Vec::new();
        for (index, step) in steps.iter().enumerate() {
            // The composer keeps a row for each state at each step.
            let bytes = 24 * flow.states.len() + step.rules.len() * arriving[index].len();
            self.memory.spend(bytes, place)?;
            let own = flow.run(step, &mut arriving[index..]);
            self.memory.spend(own.iter().map(|case| 256 + 96 * case.inputs.len()).sum(), place)?;
            cases.push(own);
        }
        // A rule of the caller's for a block that the chain always replaces is no mistake.
        let met: States = arriving[1..].iter().flatten().copied().collect();
        for &state in met.difference(&made) {
            self.remap.after_chain(&flow.states[state].0);
        }

        let too_many = |_| PackError::TooLarge { place: place.to_owned(), limit: Limit::Memory };
        let mut processors = Vec::new();
        for (index, own) in cases.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            // Steps that do nothing to this template are left out, so jumps get shorter.
            let jump = |case: &Case| {
                cases[index + 1..][..case.rule.jump].iter().filter(|own| !own.is_empty()).count()
            };
            let mut materials = Materials::new();
            let rules = own.iter().map(|case| {
                Ok(flow.block_rule(case, &arriving[index], &mut materials)?.with_jump(jump(case)))
            });
            let rules = rules.collect::<Result<Vec<_>, ModelError>>().map_err(too_many)?;
            let limit = steps[index].limit.map(|[low, high]| low..=high.max(low));
            processors.push(
                limit.into_iter().fold(Processor::new(materials, rules), Processor::with_limit),
            );
        }
        let last = arriving[steps.len()].difference(&made).map(|&state| &flow.states[state].0);
        processors.extend(self.finishing(last).map_err(too_many)?);
        Ok(processors)
    }

    /// The processor that applies the caller's rules to what a chain leaves, and makes all air one.
    fn finishing<'s>(
        &mut self,
        states: impl Iterator<Item = &'s BlockState>,
    ) -> Result<Option<Processor>, ModelError> {
        let (mut materials, mut rules) = (Materials::new(), Vec::new());
        for state in states {
            if let Some(new) = self.remap.after_chain(state) {
                let input = Blocks::exactly([blocks::material(state)]);
                rules.push(match new.voxel(&mut materials)? {
                    Some(voxel) => BlockRule::replace(input, voxel),
                    None => BlockRule::skip(input),
                });
            }
        }
        Ok((!rules.is_empty()).then(|| Processor::new(materials, rules)))
    }
}

impl Flow {
    fn enter(&mut self, state: BlockState) -> usize {
        *self.positions.entry(state).or_insert_with_key(|state| {
            self.states.push((state.clone(), game::in_full(state)));
            self.states.len() - 1
        })
    }

    /// Passes the states of `arriving[0]` through a step, and adds what it leaves to the later sets.
    fn run<'a>(&mut self, step: &'a Step, arriving: &mut [States]) -> Vec<Case<'a>> {
        let (mut undecided, mut cases) = (arriving[0].clone(), Vec::new());
        for rule in step.rules.iter().filter(|rule| chance(rule.probability) != Chance::NEVER) {
            let is_certain = rule.probability >= 1.0
                && rule.existing == Blocks::ANY
                && rule.falloff.is_none()
                && step.limit.is_none();
            let taken = undecided.iter().filter(|&&state| rule.input.takes(&self.states[state].1));
            let mut groups = BTreeMap::new();
            for state in Vec::from_iter(taken.copied()) {
                let outcome = self.outcome(rule, state);
                let new = match outcome {
                    Outcome::Dropped => None,
                    Outcome::Becomes(new) => Some(new),
                    Outcome::Stays => Some(state),
                };
                arriving[1 + rule.jump].extend(new);
                let marker = self.marker_change(rule, state, new);
                let case = Case { rule, inputs: Vec::new(), outcome, marker: marker.clone() };
                // A marker is named after its block, so states that change one share no case.
                groups.entry((outcome, marker.map(|_| state))).or_insert(case).inputs.push(state);
                if is_certain {
                    undecided.remove(&state);
                }
            }
            cases.extend(groups.into_values());
        }
        arriving[1].extend(undecided);
        let is_idle = |case: &mut Case| {
            case.outcome == Outcome::Stays && case.rule.jump == 0 && case.marker.is_none()
        };
        while cases.pop_if(is_idle).is_some() {}
        cases
    }

    fn outcome(&mut self, rule: &Rule, state: usize) -> Outcome {
        let old = &self.states[state].0;
        let new = match &rule.output {
            Output::Keep => return Outcome::Stays,
            Output::Drop => return Outcome::Dropped,
            Output::Put(new) => Block::new(new).state().clone(),
            Output::Swap(new) => Block::new(&game::with_properties_of(new, old)).state().clone(),
            Output::Update(version) => game::updated(old, *version),
        };
        if new == *old { Outcome::Stays } else { Outcome::Becomes(self.enter(new)) }
    }

    /// What becomes of the marker of a block that goes from `old` to `new`, or is dropped.
    fn marker_change(
        &mut self,
        rule: &Rule,
        old: usize,
        new: Option<usize>,
    ) -> Option<MarkerChange> {
        let has_data = rule.data.clears || !rule.data.adds.is_empty();
        let (is_same, old) = (new == Some(old), self.states[old].0.name());
        let removed = self.marked.contains(old).then_some(MarkerChange::Remove);
        let Some(new) = new.map(|new| &self.states[new].0) else { return removed };
        if is_same && !has_data {
            return None;
        }
        let block = Block::new(new);
        let creates = block.is_notable() || !rule.data.adds.is_empty();
        // A banner of another colour keeps its patterns, but stone holds no data.
        let is_alike = old.rsplit([':', '_']).next() == new.name().rsplit([':', '_']).next();
        if blocks::is_air(new.name()) || !(creates || is_alike && removed.is_some()) {
            return removed;
        }
        self.marked.insert(new.name().to_owned());
        Some(MarkerChange::Set {
            name: new.name().to_owned(),
            facing: block.facing(),
            creates,
            clears: rule.data.clears,
            data: rule.data.adds.clone(),
        })
    }

    /// `all` are the states that reach the case's step.
    fn block_rule(
        &self,
        case: &Case,
        all: &States,
        materials: &mut Materials,
    ) -> Result<BlockRule, ModelError> {
        let names = case.inputs.iter().map(|&state| blocks::material(&self.states[state].0));
        let takes_all = case.inputs.len() == all.len() && matches!(case.rule.input, Input::Any);
        let input = if takes_all { Blocks::ANY } else { Blocks::exactly(names) };
        let rule = match case.outcome {
            Outcome::Dropped => BlockRule::skip(input),
            Outcome::Stays => BlockRule::keep(input),
            Outcome::Becomes(new) => {
                BlockRule::replace(input, stand_in(&self.states[new].0, materials)?)
            }
        };
        let Rule { existing, probability, per_piece, falloff, .. } = case.rule;
        Ok((rule.with_existing(existing.clone()).with_chance(chance(*probability)))
            .with_one_draw(*per_piece)
            .with_falloff(*falloff)
            .with_marker_change(case.marker.clone()))
    }
}

/// The voxel that stands for a state until the chain ends.
fn stand_in(state: &BlockState, materials: &mut Materials) -> Result<Voxel, ModelError> {
    if blocks::STAND_INS.contains(&state.name()) {
        return Ok(Voxel::liquid(materials.intern(state.as_str(), [0; 3])?));
    }
    Ok(Block::new(state).voxel(materials)?.unwrap_or(Voxel::AIR))
}
