//! Names and paths, as a world file or a shell needs them written.

use std::{
    collections::BTreeMap,
    path::{Component, Path, PathBuf},
};

use crate::failure::{Failure, Result};

/// Each id without its namespace, or whole where that would be another's name too.
pub(super) fn short_names<'a>(
    ids: impl Iterator<Item = &'a str> + Clone,
    taken: &[&str],
) -> BTreeMap<&'a str, String> {
    let short = |id: &'a str| id.split_once(':').map_or(id, |(_, path)| path);
    let mut uses = BTreeMap::<_, u32>::new();
    ids.clone().for_each(|id| *uses.entry(short(id)).or_default() += 1);
    let is_free = |name: &str| {
        uses[name] == 1 && !taken.contains(&name) && !name.is_empty() && !name.contains(':')
    };
    ids.map(|id| (id, if is_free(short(id)) { short(id) } else { id }.to_owned())).collect()
}

/// A TOML string. JSON's escapes are TOML's too, but it leaves one control character bare.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7F', "\\u007F")
}

/// A name as it can be pasted into a shell, or a stand-in for one that would need quoting.
pub(super) fn shell_word(name: &str) -> &str {
    let is_safe = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-./:".contains(c));
    if is_safe && !name.starts_with('-') { name } else { "NAME" }
}

/// A TOML key.
pub(super) fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { name.to_owned() } else { quoted(name) }
}

/// A TOML list of strings.
pub(super) fn list(texts: &[impl AsRef<str>]) -> String {
    format!("[{}]", Vec::from_iter(texts.iter().map(|text| quoted(text.as_ref()))).join(", "))
}

/// How a world file in `folder` names `path`: relatively, so that the two can move together, unless
/// they share no folder.
pub(super) fn path_from(folder: &Path, path: &Path) -> Result<String> {
    let real = |path: &Path| {
        let real = path.canonicalize();
        real.map_err(|error| Failure::BadInput(format!("cannot find {}: {error}", path.display())))
    };
    let (from, to) = (real(folder)?, real(path)?);
    let shared: Vec<_> =
        from.components().zip(to.components()).take_while(|(a, b)| a == b).collect();
    let written = if shared.iter().any(|(part, _)| matches!(part, Component::Normal(_))) {
        let up = from.components().skip(shared.len()).map(|_| Component::ParentDir);
        up.chain(to.components().skip(shared.len())).collect()
    } else {
        std::path::absolute(path).unwrap_or_else(|_| PathBuf::from(&to))
    };
    match written.to_str() {
        Some("") => Ok(".".to_owned()),
        Some(text) if cfg!(windows) || !text.contains('\\') => Ok(text.replace('\\', "/")),
        _ => Err(Failure::BadInput(format!(
            "a world file cannot name {}; rename it in UTF-8, with no `\\`",
            path.display()
        ))),
    }
}
