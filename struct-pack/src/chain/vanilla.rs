//! Reads processor lists, and the game's own processors.

use map_format::BlockState;
use serde_json::Value;
use struct_assemble::{Blocks, Falloff};
use struct_model::{MarkerData, MarkerValue};

use super::{Chain, DataChange, Input, Output, Rule, Step};
use crate::{
    Limit, PackError, blocks,
    files::Kind,
    game,
    id::Id,
    json::Lenient,
    processor::{chance, gravity, span},
    reader::Reader,
};

/// The reading of one element's chain.
pub(super) struct Lists<'a, 'b> {
    pub(super) reader: &'a mut Reader<'b>,
    /// The lists that are being read, each named by the one before it.
    open: Vec<Id>,
    /// The processors, conditions and state providers so far, and how deep the present one lies.
    parts: usize,
    depth: usize,
    gravity: Option<i32>,
}

impl Reader<'_> {
    /// Reads an element's `processors`.
    pub(crate) fn full_chain(&mut self, json: &Value) -> Result<Chain, PackError> {
        let mut lists = Lists { reader: self, open: Vec::new(), parts: 0, depth: 0, gravity: None };
        Ok(Chain { steps: lists.list(json)?, gravity: lists.gravity })
    }
}

impl Lists<'_, '_> {
    /// Reads a part that may hold others. Lists can name each other, so small files could say very much.
    pub(super) fn part(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Vec<Step>, PackError>,
    ) -> Result<Vec<Step>, PackError> {
        let place = self.open.first().map_or("a processor list", Id::as_str);
        (self.parts, self.depth) = (self.parts + 1, self.depth + 1);
        Limit::Processors.check(self.parts, place)?;
        Limit::Nesting.check(self.depth, place)?;
        self.reader.memory.spend(1024, place)?;
        let steps = read(self);
        self.depth -= 1;
        steps
    }

    /// Reads an id, an object that holds a list, a bare list, or one processor.
    pub(super) fn list(&mut self, json: &Value) -> Result<Vec<Step>, PackError> {
        match json.id() {
            Some(id) => self.part(|lists| lists.named_list(&id)),
            None => self.processors(json),
        }
    }

    fn named_list(&mut self, id: &Id) -> Result<Vec<Step>, PackError> {
        if id.is_empty() {
            return Ok(Vec::new());
        }
        if self.open.contains(id) {
            self.reader.warnings.damaged(
                "processor list",
                id,
                "a list leads back to it, which adds nothing",
            );
            return Ok(Vec::new());
        }
        let list = self.reader.json(Kind::Processors, id, "blocks stay as they were built")?;
        self.open.push(id.clone());
        let steps = self.processors(&list.unwrap_or_default());
        self.open.pop();
        steps
    }

    fn processors(&mut self, json: &Value) -> Result<Vec<Step>, PackError> {
        let mut steps = Vec::new();
        for json in json.get("processors").unwrap_or(json).items() {
            steps.extend(self.part(|lists| lists.processor(json))?);
        }
        Ok(steps)
    }

    fn processor(&mut self, json: &Value) -> Result<Vec<Step>, PackError> {
        let kind = json["processor_type"].id().unwrap_or_else(|| Id::new("untyped"));
        let drop = |input| Rule::new(input, Output::Drop);
        let rules = match kind.vanilla() {
            Some("rule") => {
                let rules =
                    json["rules"].items().iter().filter_map(|rule| self.rule(rule).transpose());
                rules.collect::<Result<_, _>>()?
            }
            Some("block_rot") => {
                let rottable =
                    json.get("rottable_blocks").map(|list| self.among(list)).transpose()?;
                let probability = 1.0 - json["integrity"].number().unwrap_or(1.0);
                vec![Rule { probability, ..drop(rottable.unwrap_or(Input::Any)) }]
            }
            Some("block_ignore") => {
                let states: Vec<_> = json["blocks"].items().iter().filter_map(state).collect();
                vec![drop(Input::among(states.iter().map(BlockState::name)))]
            }
            Some("protected_blocks") => {
                let protected = self.reader.protected(json)?;
                Vec::from_iter(protected.map(|existing| Rule { existing, ..drop(Input::Any) }))
            }
            Some("block_age") => {
                self.aging(json["mossiness"].number().unwrap_or(0.0).clamp(0.0, 1.0))?
            }
            Some("blackstone_replace") => blackened(),
            Some("capped") => return self.capped(json, &kind),
            Some("gravity") => {
                self.gravity = Some(gravity(json));
                Vec::new()
            }
            Some("nop" | "jigsaw_replacement") => Vec::new(),
            _ => return self.of_library(json, &kind),
        };
        Ok(Vec::from_iter((!rules.is_empty()).then(|| Step::new(rules))))
    }

    fn capped(&mut self, json: &Value, kind: &Id) -> Result<Vec<Step>, PackError> {
        let steps = self.list(&json["delegate"])?;
        let key = match span(&json["limit"]) {
            None => "`limit` of the processor",
            Some(_) if steps.len() > 1 => "`delegate` of the processor",
            limit => return Ok(steps.into_iter().map(|step| Step { limit, ..step }).collect()),
        };
        self.reader.warnings.unknown(key, kind, "it changes nothing");
        Ok(Vec::new())
    }

    /// The rules of `block_age`.
    fn aging(&mut self, moss: f64) -> Result<Vec<Rule>, PackError> {
        let block = |name: &str| BlockState::of_material(&format!("minecraft:{name}"));
        let (put, swap) = (|name| Output::Put(block(name)), |name| Output::Swap(block(name)));
        let lying_any_way = |name: &str, weight: f64| {
            let ways = ["north", "east", "south", "west"].map(|to| [(to, "top"), (to, "bottom")]);
            Vec::from_iter(ways.concat().into_iter().map(|(to, half)| {
                (weight / 8.0, Output::Put(block(&format!("{name}[facing={to},half={half}]"))))
            }))
        };
        // Half of the full blocks and of the stairs stay. The others each take one of two shapes.
        let (mossy, bare) = (moss / 4.0, (1.0 - moss) / 4.0);
        let full = [
            vec![(mossy, put("mossy_stone_bricks")), (bare, put("cracked_stone_bricks"))],
            lying_any_way("mossy_stone_brick_stairs", mossy),
            lying_any_way("stone_brick_stairs", bare),
        ];
        let stairs = vec![
            (mossy, swap("mossy_stone_brick_stairs")),
            (mossy, put("mossy_stone_brick_slab")),
            (bare, put("stone_slab")),
            (bare, put("stone_brick_slab")),
        ];
        let mut rules = Vec::new();
        for (blocks, outputs) in [
            (&["stone", "stone_bricks", "chiseled_stone_bricks"][..], full.concat()),
            (&["#stairs"], stairs),
            (&["#slabs"], vec![(moss, swap("mossy_stone_brick_slab"))]),
            (&["#walls"], vec![(moss, swap("mossy_stone_brick_wall"))]),
            (&["obsidian"], vec![(0.15, put("crying_obsidian"))]),
        ] {
            let input = self.among(&blocks.into())?;
            let stays = 1.0 - outputs.iter().map(|(weight, _)| weight).sum::<f64>();
            let choices = outputs.into_iter().chain([(stays, Output::Keep)]);
            let choices =
                choices.map(|(weight, output)| (weight, Rule::new(input.clone(), output)));
            rules.extend(Rule::one_of(choices.collect()));
        }
        Ok(rules)
    }

    /// A rule, unless some part of it is not understood.
    fn rule(&mut self, json: &Value) -> Result<Option<Rule>, PackError> {
        self.reader.memory.spend(512, "a processor list")?;
        let input = self.input(&json["input_predicate"])?;
        let location = self.reader.predicate(&json["location_predicate"])?;
        let falloff = self.falloff(&json["position_predicate"]);
        let (Some((input, first)), Some((existing, second)), Some(falloff)) =
            (input, location, falloff)
        else {
            return Ok(None);
        };
        let output = &json["output_state"];
        let Some(output) = state(output).map(Output::Put) else {
            self.reader.warnings.unknown("`output_state`", output, "its rules are left out");
            return Ok(None);
        };
        let (probability, data) = (first * second, self.data_change(json));
        Ok(Some(Rule { existing, probability, falloff, data, ..Rule::new(input, output) }))
    }

    /// The blocks of a template that a predicate takes, and the probability that it does.
    fn input(&mut self, json: &Value) -> Result<Option<(Input, f64)>, PackError> {
        // That reading judges the predicate's type and keys, and warns of them.
        let Some((blocks, probability)) = self.reader.predicate(json)? else { return Ok(None) };
        let kind = json["predicate_type"].name().unwrap_or_default();
        let input = match (json["tag"].name(), state(&json["block_state"])) {
            _ if blocks == Blocks::ANY => Input::Any,
            (Some(tag), _) if kind.contains("tag_") => {
                self.among(&format!("#{}", tag.trim_start_matches('#')).into())?
            }
            (_, Some(state)) if kind.contains("blockstate_") => Input::State(game::in_full(&state)),
            _ => self.among(&json["block"])?,
        };
        Ok(Some((input, probability)))
    }

    /// The blocks of an id, a `#tag` or a list of those.
    pub(super) fn among(&mut self, list: &Value) -> Result<Input, PackError> {
        Ok(Input::among(self.reader.blocks_of(list)?.iter().map(Id::as_str)))
    }

    /// How a position predicate's chance changes with distance, if it does. It is `None` for an unknown one.
    pub(super) fn falloff(&mut self, json: &Value) -> Option<Option<Falloff>> {
        let kind = json["predicate_type"].id().unwrap_or_else(|| Id::new("always_true"));
        let axes = match (kind.vanilla(), json["axis"].name().unwrap_or("y")) {
            (Some("always_true"), _) => return Some(None),
            (Some("linear_pos"), _) => [true; 3],
            (Some("axis_aligned_linear_pos"), axis) => {
                ["x", "y", "z"].map(|own| own.eq_ignore_ascii_case(axis))
            }
            _ => {
                self.reader.warnings.unknown("predicate", kind, "its rules are left out");
                return None;
            }
        };
        let end = |distance: &str, probability: &str| {
            (json[distance].int().unwrap_or(0), chance(json[probability].number().unwrap_or(0.0)))
        };
        let (near, far) = (end("min_dist", "min_chance"), end("max_dist", "max_chance"));
        Some(Some(Falloff { near, far, axes, from_piece: false }))
    }

    /// Reads the `block_entity_modifier` of a rule or a processor.
    pub(super) fn data_change(&mut self, owner: &Value) -> DataChange {
        let (json, mut change) = (&owner["block_entity_modifier"], DataChange::default());
        let kind = json["type"].id().unwrap_or_else(|| Id::new("passthrough"));
        match (kind.vanilla(), json["loot_table"].id(), value(&json["data"])) {
            (Some("passthrough"), ..) => {}
            (Some("clear"), ..) => change.clears = true,
            (Some("append_loot"), Some(table), _) => {
                change.adds = change.adds.with("LootTable", table.as_str());
            }
            (Some("append_static"), _, Some(MarkerValue::Map(data))) => change.adds = data,
            _ => self.reader.warnings.unknown(
                "block entity modifier",
                kind,
                "the block's data stays",
            ),
        }
        change
    }
}

/// The rules of `blackstone_replace`, which keep the way that stairs and slabs lie.
fn blackened() -> Vec<Rule> {
    const SWAPS: [(&str, &str); 14] = [
        ("cobblestone mossy_cobblestone", "blackstone"),
        ("cobblestone_stairs mossy_cobblestone_stairs", "blackstone_stairs"),
        ("cobblestone_slab mossy_cobblestone_slab", "blackstone_slab"),
        ("cobblestone_wall mossy_cobblestone_wall", "blackstone_wall"),
        ("stone", "polished_blackstone"),
        ("stone_stairs", "polished_blackstone_stairs"),
        ("stone_slab smooth_stone_slab", "polished_blackstone_slab"),
        ("stone_bricks mossy_stone_bricks", "polished_blackstone_bricks"),
        ("stone_brick_stairs mossy_stone_brick_stairs", "polished_blackstone_brick_stairs"),
        ("stone_brick_slab mossy_stone_brick_slab", "polished_blackstone_brick_slab"),
        ("stone_brick_wall mossy_stone_brick_wall", "polished_blackstone_brick_wall"),
        ("chiseled_stone_bricks", "chiseled_polished_blackstone"),
        ("cracked_stone_bricks", "cracked_polished_blackstone_bricks"),
        ("iron_bars", "chain"),
    ];
    let rule = |(old, new): (&str, &str)| {
        let old = Vec::from_iter(old.split(' ').map(Id::new));
        let new = BlockState::of_material(Id::new(new).as_str());
        Rule::new(Input::among(old.iter().map(Id::as_str)), Output::Swap(new))
    };
    SWAPS.map(rule).into()
}

/// A block state that a rule names.
pub(super) fn state(json: &Value) -> Option<BlockState> {
    blocks::state(json).map(|block| game::updated(block.state(), None))
}

/// JSON as the NBT that the game makes of it.
fn value(json: &Value) -> Option<MarkerValue> {
    Some(match json {
        Value::Null => return None,
        Value::Bool(flag) => MarkerValue::Int((*flag).into()),
        Value::Number(number) => {
            number.as_i64().map(MarkerValue::Int).or(number.as_f64().map(MarkerValue::Float))?
        }
        Value::String(text) => MarkerValue::Text(text.clone()),
        Value::Array(items) => MarkerValue::List(items.iter().filter_map(value).collect()),
        Value::Object(keys) => MarkerValue::Map(MarkerData::from_iter(
            keys.iter().filter_map(|(key, json)| Some((key, value(json)?))),
        )),
    })
}
