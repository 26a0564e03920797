//! Turns a crate's public items into lines that change only if a program that uses the crate could break.

use std::{fs, path::Path};

use public_api::{PublicItem, tokens::Token};
use serde_json::Value;

use crate::Result;

const NEEDS_FEATURE: &str = "with features: ";
/// Traits that the compiler implements, and that no stable program can name.
const UNSTABLE: [&str; 3] = ["Freeze", "UnsafeUnpin", "StructuralPartialEq"];

/// One thing that a program may rely on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Promise(String);

impl Promise {
    pub(crate) fn new(line: String) -> Self {
        Self(line)
    }

    pub(crate) fn behind_feature(self, is_behind: bool) -> Self {
        if is_behind { Self(format!("{NEEDS_FEATURE}{}", self.0)) } else { self }
    }

    pub(crate) fn line(&self) -> &str {
        &self.0
    }

    /// Its own line and the weaker ones: a function may become `const`, and an item may leave a feature.
    pub(crate) fn lines_kept(&self) -> impl Iterator<Item = String> {
        let lines = [self.0.clone(), self.0.replacen("pub const fn ", "pub fn ", 1)];
        lines.into_iter().flat_map(|line| [format!("{NEEDS_FEATURE}{line}"), line])
    }
}

/// The promises in rustdoc's JSON, which leaves hidden items out.
pub(crate) fn read(path: &Path) -> Result<Vec<Promise>> {
    let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
    let json: Value = serde_json::from_str(&fs::read_to_string(path)?)?;
    let index = &json["index"];
    let mut lines = Vec::new();
    for item in api.items() {
        let own = &index[item.id().0.to_string()];
        let parent = item.parent_id().map_or(&Value::Null, |id| &index[id.0.to_string()]);
        if !says_nothing(&own["inner"], &parent["inner"]) {
            let line = signature(item);
            let closed = closed_list(own, index).map(|list| format!("{line} {list}"));
            lines.extend([line].into_iter().chain(closed));
            if own["inner"]["trait"]["is_dyn_compatible"] == true {
                lines.push(format!("{} can be `dyn`", signature(item)));
            }
        }
    }
    Ok(lines.into_iter().map(Promise).collect())
}

/// Whether an item's line could go without harm, or would follow from another line.
fn says_nothing(item: &Value, parent: &Value) -> bool {
    let block = &item["impl"];
    let name = block["trait"]["path"].as_str().and_then(|path| path.rsplit("::").next());
    let is_method_of_trait = item["function"].is_object() && parent["impl"]["trait"].is_object();
    let is_idle_block = name.is_none_or(|name| UNSTABLE.contains(&name));
    is_method_of_trait || block["is_negative"] == true || (block.is_object() && is_idle_block)
}

/// An item's declaration, in which each type that it mentions is `crate::Type`.
///
/// Rustdoc names another crate's type by the private module that defines it, and the crate's own by its
/// shortest path. Either can change unseen by users. The type's own line keeps its whole public path.
fn signature(item: &PublicItem) -> String {
    let tokens: Vec<_> = item.tokens().collect();
    let is_join = |token: &Token| token.text() == "::";
    let mut is_declared = tokens.iter().any(|token| token.text() == "pub");
    let mut line = String::new();
    for run in tokens.chunk_by(|a, b| is_join(a) || is_join(b)) {
        let first_type = run.iter().position(|token| matches!(token, Token::Type(_)));
        let kept = match (run[0], first_type) {
            (Token::Identifier(root), Some(at)) if !is_declared || at + 1 < run.len() => {
                let root = if matches!(root.as_str(), "core" | "alloc") { "std" } else { root };
                line += &format!("{root}::");
                &run[at..]
            }
            _ => run,
        };
        line.extend(kept.iter().map(|token| token.text()));
        is_declared &= run.len() == 1;
    }
    // Derived bounds on concrete types tell the types of private fields.
    if line.starts_with("impl ") {
        line.truncate(line.find(" where ").unwrap_or(line.len()));
    }
    // A tuple struct's private fields are no part of the interface.
    match line.split_once("(_") {
        Some((name, rest)) if line.contains("pub struct ") && !rest.contains("pub ") => name.into(),
        _ => line,
    }
}

/// The members of an item to which nothing can be added, since programs match, build or implement them all.
fn closed_list(item: &Value, index: &Value) -> Option<String> {
    if item["attrs"].as_array()?.iter().any(|attribute| attribute == "non_exhaustive") {
        return None;
    }
    let inner = &item["inner"];
    let named_fields = [&inner["struct"]["kind"]["plain"], &inner["variant"]["kind"]["struct"]];
    let all_public = named_fields.into_iter().find(|kind| kind["has_stripped_fields"] == false);
    let (verb, ids) = match all_public {
        Some(kind) => ("has only", &kind["fields"]),
        None if inner["enum"].is_object() => ("has only", &inner["enum"]["variants"]),
        None => ("requires only", &inner["trait"]["items"]),
    };
    let members = ids.as_array()?.iter().map(|id| &index[id.to_string()]);
    let required = members.filter(|member| member["inner"]["function"]["has_body"] != true);
    let mut names: Vec<_> = required.filter_map(|member| member["name"].as_str()).collect();
    names.sort_unstable();
    Some(format!("{verb} {{ {} }}", names.join(", ")))
}
