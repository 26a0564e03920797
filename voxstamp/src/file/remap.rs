//! `remap`: what becomes of a structure file's materials.

use std::collections::BTreeSet;

use map_format::Material;
use struct_model::{
    Param2,
    import::{ImportOptions, MaterialRule, Model, Selector},
};
use struct_prune::UnknownName;

use super::{
    connector::Joint,
    node::{Node, Result, Table},
};
use crate::{WorldBuilder, world::materials::unnamed};

/// The keys that say what becomes of the selected materials.
const CHANGES: &[&str] =
    &["to", "id", "liquid", "keep_states", "param2", "marker", "connector", "facing", "data"];

/// The rules of one `remap` list.
pub(super) struct Remap<'a>(Vec<Row<'a>>);

struct Row<'a> {
    node: Node<'a>,
    rule: MaterialRule,
    /// The new name with its id, if the rule gives one.
    pin: Option<(String, Material)>,
    joint: Option<Joint<'a>>,
}

/// What a list of rules did to one import.
pub(super) struct Trial {
    /// The positions of the rules that decided something.
    pub(super) matched: BTreeSet<usize>,
    /// The materials that there were to select.
    pub(super) states: Vec<String>,
}

impl<'a> Remap<'a> {
    pub(super) fn read(owner: &Table<'a>) -> Result<Self> {
        owner.list("remap")?.into_iter().map(row).collect::<Result<_>>().map(Self)
    }

    /// Its rules as they were written.
    pub(super) fn nodes(&self) -> Vec<&Node<'a>> {
        self.0.iter().map(|row| &row.node).collect()
    }

    pub(super) fn added_to(&self, options: ImportOptions) -> ImportOptions {
        self.0.iter().fold(options, |options, row| options.with_rule(row.rule.clone()))
    }

    /// The rules that make no connectors, each with its position.
    pub(super) fn material_rules(&self) -> impl Iterator<Item = (usize, MaterialRule)> {
        let rows = self.0.iter().enumerate().filter(|(_, row)| row.joint.is_none());
        rows.map(|(position, row)| (position, row.rule.clone()))
    }

    pub(super) fn refuse_connectors(&self, why: &str) -> Result<()> {
        self.0.iter().find(|row| row.joint.is_some()).map_or(Ok(()), |row| Err(row.node.fault(why)))
    }

    /// The connectors that its rules make.
    pub(super) fn joints(&self) -> impl Iterator<Item = &Joint<'a>> {
        self.0.iter().filter_map(|row| row.joint.as_ref())
    }

    pub(super) fn pinned(&self, world: WorldBuilder) -> WorldBuilder {
        let pins = self.0.iter().filter_map(|row| row.pin.clone());
        pins.fold(world, |world, (name, id)| world.with_material_id(name, id))
    }

    /// Fails if a rule decides nothing in any of the models or `packs`, which is most often a misspelling.
    /// Each model comes with the options that it is imported with, before any rule.
    pub(super) fn check(&self, models: &[(&Model, &ImportOptions)], packs: &[Trial]) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let unmatched: Vec<_> = models
            .iter()
            .map(|&(model, options)| model.unmatched_rules(&self.added_to(options.clone())))
            .collect();
        let idle = (0..self.0.len()).find(|i| {
            unmatched.iter().all(|rules| rules.contains(i))
                && !packs.iter().any(|pack| pack.matched.contains(i))
        });
        let Some(Row { node, rule, .. }) = idle.map(|i| &self.0[i]) else { return Ok(()) };
        let states: Vec<_> =
            models.iter().flat_map(|(model, options)| model.names_with(options)).collect();
        let by_state = matches!(rule.selector(), Selector::Name(name) if name.contains('['));
        let of_packs = packs.iter().flat_map(|pack| &pack.states).map(String::as_str);
        let bare = states.iter().map(|state| &**state).chain(of_packs).map(|state| {
            state.split_once('[').filter(|_| !by_state).map_or(state, |(name, _)| name)
        });
        let names: BTreeSet<_> = bare.collect();
        Err(match rule.selector() {
            Selector::Name(name) if !names.contains(&**name) => {
                node.fault(UnknownName::new("imported material", name, names))
            }
            _ => node.fault(
                "this rule selects nothing that earlier rules leave; remove it, or see the \
                 materials with `voxstamp inspect FILE` and the file's `--world-version`",
            ),
        })
    }
}

fn row(node: Node) -> Result<Row> {
    let table = node.table(&[&["name", "indices", "skip"], CHANGES].concat())?;
    let selector = match (table.get::<String>("name")?, table.get("indices")?) {
        (Some(name), None) if name.contains(['*', '?']) => Selector::Pattern(name),
        (Some(name), None) => Selector::Name(name),
        (None, Some(indices)) => Selector::Indices(indices),
        _ => return Err(node.fault("a rule selects in one way; give `name` or `indices`")),
    };
    if table.get("skip")?.unwrap_or(false) {
        table.refuse(CHANGES, "a rule that does not skip")?;
        return Ok(Row { node, rule: MaterialRule::skip(selector), pin: None, joint: None });
    }
    let joint = table.node("connector").as_ref().map(Joint::read).transpose()?;
    let mut rule = table.set(
        marking(&table, selector, joint.as_ref())?,
        "liquid",
        MaterialRule::with_liquid,
    )?;
    rule = table.set(rule, "keep_states", MaterialRule::with_keep_states)?;
    let param2 = table.choice("param2", "kind of param2", Param2::NAMES)?;
    rule = param2.into_iter().fold(rule, MaterialRule::with_param2);
    let mut pin = None;
    if let Some(id) = table.node("id") {
        table.refuse(&["to"], "a rule without `id`, since a name gets its id in [materials]")?;
        table.refuse(&["keep_states"], "a rule without `id`, since an id is one material")?;
        let id = id.checked(Material::new)?;
        let name = unnamed(id);
        (rule, pin) = (rule.with_name(&name).with_keep_states(false), Some((name, id)));
    }
    rule = table.set(rule, "to", |rule, name: String| rule.with_name(name))?;
    Ok(Row { node, rule, pin, joint })
}

/// A rule that makes markers, if the table asks for them or for connectors.
fn marking(table: &Table, selector: Selector, joint: Option<&Joint>) -> Result<MaterialRule> {
    if joint.is_some() {
        table.refuse(&["marker", "data"], "a rule without `connector`")?;
    }
    let Some(name) = table.get("marker")?.or(joint.map(|joint| joint.marker.clone())) else {
        table.refuse(&["facing", "data"], "a rule with `marker`")?;
        return Ok(MaterialRule::new(selector));
    };
    let rule =
        table.set(MaterialRule::marker(selector, name), "facing", MaterialRule::with_facing)?;
    table.set(rule, "data", MaterialRule::with_data)
}
