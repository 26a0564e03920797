//! What makes a structure a piece: its connectors, and what it asks of the terrain.

use struct_assemble::{Connector, Piece};
use struct_model::{Facing, Structure};

use super::node::{Node, Result, Table};

/// The keys of a structure that matter only where a pool uses it.
pub(super) const PIECE_KEYS: &[&str] =
    &["connectors", "drape", "max_slope", "water_depth", "cover", "biomes"];

const KEYS: &[&str] =
    &["kind", "pool", "target", "top", "aligned", "selection_priority", "placement_priority"];

/// A connector without its place.
#[derive(Clone)]
pub(super) struct Joint<'a> {
    connector: Connector,
    /// Its `pool` key, if it has one.
    pub(super) pool: Option<Node<'a>>,
    /// The name of the markers that stand for it in a stamp. Only equal connectors share one.
    pub(super) marker: String,
}

impl<'a> Joint<'a> {
    /// Reads the `connector` of a `remap` rule.
    pub(super) fn read(node: &Node<'a>) -> Result<Self> {
        Self::from_table(&node.table(KEYS)?)
    }

    fn from_table(table: &Table<'a>) -> Result<Self> {
        let kind: String = table.required("kind", "name what it joins, such as \"door\"")?;
        let mut connector = Connector::new(kind);
        connector = table.set(connector, "pool", |own, pool: String| own.with_pool(pool))?;
        connector = table.set(connector, "target", |own, kind: String| own.with_target(kind))?;
        connector = table.set(connector, "aligned", Connector::with_aligned)?;
        connector =
            table.set(connector, "selection_priority", Connector::with_selection_priority)?;
        connector =
            table.set(connector, "placement_priority", Connector::with_placement_priority)?;
        if let Some(node) = table.node("top") {
            connector = connector.with_top(node.checked(|top| match top {
                Facing::Up | Facing::Down => Err("a top is a side; use north, east, south or west"),
                side => Ok(side),
            })?);
        }
        let text = |key: &&str| {
            let node = table.node(key)?;
            let value =
                node.read::<String>().or_else(|_| node.read::<i32>().map(|n| n.to_string()));
            let value = value.or_else(|_| node.read::<bool>().map(|flag| flag.to_string()));
            Some(format!("{key}={}", value.ok()?))
        };
        let marker =
            format!("connector[{}]", KEYS.iter().filter_map(text).collect::<Vec<_>>().join(","));
        Ok(Self { connector, pool: table.node("pool"), marker })
    }
}

/// A structure as a piece, with the `pool` keys of its connectors.
pub(super) struct PieceRow<'a> {
    pub(super) piece: Piece,
    pub(super) pools: Vec<Node<'a>>,
    /// The first of the [`PIECE_KEYS`] that it has.
    pub(super) first_key: Option<&'static str>,
}

impl<'a> PieceRow<'a> {
    /// `remapped` are the connectors of the `remap` rules that apply to the structure.
    pub(super) fn read<'j>(
        name: &str,
        table: &Table<'a>,
        structure: &Structure,
        remapped: impl Iterator<Item = &'j Joint<'a>>,
    ) -> Result<Self>
    where
        'a: 'j,
    {
        let (mut piece, mut pools) = (Piece::new(name, structure.clone()), Vec::new());
        for joint in remapped {
            let mut markers = structure.variants().iter().flat_map(|stamp| stamp.markers());
            if markers.any(|m| m.name() == joint.marker)
                && !piece.is_connector_marker(&joint.marker)
            {
                piece = piece.with_marker_connectors(&joint.marker, joint.connector.clone());
                pools.extend(joint.pool.clone());
            }
        }
        for node in table.list("connectors")? {
            let own = node.table(&[KEYS, &["at", "facing"]].concat())?;
            let at: [i32; 3] =
                own.required("at", "give the offset from the anchor, as [x, y, z]")?;
            let facing = own.required("facing", "say which way it opens, such as \"north\"")?;
            let joint = Joint::from_table(&own)?;
            piece = piece.with_connector(at, facing, joint.connector);
            pools.extend(joint.pool);
        }
        piece = match table.node("drape").filter(Node::is_text) {
            Some(node) => {
                node.choice("drape", &[("graded", ())]).map(|()| piece.with_graded_drape())?
            }
            None => table.set(piece, "drape", Piece::with_drape)?,
        };
        piece = table.set(piece, "cover", Piece::with_cover)?;
        piece = table.set(piece, "biomes", |piece, names: Vec<String>| piece.with_biomes(names))?;
        piece = table.set(piece, "max_slope", Piece::with_max_slope)?;
        piece = table.set(piece, "water_depth", Piece::with_water_depth)?;
        let first_key = PIECE_KEYS.iter().copied().find(|key| table.node(key).is_some());
        Ok(Self { piece, pools, first_key })
    }
}
