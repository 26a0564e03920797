//! Reads the processors of the library mod Lithostitched, on which many packs rely.

use map_format::BlockState;
use serde_json::Value;
use struct_assemble::Falloff;

use super::{
    Input, Output, Rule, Step,
    vanilla::{Lists, state},
};
use crate::{PackError, files::Kind, id::Id, json::Lenient, pool::weight};

type Steps = Result<Vec<Step>, PackError>;

/// The steps that a block skips after a condition: if that holds, and if it does not.
type Jumps = [usize; 2];

impl Lists<'_, '_> {
    pub(super) fn of_library(&mut self, json: &Value, kind: &Id) -> Steps {
        match own_name(kind) {
            Some("block_swap") => {
                let pairs = json["blocks"].as_object().into_iter().flatten();
                let swap = |(from, to): (&String, _)| {
                    Some(Rule::new(
                        Input::among([Id::new(from).as_str()]),
                        Output::Swap(state(to)?),
                    ))
                };
                let rules: Vec<_> = pairs.filter_map(swap).collect();
                self.reader.memory.spend(512 * rules.len(), kind)?;
                Ok(vec![Step::new(rules)])
            }
            Some("reference") => Ok(self.lists(&json["processor_lists"])?.concat()),
            Some("apply_random") => {
                let mut choices = Vec::new();
                for (weight, data) in weighted(&json["processor_lists"]) {
                    let lists = self.lists(data)?;
                    let share = weight / lists.len() as f64;
                    choices.extend(lists.into_iter().map(|list| (share, list)));
                }
                Ok(choice(choices, is_per_piece(&json["mode"])))
            }
            Some("condition") => {
                let (then, otherwise) = (self.list(&json["then"])?, self.list(&json["else"])?);
                let per_piece = is_per_piece(&json["random_mode"]);
                let test = self.condition(&json["if_true"], [0, then.len() + 1], per_piece)?;
                Ok([test, then, jump(otherwise.len()), otherwise].concat())
            }
            Some("set_block") => {
                let keeps = json["preserve_state"].flag() != Some(false);
                let (data, per_piece) =
                    (self.data_change(json), is_per_piece(&json["random_mode"]));
                let set = |state| {
                    let output = if keeps { Output::Swap(state) } else { Output::Put(state) };
                    vec![Step::new([Rule { data: data.clone(), ..Rule::new(Input::Any, output) }])]
                };
                self.provider(&json["state_provider"], per_piece, &set)
            }
            Some("discard_input") => Ok(vec![Step::new([Rule::new(Input::Any, Output::Drop)])]),
            Some("schedule_tick") => Ok(Vec::new()),
            _ => {
                self.reader.warnings.unknown("processor", kind, "it changes nothing");
                Ok(Vec::new())
            }
        }
    }

    /// The lists of an id, a `#tag`, a list written out, or several of those.
    fn lists(&mut self, json: &Value) -> Result<Vec<Vec<Step>>, PackError> {
        if json.items().iter().all(|item| item.get("processor_type").is_some()) {
            return Ok(vec![self.list(json)?]);
        }
        let mut lists = Vec::new();
        for item in json.items() {
            if !item.name().is_some_and(|name| name.starts_with('#')) {
                lists.push(self.part(|own| own.list(item))?);
                continue;
            }
            let members = self.reader.members(Kind::ProcessorTag, item)?;
            for tag in &members.absent {
                self.reader.warnings.missing("tag of processor lists", tag, "it names none");
            }
            for id in &members.in_order {
                lists.push(self.list(&id.as_str().into())?);
            }
        }
        Ok(lists)
    }

    /// Steps that test a block, and then take one of two jumps from their end.
    fn condition(&mut self, json: &Value, jumps: Jumps, per_piece: bool) -> Steps {
        self.part(|lists| {
            let kind = json["type"].id().unwrap_or_else(|| Id::new("untyped"));
            let passes = Rule::jump(jumps[0]);
            let rule = match own_name(&kind) {
                Some("true") => Some(passes),
                Some("not") => {
                    return lists.condition(&json["condition"], [jumps[1], jumps[0]], per_piece);
                }
                Some("all_of") => return lists.several(json, jumps, 1, per_piece),
                Some("any_of") => return lists.several(json, jumps, 0, per_piece),
                Some("random_chance") => {
                    let probability = json["chance"].number().unwrap_or(0.0);
                    Some(Rule { probability, per_piece, ..passes })
                }
                Some("matching_blocks") if json["match_type"].name() == Some("location") => {
                    Some(Rule { existing: lists.reader.tagged(&json["blocks"])?, ..passes })
                }
                Some("matching_blocks") => {
                    let mut input = lists.among(&json["blocks"])?;
                    if let Input::Among(_, properties) = &mut input {
                        let text =
                            |value: &Value| value.as_str().map_or(value.to_string(), String::from);
                        let listed = json["properties"].as_object().into_iter().flatten();
                        properties.extend(listed.map(|(key, value)| (key.clone(), text(value))));
                    }
                    Some(Rule { input, ..passes })
                }
                Some("position") => lists.falloff(&json["predicate"]).map(|falloff| {
                    let from_piece = json["anchor"].name() == Some("piece");
                    Rule { falloff: falloff.map(|own| Falloff { from_piece, ..own }), ..passes }
                }),
                _ => {
                    lists.reader.warnings.unknown("processor condition", &kind, "it never holds");
                    None
                }
            };
            Ok(vec![Step::new(rule.into_iter().chain([Rule::jump(jumps[1])]))])
        })
    }

    /// A list of conditions. The first whose outcome is `decisive`, an index of [`Jumps`], decides.
    fn several(&mut self, json: &Value, jumps: Jumps, decisive: usize, per_piece: bool) -> Steps {
        // Their order changes no odds. With the tests of blocks first, most blocks are decided at load.
        let mut conditions = Vec::from_iter(json["conditions"].items());
        conditions.sort_by_key(|condition| condition.get("blocks").is_none());
        let mut steps = jump(jumps[1 - decisive]);
        for condition in conditions.into_iter().rev() {
            let mut own = [0; 2];
            own[decisive] = steps.len() + jumps[decisive];
            steps.splice(..0, self.condition(condition, own, per_piece)?);
        }
        Ok(steps)
    }

    /// Steps that draw a state from a provider, and then do what `set` makes of it.
    fn provider(
        &mut self,
        json: &Value,
        per_piece: bool,
        set: &dyn Fn(BlockState) -> Vec<Step>,
    ) -> Steps {
        self.part(|lists| {
            if let Some(state) = state(&json["state"]).or_else(|| state(json)) {
                return Ok(set(state));
            }
            let kind = json["type"].id().unwrap_or_else(|| Id::new("untyped"));
            let mut choices = Vec::new();
            if let Some(entries) = json.get("entries") {
                for (weight, data) in weighted(entries) {
                    choices.push((weight, lists.provider(data, per_piece, set)?));
                }
            } else if own_name(&kind) == Some("random_block") {
                for block in lists.reader.blocks_of(&json["blocks"])? {
                    choices.push((1.0, lists.provider(&block.as_str().into(), per_piece, set)?));
                }
            } else if let Some(source) = json.get("source") {
                lists.reader.warnings.unknown("state provider", kind, "it is read as its `source`");
                return lists.provider(source, per_piece, set);
            } else {
                lists.reader.warnings.unknown("state provider", kind, "it changes nothing");
            }
            Ok(choice(choices, per_piece))
        })
    }
}

fn own_name(kind: &Id) -> Option<&str> {
    kind.as_str().strip_prefix("lithostitched:")
}

/// Reads a mode of drawing, which is a name or an object that holds one.
fn is_per_piece(json: &Value) -> bool {
    json.name().or(json["mode"].name()) == Some("per_piece")
}

/// The items of a list with their weights. An item without `data` is its own.
fn weighted(list: &Value) -> impl Iterator<Item = (f64, &Value)> {
    let items = list.items().iter();
    items.filter_map(|item| Some((weight(item)?.into(), item.get("data").unwrap_or(item))))
}

fn jump(steps: usize) -> Vec<Step> {
    vec![Step::new([Rule::jump(steps)])]
}

/// Steps that draw one of several lists by weight, and run it.
fn choice(choices: Vec<(f64, Vec<Step>)>, per_piece: bool) -> Vec<Step> {
    let length: usize = choices.iter().map(|(_, steps)| steps.len() + 1).sum();
    let (mut draws, mut lists) = (Vec::new(), Vec::new());
    for (weight, steps) in choices {
        draws.push((weight, Rule { per_piece, ..Rule::jump(lists.len()) }));
        lists.extend(steps);
        lists.extend(jump(length - lists.len() - 1));
    }
    [vec![Step::new(Rule::one_of(draws))], lists].concat()
}
