//! The cure in every message about an unknown name.

/// The most names that a message lists.
const SHOWN: usize = 24;

/// What to write in place of `name`: the nearest of the `known` names if one is near, or else any of them.
/// `kind` says what it should have named, such as `structure`.
pub fn advice<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let is_near = |other: &str| {
        distance(other) <= name.chars().count().max(other.chars().count()).div_ceil(3)
    };
    match known.iter().copied().min_by_key(|other| distance(other)) {
        None => format!("no {kind} is defined"),
        Some(nearest) if is_near(nearest) => format!("did you mean `{nearest}`?"),
        Some(_) => {
            let more = if known.len() > SHOWN { ", …" } else { "" };
            format!("use one of: {}{more}", known[..known.len().min(SHOWN)].join(", "))
        }
    }
}
