//! `rotate` and `ground`, which both a structure of stamps and one of pieces may have.

use struct_model::{Bury, Ground, Level, Rotate};

use super::node::{Node, Result};

pub(super) const TURNS: [(&str, Rotate); 5] = [
    ("none", Rotate::None),
    ("yaw", Rotate::Yaw),
    ("tilt", Rotate::Tilt),
    ("yaw-tilt", Rotate::YawTilt),
    ("all", Rotate::All),
];

/// A kind's name alone, or a table with that `kind` and its settings.
pub(super) fn ground(node: &Node) -> Result<Ground> {
    if node.is_text() {
        return node.choice(
            "kind of ground",
            &[("level", Level::new().into()), ("bury", Bury::new().into())],
        );
    }
    let kinds = [("level", &["blend", "max_change"][..]), ("bury", &[][..])];
    let ground: Ground = match node.table_of_kind("kind of ground", &["margin"], &kinds)? {
        ("bury", table) => table.set(Bury::new(), "margin", Bury::with_margin)?.into(),
        (_, table) => {
            let level = table.set(Level::new(), "margin", Level::with_margin)?;
            let level = table.set(level, "blend", Level::with_blend)?;
            table.set(level, "max_change", Level::with_max_change)?.into()
        }
    };
    ground.validate().map(|()| ground).map_err(|error| node.fault(error))
}
