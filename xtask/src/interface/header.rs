//! What the C header promises to programs that are already compiled.

use std::{fs, path::Path};

use crate::{Result, promises::Promise};

/// The name of its list.
pub(crate) const NAME: &str = "c-header";
const PATH: &str = "integrations/voxstamp-c/include/voxstamp.h";
/// The library hands these out by a pointer to just one, which the header's types cannot tell from an array.
const ALONE: [&str; 2] = ["VsMesh", "VsRoad"];

/// A line for each constant, function, type and field.
pub(crate) fn promises(checkout: &Path) -> Result<Vec<Promise>> {
    let text = fs::read_to_string(checkout.join(PATH))?;
    let bare: String =
        text.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, rest)| rest)).collect();
    let (macros, code): (Vec<_>, Vec<_>) = bare.lines().partition(|line| line.starts_with('#'));
    let code = code.into_iter().filter(|line| !line.contains("extern \"C\""));
    let code = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");

    let constants = macros.into_iter().filter(|line| line.starts_with("#define VS_"));
    let mut lines: Vec<_> = constants.map(str::to_owned).collect();
    for item in items(&code) {
        match item.strip_prefix("typedef struct ").and_then(|rest| rest.split_once(" { ")) {
            Some((name, body)) => lines.extend(fields(name, body, &code)),
            None => lines.push(item.to_owned()),
        }
    }
    Ok(lines.into_iter().map(Promise::new).collect())
}

/// Cuts the code after each declaration, and after the body of each inline function.
fn items(code: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, sign) in code.char_indices() {
        depth += i32::from(sign == '{') - i32::from(sign == '}');
        let item = code[start..at + sign.len_utf8()].trim();
        if depth == 0 && (sign == ';' || sign == '}' && item.starts_with("static")) {
            items.push(item);
            start = at + 1;
        }
    }
    items
}

/// Each field keeps its place. A struct may gain more only if no program has its size compiled in.
fn fields(name: &str, body: &str, code: &str) -> Vec<String> {
    let fields: Vec<_> =
        body.split(';').map(str::trim).take_while(|field| !field.starts_with('}')).collect();
    let may_grow = fields.contains(&"size_t struct_size")
        || ALONE.contains(&name)
        || ["*const *", "*vs_"]
            .iter()
            .any(|after| code.contains(&format!("const struct {name} {after}")));
    let places =
        fields.iter().enumerate().map(|(nth, field)| format!("struct {name} field {nth}: {field}"));
    places
        .chain((!may_grow).then(|| format!("struct {name} has {} fields", fields.len())))
        .collect()
}
