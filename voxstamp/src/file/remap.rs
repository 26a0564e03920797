//! `remap`: what becomes of a structure file's materials.

use map_format::Material;
use struct_model::import::{ImportOptions, MaterialRule, Model, Selector};
use struct_prune::UnknownName;

use super::node::{Node, Result, Table};
use crate::{WorldBuilder, world::materials::unnamed};

/// The rules of one `remap` list.
pub(super) struct Remap<'a>(Vec<Row<'a>>);

struct Row<'a> {
    node: Node<'a>,
    rule: MaterialRule,
    /// The new name with its id, if the rule gives one.
    pin: Option<(String, Material)>,
}

impl<'a> Remap<'a> {
    pub(super) fn read(owner: &Table<'a>) -> Result<Self> {
        owner.list("remap")?.into_iter().map(row).collect::<Result<_>>().map(Self)
    }

    pub(super) fn added_to(&self, options: ImportOptions) -> ImportOptions {
        self.0.iter().fold(options, |options, row| options.with_rule(row.rule.clone()))
    }

    pub(super) fn pinned(&self, world: WorldBuilder) -> WorldBuilder {
        let pins = self.0.iter().filter_map(|row| row.pin.clone());
        pins.fold(world, |world, (name, id)| world.with_material_id(name, id))
    }

    /// Fails if a rule decides nothing in any of the models, which is most often a misspelling.
    pub(super) fn check(&self, models: &[&Model]) -> Result<()> {
        let options = self.added_to(ImportOptions::new());
        let unmatched: Vec<_> =
            models.iter().map(|model| model.unmatched_rules(&options)).collect();
        let idle = (0..self.0.len()).find(|i| unmatched.iter().all(|rules| rules.contains(i)));
        let Some(Row { node, rule, .. }) = idle.map(|i| &self.0[i]) else { return Ok(()) };
        let names: Vec<_> = models.iter().flat_map(|model| model.names()).collect();
        Err(match rule.selector() {
            Selector::Name(name) if !names.contains(&&**name) => {
                node.fault(UnknownName::new("imported material", name, names))
            }
            _ => node.fault(
                "this rule selects nothing that earlier rules leave; remove it, or see the \
                 materials with `voxstamp inspect FILE`",
            ),
        })
    }
}

fn row(node: Node) -> Result<Row> {
    let table = node.table(&["name", "indices", "to", "id", "liquid", "skip"])?;
    let selector = match (table.get::<String>("name")?, table.get("indices")?) {
        (Some(name), None) if name.contains(['*', '?']) => Selector::Pattern(name),
        (Some(name), None) => Selector::Name(name),
        (None, Some(indices)) => Selector::Indices(indices),
        _ => return Err(node.fault("a rule selects in one way; give `name` or `indices`")),
    };
    if table.get("skip")?.unwrap_or(false) {
        table.refuse(&["to", "id", "liquid"], "a rule that does not skip")?;
        return Ok(Row { node, rule: MaterialRule::skip(selector), pin: None });
    }
    let mut rule = table.set(MaterialRule::new(selector), "liquid", MaterialRule::with_liquid)?;
    let mut pin = None;
    if let Some(id) = table.node("id") {
        table.refuse(&["to"], "a rule without `id`, since a name gets its id in [materials]")?;
        let id = id.checked(Material::new)?;
        let name = unnamed(id);
        (rule, pin) = (rule.with_name(&name), Some((name, id)));
    }
    Ok(Row { node, rule: table.set(rule, "to", |rule, name: String| rule.with_name(name))?, pin })
}
