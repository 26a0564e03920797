//! What the name of a pool stands for.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Alias, AssembleError, Assembly, Flaw, Subject, define::Binding, grow::Dice};

/// The deepest that groups of aliases may lie within each other.
const MAX_NESTING: u32 = 16;

/// The index of a name that a connector may use: a pool's or an alias's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link(usize);

pub(crate) struct Links {
    by_name: BTreeMap<String, Link>,
    /// For each link, the pools that it may stand for. A pool's name has the pool's index as its link,
    /// and stands for that pool first.
    targets: Vec<Vec<usize>>,
    pool_count: usize,
    rules: Vec<Rule>,
}

enum Rule {
    /// The link stands for the target at this position.
    Bind(Link, usize),
    OneOf(Vec<(u32, Vec<Rule>)>),
}

impl Links {
    pub(super) fn new(assembly: &Assembly) -> Result<Self, AssembleError> {
        let pool_count = assembly.pools.len();
        let mut links = Self {
            by_name: assembly.pools.keys().cloned().zip((0..).map(Link)).collect(),
            targets: (0..pool_count).map(|pool| vec![pool]).collect(),
            pool_count,
            rules: Vec::new(),
        };
        links.rules = links.compile(&assembly.aliases, 0)?.0;
        Ok(links)
    }

    /// The rules for a list of aliases, and the names that they may bind.
    fn compile<'a>(
        &mut self,
        aliases: &'a [Alias],
        nesting: u32,
    ) -> Result<(Vec<Rule>, BTreeSet<&'a str>), AssembleError> {
        let subject = Subject::Setting("aliases");
        subject.in_range("the nesting of groups", nesting, 0, MAX_NESTING)?;
        let (mut rules, mut bound) = (Vec::new(), BTreeSet::new());
        for alias in aliases {
            let mut names = BTreeSet::new();
            match &alias.0 {
                Binding::Direct { alias, pool } => {
                    let pool = self.pool(pool).map_err(|flaw| subject.fault(flaw))?;
                    rules.push(self.bind(alias, pool));
                    names.insert(alias.as_str());
                }
                Binding::OneOf(groups) => {
                    let mut compiled = Vec::new();
                    for (weight, group) in groups {
                        subject.in_range("a group's weight", *weight, 1, u32::MAX)?;
                        let (group, group_names) = self.compile(group, nesting + 1)?;
                        compiled.push((*weight, group));
                        names.extend(group_names);
                    }
                    rules.push(Rule::OneOf(compiled));
                }
            }
            if let Some(name) = names.into_iter().find(|name| !bound.insert(*name)) {
                return Err(subject.fault(Flaw::RepeatedAlias(name.to_owned())));
            }
        }
        Ok((rules, bound))
    }

    fn bind(&mut self, alias: &str, pool: usize) -> Rule {
        let link = *self.by_name.entry(alias.to_owned()).or_insert_with(|| {
            self.targets.push(Vec::new());
            Link(self.targets.len() - 1)
        });
        let targets = &mut self.targets[link.0];
        let position = targets.iter().position(|&known| known == pool).unwrap_or_else(|| {
            targets.push(pool);
            targets.len() - 1
        });
        Rule::Bind(link, position)
    }

    pub(super) fn find(&self, name: &str) -> Result<Link, Flaw> {
        self.by_name.get(name).copied().ok_or_else(|| Flaw::UnknownPool(name.to_owned()))
    }

    /// The pool of this name, whatever aliases say.
    pub(super) fn pool(&self, name: &str) -> Result<usize, Flaw> {
        let link = self.find(name)?;
        (link.0 < self.pool_count).then_some(link.0).ok_or_else(|| Flaw::UnknownPool(name.into()))
    }

    /// The pools that a link may stand for.
    pub(crate) fn pools(&self, link: Link) -> &[usize] {
        &self.targets[link.0]
    }

    /// Resolves the aliases for one layout.
    pub(crate) fn draw(&self, dice: &mut Dice) -> Bindings {
        let mut positions = Vec::new();
        if !self.rules.is_empty() {
            positions =
                (0..self.targets.len()).map(|i| (i < self.pool_count).then_some(0)).collect();
            apply(&self.rules, dice, &mut positions);
        }
        Bindings(positions)
    }
}

fn apply(rules: &[Rule], dice: &mut Dice, positions: &mut [Option<usize>]) {
    for rule in rules {
        match rule {
            Rule::Bind(link, position) => positions[link.0] = Some(*position),
            Rule::OneOf(groups) => {
                if let Some(pick) = dice.weighted(groups.iter().map(|group| group.0)) {
                    apply(&groups[pick].1, dice, positions);
                }
            }
        }
    }
}

/// One layout's choice among each link's pools. It is empty where there are no aliases.
pub(crate) struct Bindings(Vec<Option<usize>>);

impl Bindings {
    /// Which of [`Links::pools`] the link stands for. An alias that no drawn group binds has none.
    #[inline]
    pub(crate) fn position(&self, link: Link) -> Option<usize> {
        self.0.get(link.0).copied().unwrap_or(Some(0))
    }

    pub(crate) fn pool(&self, links: &Links, link: Link) -> Option<usize> {
        Some(links.pools(link)[self.position(link)?])
    }
}
