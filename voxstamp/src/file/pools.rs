//! `[pools]`, which all assembled structures of a file share.

use std::collections::{BTreeMap, BTreeSet};

use struct_assemble::{Assembly, Member, Piece, Pool};
use struct_prune::UnknownName;

use super::{
    connector::PieceRow,
    node::{Node, Result, Table},
};

pub(super) struct Pools<'a> {
    rows: BTreeMap<&'a str, Row>,
    /// Those that some structure draws from.
    used: BTreeSet<&'a str>,
    /// The structures that any of them lists.
    listed: BTreeSet<String>,
}

struct Row {
    pool: Pool,
    /// The pools that its fallback and its pieces' connectors name.
    next: Vec<String>,
}

impl<'a> Pools<'a> {
    /// `assembled` are the names of the structures that are themselves made of pieces.
    pub(super) fn read(
        top: &Table<'a>,
        pieces: &BTreeMap<&str, PieceRow>,
        assembled: &[&str],
    ) -> Result<Self> {
        let nodes = top.named("pools")?;
        let pool_name = |node: &Node| known(node, "pool", nodes.iter().map(|(name, _)| *name));
        pieces
            .values()
            .flat_map(|row| &row.pools)
            .try_for_each(|node| pool_name(node).map(drop))?;

        let (mut rows, mut listed) = (BTreeMap::new(), BTreeSet::new());
        for (name, node) in &nodes {
            let table = node.table(&["pieces", "caps", "fallback"])?;
            let (mut pool, mut next) = (Pool::new(), Vec::new());
            if let Some(fallback) = table.node("fallback").as_ref().map(pool_name).transpose()? {
                pool = pool.with_fallback(&fallback);
                next.push(fallback);
            }
            let mut piece = |node: &Node| {
                if assembled.contains(&&*node.read::<String>()?) {
                    return Err(node.fault("this is made of pieces itself; name one of those"));
                }
                let row = &pieces[&*known(node, "structure", pieces.keys().copied())?];
                next.extend(row.pools.iter().map(pool_name).collect::<Result<Vec<_>>>()?);
                listed.insert(row.piece.name().to_owned());
                Ok(row.piece.clone())
            };
            for node in table.list("pieces")? {
                pool = pool.with_member(member(&node, &mut piece)?);
            }
            for node in table.list("caps")? {
                pool = pool.with_cap(piece(&node)?);
            }
            rows.insert(*name, Row { pool, next });
        }
        Ok(Self { rows, used: BTreeSet::new(), listed })
    }

    /// An assembly of the pool that `start` names, and of every pool to which that one leads.
    pub(super) fn assembly(&mut self, start: &Node) -> Result<Assembly> {
        let start = known(start, "pool", self.rows.keys().copied())?;
        let (mut assembly, mut seen) = (Assembly::new(&start), BTreeSet::new());
        let mut waiting = vec![&start];
        while let Some((&name, row)) =
            waiting.pop().and_then(|name| self.rows.get_key_value(&**name))
        {
            if seen.insert(name) {
                assembly = assembly.with_pool(name, row.pool.clone());
                waiting.extend(&row.next);
            }
        }
        self.used.extend(seen);
        Ok(assembly)
    }

    /// The piece that a value names, for a use outside the pools.
    pub(super) fn take(&mut self, node: &Node, pieces: &BTreeMap<&str, PieceRow>) -> Result<Piece> {
        let name = known(node, "structure of stamps", pieces.keys().copied())?;
        let piece = pieces[&*name].piece.clone();
        self.listed.insert(name);
        Ok(piece)
    }

    pub(super) fn lists(&self, structure: &str) -> bool {
        self.listed.contains(structure)
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = &'a str> {
        self.rows.keys().copied().filter(|name| !self.used.contains(name))
    }
}

/// A name that must be among `names`.
pub(super) fn known<'n>(
    node: &Node,
    what: &'static str,
    names: impl Iterator<Item = &'n str> + Clone,
) -> Result<String> {
    node.checked(|name: String| match names.clone().any(|other| other == name) {
        true => Ok(name),
        false => Err(UnknownName::new(what, &name, names)),
    })
}

/// A structure's name alone, or a table.
fn member(node: &Node, piece: &mut impl FnMut(&Node) -> Result<Piece>) -> Result<Member> {
    if node.is_text() {
        return piece(node).map(Member::new);
    }
    let table = node.table(&["structure", "empty", "weight", "count", "min_depth"])?;
    member_of(&table, piece)
}

pub(super) fn member_of(
    table: &Table,
    piece: &mut impl FnMut(&Node) -> Result<Piece>,
) -> Result<Member> {
    let mut member = if table.get("empty")?.unwrap_or(false) {
        table.refuse(&["structure", "count"], "a member that is not `empty`")?;
        Member::empty()
    } else {
        let missing = || table.missing("structure", "name a structure, or add `empty = true`");
        Member::new(piece(&table.node("structure").ok_or_else(missing)?)?)
    };
    member = table.set(member, "weight", Member::with_weight)?;
    member = table.set(member, "count", Member::with_count)?;
    table.set(member, "min_depth", Member::with_min_depth)
}
