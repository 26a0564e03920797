//! The limits and guarantees that library mods add to a pool's elements.

use serde_json::Value;
use struct_assemble::Member;

use crate::{id::Id, json::Lenient};

/// A weight is multiplied by this to be drawn before the others, whose weights are at most 150.
const FIRST: u32 = 1 << 22;
/// Keys that say where an element may be, or what else it changes, and are not followed.
const IGNORED: [&str; 7] = [
    "max_possible_depth",
    "max_depth",
    "allowed_depth",
    "condition",
    "conditions",
    "deadend_pool",
    "enhanced_terrain_adaptation",
];

/// When an element is drawn, and how often.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// The most in a layout.
    pub(crate) most: Option<u32>,
    /// The name under which several elements share that number.
    pub(crate) group: Option<String>,
    /// The fewest in a layout. An element that has any is also tried before the others.
    pub(crate) least: u32,
    min_depth: u32,
}

impl Terms {
    /// Reads an element, and those that it hands over to.
    pub(crate) fn read(element: &Value) -> Self {
        let find = |key: &str| nested(element).find_map(|json| json.get(key));
        let number =
            |keys: &[&str]| keys.iter().find_map(|key| Some(find(key)?.int()?.max(0) as u32));
        let forced = number(&["count", "forced_count"]);
        let most = forced.or(number(&["limit", "max_count"]));
        let has_priority = find("is_priority").and_then(Lenient::flag) == Some(true);
        Self {
            most,
            group: find("name").and_then(Lenient::name).map(String::from),
            least: forced.unwrap_or(u32::from(has_priority && most != Some(0))),
            min_depth: number(&["min_depth", "min_required_depth"]).unwrap_or(0),
        }
    }

    /// Whether a type of element is one whose keys these are.
    pub(crate) fn covers(kind: &Id) -> bool {
        ["lithostitched:", "yungsapi:"].iter().any(|library| kind.as_str().starts_with(library))
    }

    /// The keys of an element that have no effect here.
    pub(crate) fn ignored(element: &Value) -> impl Iterator<Item = &'static str> {
        IGNORED.into_iter().filter(move |key| nested(element).any(|json| json.get(key).is_some()))
    }

    /// `guarantees` says whether its least number must hold, or is only tried for.
    pub(crate) fn applied_to(&self, member: Member, weight: u32, guarantees: bool) -> Member {
        let weight = if self.least > 0 { weight.saturating_mul(FIRST) } else { weight };
        let member = member.with_weight(weight).with_min_depth(self.min_depth);
        if guarantees && self.least > 0 { member.with_count(self.least..=u32::MAX) } else { member }
    }
}

fn nested(element: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(element), |json| json.get("delegate"))
}
