//! Processor lists as the basic reading takes them, and the parts that the full one shares.

use std::collections::BTreeSet;

use map_format::{Chance, Materials};
use serde_json::Value;
use struct_assemble::{BlockRule, Blocks, Processor};

use crate::{PackError, Reading, blocks, files::Kind, game, id::Id, json::Lenient, reader::Reader};

/// A list's processors, and the offset of its `gravity` if it has one.
pub(crate) type BasicChain = (Vec<Processor>, Option<i32>);

/// The farthest that `gravity` may set a template above or below the ground.
const MAX_GRAVITY: i32 = 512;

impl Reader<'_> {
    /// Reads an element's `processors`: an id, an object that holds a list, or a bare list.
    pub(crate) fn basic_chain(&mut self, json: &Value) -> Result<BasicChain, PackError> {
        match json.id() {
            None => self.chain(json),
            Some(id) if id.is_empty() => Ok(BasicChain::default()),
            Some(id) => {
                let list = self.json(Kind::Processors, &id, "blocks stay as they were built")?;
                self.chain(&list.unwrap_or_default())
            }
        }
    }

    fn chain(&mut self, json: &Value) -> Result<BasicChain, PackError> {
        let mut chain = BasicChain::default();
        for json in json.get("processors").unwrap_or(json).items() {
            if json["processor_type"].id().is_some_and(|kind| kind.vanilla() == Some("gravity")) {
                chain.1 = Some(gravity(json));
            } else {
                chain.0.extend(self.processor(json)?);
            }
        }
        Ok(chain)
    }

    fn processor(&mut self, json: &Value) -> Result<Option<Processor>, PackError> {
        let kind = json["processor_type"].id().unwrap_or_else(|| Id::new("untyped"));
        self.memory.spend(1024, &kind)?;
        let (mut materials, mut rules) = (Materials::new(), Vec::new());
        match kind.vanilla() {
            Some("rule") => {
                for rule in json["rules"].items() {
                    rules.extend(self.rule(rule, &mut materials)?);
                }
            }
            Some("block_rot") => {
                let rottable =
                    json.get("rottable_blocks").map(|list| self.tagged(list)).transpose()?;
                let rot = chance(1.0 - json["integrity"].number().unwrap_or(1.0));
                rules.push(BlockRule::skip(rottable.unwrap_or(Blocks::ANY)).with_chance(rot));
            }
            Some("block_ignore") => {
                let blocks: Vec<_> =
                    json["blocks"].items().iter().filter_map(blocks::state).collect();
                rules.push(BlockRule::skip(
                    self.named(blocks.iter().map(|block| block.state().name()))?,
                ));
            }
            Some("protected_blocks") => {
                rules.extend(
                    self.protected(json)?
                        .map(|own| BlockRule::skip(Blocks::ANY).with_existing(own)),
                );
            }
            Some("capped") => {
                let Some([low, high]) = span(&json["limit"]) else {
                    self.warnings.unknown("`limit` of the processor", kind, "it changes nothing");
                    return Ok(None);
                };
                return Ok(self
                    .processor(&json["delegate"])?
                    .map(|inner| inner.with_limit(low..=high.max(low))));
            }
            Some("nop" | "jigsaw_replacement") => {}
            _ => self.warnings.unknown("processor", kind, "it changes nothing"),
        }
        Ok((!rules.is_empty()).then(|| Processor::new(materials, rules)))
    }

    /// The blocks of the world that a `protected_blocks` spares.
    pub(crate) fn protected(&mut self, json: &Value) -> Result<Option<Blocks>, PackError> {
        // The usual tag holds bedrock, spawners and the like, which no terrain here has.
        let is_usual =
            json["value"].name().is_some_and(|tag| tag.ends_with("features_cannot_replace"));
        (!is_usual).then(|| self.tagged(&json["value"])).transpose()
    }

    /// A rule, unless some part of it is not understood.
    fn rule(
        &mut self,
        json: &Value,
        materials: &mut Materials,
    ) -> Result<Option<BlockRule>, PackError> {
        let position = json["position_predicate"]["predicate_type"].id();
        if let Some(kind) = position.filter(|kind| kind.vanilla() != Some("always_true")) {
            self.warnings.unknown("predicate", kind, "its rules are left out");
            return Ok(None);
        }
        let tests = (
            self.predicate(&json["input_predicate"])?,
            self.predicate(&json["location_predicate"])?,
        );
        let (Some((input, first)), Some((location, second))) = tests else { return Ok(None) };
        let output = blocks::state(&json["output_state"]).map(|block| self.remap.output(block));
        if let Some(state) = output.as_ref().map(|block| block.state().as_str()) {
            self.memory.spend(512 + 3 * state.len(), "a processor list")?;
        }
        let rule = match output.map(|block| block.voxel(materials)) {
            Some(Ok(Some(voxel))) => BlockRule::replace(input, voxel),
            Some(Ok(None)) => BlockRule::skip(input),
            _ => {
                self.warnings.unknown(
                    "`output_state`",
                    &json["output_state"],
                    "its rules are left out",
                );
                return Ok(None);
            }
        };
        Ok(Some(rule.with_existing(location).with_chance(chance(first * second))))
    }

    /// The blocks that a predicate takes, and the probability that it does.
    pub(crate) fn predicate(&mut self, json: &Value) -> Result<Option<(Blocks, f64)>, PackError> {
        let kind = json["predicate_type"].id().unwrap_or_else(|| Id::new("always_true"));
        let plain = kind.vanilla().map(|name| name.trim_start_matches("random_"));
        let blocks = match (
            plain,
            json["block"].id(),
            blocks::state(&json["block_state"]),
            json["tag"].name(),
        ) {
            (Some("always_true"), ..) => Blocks::ANY,
            (Some("block_match"), Some(block), ..) => self.named([block.as_str()])?,
            (Some("blockstate_match"), _, Some(block), _) => {
                let in_full = (self.reading == Reading::Full).then(|| game::in_full(block.state()));
                self.named([block.state()].into_iter().chain(&in_full).map(|state| state.as_str()))?
            }
            (Some("tag_match"), .., Some(tag)) => {
                self.tagged(&format!("#{}", tag.trim_start_matches('#')).into())?
            }
            _ => {
                self.warnings.unknown("predicate", kind, "its rules are left out");
                return Ok(None);
            }
        };
        let is_random = kind.vanilla() != plain;
        let probability = json["probability"].number().filter(|_| is_random);
        Ok(Some((blocks, probability.unwrap_or(1.0).clamp(0.0, 1.0))))
    }

    /// The materials of an id, a `#tag` or a list of those.
    pub(crate) fn tagged(&mut self, list: &Value) -> Result<Blocks, PackError> {
        let blocks = self.blocks_of(list)?;
        self.named(blocks.iter().map(Id::as_str))
    }

    /// The blocks of an id, a `#tag` or a list of those.
    pub(crate) fn blocks_of(&mut self, list: &Value) -> Result<BTreeSet<Id>, PackError> {
        let mut members = self.members(Kind::BlockTag, list)?;
        for tag in &members.absent {
            let basic = blocks::vanilla_tag(tag).map(Vec::from_iter);
            let full = || game::tag(tag).filter(|_| self.reading == Reading::Full);
            match full().map(Vec::from_iter).or(basic) {
                Some(known) => {
                    self.memory.spend(
                        if self.reading == Reading::Full { 64 * known.len() } else { 0 },
                        tag,
                    )?;
                    members.ids.extend(known);
                }
                None if self.files.find(Kind::BlockTag, tag).is_some() => {}
                None => self.warnings.missing("block tag", tag, "it matches nothing"),
            }
        }
        Ok(members.ids)
    }

    fn named<'b>(
        &mut self,
        states: impl IntoIterator<Item = &'b str>,
    ) -> Result<Blocks, PackError> {
        let mut names = Vec::new();
        for state in states {
            // Earlier pieces have written an old block under its new name.
            let state = if self.reading == Reading::Full { game::new_name(state) } else { state };
            names.extend(
                blocks::materials(state).map(String::from).chain(self.remap.new_name(state)),
            );
        }
        self.memory.spend(names.iter().map(|name| 48 + name.len()).sum(), "a processor list")?;
        Ok(Blocks::named(names))
    }
}

/// The offset of a `gravity` processor.
pub(crate) fn gravity(json: &Value) -> i32 {
    json["offset"].int().unwrap_or(0).clamp(-MAX_GRAVITY, MAX_GRAVITY)
}

pub(crate) fn chance(probability: f64) -> Chance {
    Chance::new(probability.clamp(0.0, 1.0)).expect("it lies from 0 to 1")
}

/// The least and the most that an int provider gives. Before 1.20.5 its keys lay under `value`.
pub(crate) fn span(provider: &Value) -> Option<[u32; 2]> {
    let number = |value: &Value| Some(value.int()?.max(0) as u32);
    let ends = || Some([number(&provider["min_inclusive"])?, number(&provider["max_inclusive"])?]);
    number(provider).map(|n| [n, n]).or_else(ends).or_else(|| span(provider.get("value")?))
}
