//! The keys of a layer of `kind = "roads"`.

use struct_prune::Roads;

use super::node::{Result, Table};

pub(super) const KEYS: &[&str] =
    &["between", "reach", "width", "grade", "surface", "bridge", "tunnel"];

pub(super) fn read(table: &Table) -> Result<Roads> {
    let between: Vec<String> =
        table.required("between", "list the layers whose instances the roads join")?;
    let mut roads = table.set(Roads::between(between), "reach", Roads::with_reach)?;
    roads = table.set(roads, "width", Roads::with_width)?;
    roads = table.set(roads, "grade", Roads::with_grade)?;
    roads = table.set(roads, "surface", |roads, name: String| roads.with_surface(name))?;
    if let Some(node) = table.node("bridge") {
        let bridge = node.table(&["material", "longest"])?;
        roads = bridge
            .set(roads, "material", |roads, name: String| roads.with_bridge_material(name))?;
        roads = bridge.set(roads, "longest", Roads::with_longest_bridge)?;
    }
    if let Some(node) = table.node("tunnel") {
        let tunnel = node.table(&["material", "longest"])?;
        roads = tunnel
            .set(roads, "material", |roads, name: String| roads.with_tunnel_material(name))?;
        roads = tunnel.set(roads, "longest", Roads::with_longest_tunnel)?;
    }
    Ok(roads)
}
